import { codeOf } from '@limelight/model';

/** What Windows answers while a virus scanner, an indexer or a backup has the file open. */
const LOCKED = new Set(['EPERM', 'EBUSY', 'EACCES']);
const PAUSES_MS = [0, 10, 20, 50, 100, 200, 300, 500];
/** A refusal can also be for good. Past this many waits in vain, each call gets only one more try. */
const MOST_IN_VAIN = 3;
let inVain = 0;

/** Runs a file operation, and tries it again for about a second while the file is locked. */
export function patiently<T>(work: () => T): T {
  for (let tries = 0; ; tries++) {
    try {
      return work();
    } catch (error) {
      if (!LOCKED.has(codeOf(error) ?? '')) throw error;
      const pause = PAUSES_MS[tries];
      if (pause === undefined || (pause > 0 && inVain >= MOST_IN_VAIN)) {
        inVain += 1;
        throw error;
      }
      // Synchronous, since a run may be ending as its process exits.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
}
