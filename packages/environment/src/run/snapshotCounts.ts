import type { Attempt, Block, JestGlobals, SnapshotOutcome } from '@limelight/lifecycle';
import { isRed, type Verdict } from '@limelight/model';
import { suitesOf, type Test } from '../circus';
import type { Problem } from './verdict';

/** The part of Jest's snapshot state that its summary and exit code are made from. */
type SnapshotState = Record<SnapshotOutcome, number> & { markSnapshotsAsCheckedForTest(name: string): void };

function isSnapshotMismatch({ error, silent }: Problem): boolean {
  const name = (error as { matcherResult?: { name?: string } } | undefined)?.matcherResult?.name;
  return silent === true && /Snapshot$/.test(name ?? '');
}

/**
 * Jest fails a run that has an unmatched or obsolete snapshot, whatever its tests did. So the counters are brought in
 * line with the verdicts, once, when no retry can reset them any more.
 */
export class SnapshotCounts {
  readonly #last = new Map<Test, { ours: SnapshotOutcome[]; forgiven: number; isCutShort: boolean }>();
  /** What counts whatever happens next: the baselines that were written, and the matches in `beforeAll` and `afterAll`. */
  readonly #lasting: SnapshotOutcome[] = [];

  /** `forgiven` are the attempt's errors that an expected failure keeps from Jest. */
  attemptEnded(test: Test, { screenshots = [] }: Attempt, { outcome }: Verdict, forgiven: Problem[]): void {
    this.#lasting.push(...screenshots.filter((counter) => counter === 'added' || counter === 'updated'));
    this.#last.set(test, {
      // A mismatch that the test expected, or caught, fails nothing.
      ours: screenshots.filter((counter) => counter === 'matched' || (counter === 'unmatched' && isRed(outcome))),
      forgiven: forgiven.filter(isSnapshotMismatch).length,
      isCutShort: outcome === 'xfailed',
    });
  }

  blockEnded({ screenshots = [] }: Block): void {
    this.#lasting.push(...screenshots.filter((counter) => counter !== 'unmatched'));
  }

  applyTo(expect: JestGlobals['expect'] | undefined): void {
    const { snapshotState: state } = (expect?.getState() ?? {}) as { snapshotState?: SnapshotState };
    if (!state) return;
    for (const [test, { forgiven, isCutShort }] of this.#last) {
      state.unmatched = Math.max(0, state.unmatched - forgiven);
      // The snapshots after an expected failure were not reached, which does not make them obsolete.
      if (isCutShort) state.markSnapshotsAsCheckedForTest([...suitesOf(test.parent), test.name].join(' '));
    }
    for (const counter of [...this.#lasting, ...[...this.#last.values()].flatMap(({ ours }) => ours)])
      state[counter] += 1;
  }
}
