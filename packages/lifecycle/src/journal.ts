import { dirname } from 'node:path';
import { JOURNAL_VERSION, type FileEvent, type JournalEvent } from '@limelight/model';
import { fs, patiently, readJsonLines, writeAll } from '@limelight/system';
import { orWarn } from './warn';

/** Appends each event to disk as it happens, so that a killed process loses nothing. */
export class Journal {
  #descriptor: number | undefined;
  /** The last line may be unfinished: a killed worker's, or a write that hit a full disk. */
  #torn = true;
  #waiting = '';

  constructor(path: string | undefined) {
    if (path === undefined) return;
    this.#descriptor = orWarn('record test details', () => {
      fs.mkdirSync(dirname(path), { recursive: true });
      return patiently(() => fs.openSync(path, 'a', 0o600));
    });
  }

  append(event: JournalEvent): void {
    const descriptor = this.#descriptor;
    if (descriptor === undefined) return;
    orWarn('record test details', () => {
      this.#waiting += `${JSON.stringify(event)}\n`;
      // A file's tests are declared all at once, and go out with whatever comes next.
      if (event.type === 'declare') return;
      const line = (this.#torn ? '\n' : '') + this.#waiting;
      this.#waiting = '';
      this.#torn = true;
      writeAll(descriptor, line);
      this.#torn = false;
    });
  }

  close(): void {
    const descriptor = this.#descriptor;
    this.#descriptor = undefined;
    if (descriptor !== undefined) orWarn('record test details', () => fs.closeSync(descriptor));
  }
}

/** The events of one run of a test file. */
export interface Recording {
  header: FileEvent;
  events: JournalEvent[];
}

function progress({ events }: Recording): number {
  if (events.some(({ type }) => type === 'end')) return Infinity;
  return events.filter(({ type }) => type === 'verdict').length;
}

/** Reads a journal. Jest runs a file again when its worker exits; the run that got furthest is the one that counts. */
export function readJournal(path: string): Recording | undefined {
  const recordings: Recording[] = [];
  for (const event of readJsonLines<JournalEvent>(path)) {
    if (event.type !== 'file') recordings.at(-1)?.events.push(event);
    else if (event.version <= JOURNAL_VERSION) recordings.push({ header: event, events: [] });
    else throw new Error(`${path} was written by a newer jest-limelight. Upgrade to read it.`);
  }
  return recordings.reduce<Recording | undefined>(
    (best, next) => (best && progress(best) > progress(next) ? best : next),
    undefined,
  );
}
