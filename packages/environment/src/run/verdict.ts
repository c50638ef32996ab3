import { Skip, pointedAt, type Attempt, type Recorder } from '@limelight/lifecycle';
import type { Failure, Verdict } from '@limelight/model';
import { unpair, type Test } from '../circus';

/** One error of an attempt. */
export interface Problem {
  /** As Jest holds it. */
  entry: unknown;
  error: unknown;
  origin?: unknown;
  /** A failed check that was never thrown: a snapshot, or `expect.assertions`. */
  silent?: boolean;
}

export interface Facts {
  test: Test;
  attempt: Attempt;
  /** What the body of a `test.failing` threw, which Jest throws away. */
  expectedError?: { error: unknown };
  /** Whether an error came from a hook or fixture, which an expected failure does not cover. */
  isFromHook: (error: unknown) => boolean;
}

/**
 * The errors of a test that is done. `thrown` is its list as it was before then: Jest has since made a new one, in which
 * `node:assert` errors have lost their class and the checks that never throw have been added.
 */
export function problemsOf(test: Test, thrown: unknown[]): Problem[] {
  return test.errors.map((entry: unknown, index) => ({
    entry,
    ...unpair(thrown[index] ?? entry),
    silent: index >= thrown.length,
  }));
}

export function describeProblem(recorder: Recorder, { error, origin, silent }: Problem): Failure {
  const failure = recorder.describe(error, origin);
  return silent ? { ...failure, status: 'failed' } : failure;
}

/** Decides how an attempt ended, and which of its errors Jest should fail it with. */
export function judge(
  recorder: Recorder,
  all: Problem[],
  { test, attempt, expectedError, isFromHook }: Facts,
): { verdict: Verdict; kept: Problem[] } {
  const describe = (list: Problem[]): Failure[] => list.map((problem) => describeProblem(recorder, problem));
  const isUnexpectedPass = ({ error }: Problem): boolean => test.failing && error === test.asyncError;
  const problems = all.filter((problem) => !(problem.error instanceof Skip) && !isUnexpectedPass(problem));
  const { skip, xfail } = attempt;

  if (problems.length > 0) {
    const isExpected = ({ error }: Problem): boolean =>
      xfail ? !isFromHook(error) : test.failing && attempt.softErrors.includes(error) && !isFromHook(error);
    if (problems.every(isExpected))
      return { verdict: { outcome: 'xfailed', failures: describe(problems), reason: xfail?.reason }, kept: [] };
    const kept = all.filter(({ error }) => !(error instanceof Skip));
    const failures = describe(kept).map((failure, index) =>
      isUnexpectedPass(kept[index]!) ? { ...failure, status: 'failed' as const } : failure,
    );
    return { verdict: { outcome: failures[0]!.status, failures }, kept };
  }
  if (skip !== undefined) return { verdict: { outcome: 'skipped', failures: [], reason: skip }, kept: [] };

  let kept = all.filter(isUnexpectedPass);
  if (test.failing && kept.length === 0) {
    return {
      verdict: { outcome: 'xfailed', failures: expectedError ? [recorder.describe(expectedError.error)] : [] },
      kept,
    };
  }
  if (!test.failing && !xfail) return { verdict: { outcome: 'passed', failures: [] }, kept };
  if (!test.failing && xfail?.strict) {
    const error = new Error(`XPASS: the test passed, but is marked as failing: ${xfail.reason}`);
    kept = [{ entry: pointedAt(error, test.asyncError as Error), error }];
  }
  const failures = describe(kept).map((failure) => ({ ...failure, status: 'failed' as const }));
  return { verdict: { outcome: 'xpassed', failures, reason: xfail?.reason }, kept };
}
