/** An Allure status, as stored. */
export type Status = 'passed' | 'failed' | 'broken' | 'skipped';

/** How one attempt of a test ended. `failed` is an assertion; `broken` is any other error. */
export type Outcome = 'passed' | 'failed' | 'broken' | 'skipped' | 'xfailed' | 'xpassed';

/** The label that marks the two outcomes Allure has no status for. */
export const OUTCOME_LABEL = 'outcome';

/** The Allure status of an outcome. An unexpected pass is red only where it failed Jest's run. */
export function statusOf(outcome: Outcome, hasErrors: boolean): Status {
  if (outcome === 'xfailed') return 'skipped';
  if (outcome === 'xpassed') return hasErrors ? 'failed' : 'passed';
  return outcome;
}

export function isRed(status: string | undefined): boolean {
  return status === 'failed' || status === 'broken';
}
