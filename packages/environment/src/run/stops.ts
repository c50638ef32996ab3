import { orWarn, sessionFile, type Session } from '@limelight/lifecycle';
import { plural } from '@limelight/model';
import { fs, writeFile } from '@limelight/system';
import { blocksUnder, pathTo, testsUnder, type Describe, type Test } from '../circus';
import type { Declarations } from '../declare/declarations';

/** Skips the tests that come after a failure in a serial block, or after `maxFailures`. */
export class Stops {
  /** The test that failed, by serial block. */
  readonly #causes = new Map<Describe, string>();
  readonly #stopped = new Map<Test, { mode: Test['mode']; reason: string }>();
  /** One byte for each failed test of the run, from all workers. */
  readonly #counter: string | undefined;

  constructor(
    private readonly declarations: Declarations,
    session: Session,
    private readonly maxFailures: number,
  ) {
    this.#counter = maxFailures > 0 ? orWarn('count failures', () => sessionFile(session, 'failures')) : undefined;
  }

  /** Keeps serial blocks in order, even under `--randomize`. */
  arrange(root: Describe): void {
    for (const block of blocksUnder(root).filter((candidate) => this.#serialAround(candidate))) {
      const { children } = block;
      Object.defineProperty(block, 'children', { get: () => [...children], set: () => undefined });
    }
  }

  /** Done for a whole block as it starts, so that its `beforeAll` hooks do not run for nothing. */
  consider(subject: Test | Describe): void {
    if (this.#causes.size === 0 && !this.#counter) return;
    const serial = this.#serialAround(subject.type === 'test' ? subject.parent : subject);
    const cause = serial && this.#causes.get(serial);
    const isOver =
      this.#counter && (fs.statSync(this.#counter, { throwIfNoEntry: false })?.size ?? 0) >= this.maxFailures;
    if (!cause && !isOver) return;
    const reason = cause
      ? `Skipped because "${cause}" failed earlier in this serial block.`
      : `Not run: the run stopped after ${plural(this.maxFailures, 'failure')} (maxFailures).`;
    for (const test of subject.type === 'test' ? [subject] : testsUnder(subject)) {
      // To skip a retry would turn a failure into a skip.
      const hasRun = test.invocations > (subject.type === 'test' ? 1 : 0);
      if (test.mode === 'skip' || test.mode === 'todo' || (hasRun && !cause)) continue;
      this.#stopped.set(test, { mode: test.mode, reason });
      Object.assign(test, { mode: 'skip', errors: [] });
    }
  }

  reasonFor(test: Test): string | undefined {
    return this.#stopped.get(test)?.reason;
  }

  /** A test has failed, and will not be retried. */
  failed(test: Test): void {
    const serial = this.#serialAround(test.parent);
    if (serial && !this.#causes.has(serial)) this.#causes.set(serial, test.name);
    const counter = this.#counter;
    if (counter) orWarn('count failures', () => writeFile(counter, '.', 'a'));
  }

  /** Jest is about to run a whole block again. */
  retried(block: Describe): void {
    for (const test of testsUnder(block)) {
      const serial = this.#serialAround(test.parent);
      if (serial) this.#causes.delete(serial);
      const stop = this.#stopped.get(test);
      if (stop) test.mode = stop.mode;
      this.#stopped.delete(test);
    }
  }

  #serialAround(block: Describe): Describe | undefined {
    return pathTo(block).find((candidate) => this.declarations.traitsOf(candidate).serial);
  }
}
