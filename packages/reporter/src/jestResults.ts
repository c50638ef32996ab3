import type { TestResult } from '@jest/reporters';
import { describeFailure } from '@limelight/lifecycle';
import { isRecord, stripAnsi, type Failure, type Settings, type Verdict } from '@limelight/model';
import type { JestTest } from '@limelight/results';

type Assertion = TestResult['testResults'][number];

/** Jest's results hold an error as text; what it was is left only in the details that survived the trip from a worker. */
function failureOf(text: string, details: unknown, settings: Settings): Failure {
  const stack = stripAnsi(text);
  const [, name = 'Error', message = ''] = /^(?:(\w*Error): )?([\s\S]*?)(?:\n\s+at [\s\S]*)?$/.exec(stack) ?? [];
  const { matcherResult, code } = isRecord(details) ? details : ({} as Record<string, unknown>);
  return describeFailure({ name, message: message || stack, stack, matcherResult, code }, settings);
}

function verdictOf({ status, failing, failureMessages, failureDetails }: Assertion, settings: Settings): Verdict {
  if (status === 'passed') return { outcome: failing ? 'xfailed' : 'passed', failures: [] };
  if (status !== 'failed') return { outcome: 'skipped', failures: [], reason: status === 'todo' ? 'Todo' : 'Skipped' };
  const texts = failureMessages.length > 0 ? failureMessages : ['Jest failed this test and gave no reason.'];
  const failures = texts.map((text, index) => failureOf(text, failureDetails[index], settings));
  return { outcome: failures[0]!.status, failures };
}

/** Jest's own account of a file. */
export function jestEnding(
  result: TestResult,
  settings: Settings,
  namePattern: string | undefined,
): { tests: JestTest[]; error?: Failure } {
  const wanted = namePattern ? new RegExp(namePattern, 'i') : undefined;
  const tests = result.testResults.map((test) => ({
    titles: [...test.ancestorTitles, test.title],
    verdict: verdictOf(test, settings),
    deselected: wanted !== undefined && !wanted.test(test.fullName),
    retried: (test.invocations ?? 1) > 1,
    start: test.startAt ?? undefined,
    duration: test.duration ?? 0,
  }));
  const { testExecError: error, failureMessage } = result;
  if (!error) return { tests };
  const { message, stack } = error as { message?: string; stack?: string };
  if (message)
    return {
      tests,
      error: describeFailure({ name: /^\w*Error(?=:)/.exec(stack ?? '')?.[0], message, stack }, settings),
    };
  return {
    tests,
    error: failureOf(stack || failureMessage || 'Jest failed this file and gave no reason.', undefined, settings),
  };
}
