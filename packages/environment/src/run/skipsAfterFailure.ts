import { UsageError, plural } from '@limelight/model';
import type { Session } from '@limelight/session';
import { blocksUnder, pathTo, testsUnder, type Describe, type Test } from '../circus';
import type { Declarations } from '../declare/declarations';
import { FailureCount } from './failureCount';

/** Skips the tests that come after a failure in a serial block, or after `maxFailures`. */
export class SkipsAfterFailure {
  /** The test that failed, by serial block. */
  readonly #causes = new Map<Describe, string>();
  readonly #stopped = new Map<Test, { mode: Test['mode']; reason: string }>();
  /** The tests that have failed for good. */
  readonly #failed = new Set<Test>();
  readonly #counter: FailureCount | undefined;

  constructor(
    private readonly declarations: Declarations,
    session: Session,
    private readonly maxFailures: number,
    /** Tells this file from the run's others. */
    key: string,
  ) {
    this.#counter = maxFailures > 0 ? new FailureCount(session, key) : undefined;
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
    const isOver = this.#counter && this.#counter.total >= this.maxFailures;
    if (!cause && !isOver) return;
    const reason = cause
      ? `Skipped because "${cause}" failed earlier in this serial block.`
      : `Not run: the run stopped after ${plural(this.maxFailures, 'failure')} (maxFailures).`;
    for (const test of subject.type === 'test' ? [subject] : testsUnder(subject)) {
      // To skip a retry would turn a failure into a skip.
      const hasRun = test.invocations > (subject.type === 'test' ? 1 : 0);
      if (test.mode === 'skip' || test.mode === 'todo' || (hasRun && !cause)) continue;
      if (!cause) this.#counter?.noteSkip();
      this.#stopped.set(test, { mode: test.mode, reason });
      Object.assign(test, { mode: 'skip', errors: [] });
    }
  }

  reasonFor(test: Test): string | undefined {
    return this.#stopped.get(test)?.reason;
  }

  /** A test has failed, and will not be retried by itself. `isFinal` is false where its whole block may yet be. */
  failed(test: Test, isFinal: boolean): void {
    const serial = this.#serialAround(test.parent);
    if (serial && !this.#causes.has(serial)) this.#causes.set(serial, test.name);
    if (isFinal) this.#counter?.setOwn(this.#failed.add(test).size);
  }

  /** Nothing in this block will run again, so its failures are as Jest has them. */
  recount(block: Describe): void {
    if (!this.#counter) return;
    for (const test of testsUnder(block)) {
      if (test.errors.length > 0 && test.status === 'done') this.#failed.add(test);
      else this.#failed.delete(test);
    }
    // What an earlier run of this file said stands until this one is over.
    if (this.#failed.size > 0 || !block.parent) this.#counter.setOwn(this.#failed.size);
  }

  /** At the end of the file: an error, if tests were skipped for failures and none is left to fail the run. */
  unjustified(root: Describe): Error | undefined {
    if (this.#counter) this.recount(root);
    const hasSkipped = this.#stopped.size > 0 || this.#counter?.hasSkipped;
    if (!hasSkipped || this.#counter?.total || testsUnder(root).some(({ errors }) => errors.length > 0))
      return undefined;
    return new UsageError(
      'tests were skipped because of a failure that did not happen again, so this run cannot pass. Run it again.',
    );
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
    return pathTo(block).find((candidate) => this.declarations.declaredOptionsOf(candidate).serial);
  }
}
