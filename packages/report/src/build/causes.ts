import { DEFAULT_CATEGORIES, portableRegex } from '@limelight/model';
import { strings, text, type Result } from '../read/shapes';
import type { Case } from './cases';

const VOLATILE =
  /\b[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}\b|\b\d{4}-\d\d-\d\dT[\d:.]+Z?|(?<=localhost:|127\.0\.0\.1:)\d+|\b[\d.]+ ?m?s\b/gi;

/** Equal for errors that have one cause. An assertion's numbers are its point; another error's are mostly ids and times. */
export function signatureOf({ status, message = '' }: Result): string {
  const steady = message.slice(0, 2_000).replace(VOLATILE, '#');
  return status === 'failed' ? steady : steady.replace(/(?<=net::\w+ at \w+:\/\/[^/\s]+)\S*/g, '').replace(/\d+/g, '#');
}

/** An error in one line. Jest's first line names only the matcher, so the two values are added. */
export function headlineOf({ message = '' }: Result): string {
  const lines = message
    .slice(0, 20_000)
    // What is indented under the last state says how it differs.
    .replace(
      /^(Last seen: .*)((?:\n +\S.*)+)/m,
      (_, head: string, rest: string) => `${head}: ${rest.trim().replace(/\n +/g, '; ')}`,
    )
    .split('\n')
    .flatMap((line) => line.replace(/\s+/g, ' ').trim() || []);
  const seen = lines.filter((line) => line.startsWith('Last seen: '));
  const values = seen.length > 0 ? seen : lines.slice(1).filter((line) => /^(Expected|Received)[\w ]*: /.test(line));
  const cut = (line: string, most: number): string => (line.length > most ? `${line.slice(0, most - 1)}…` : line);
  // A first line that ends in a colon only announces the second.
  const first = lines
    .slice(0, values.length === 0 && lines[0]?.endsWith(':') ? 2 : 1)
    .join(' ')
    .replace(/ \/\/ .*/, '');
  return [cut(first || 'No message', 300), ...values.slice(0, 2).map((line) => cut(line, 200))].join(' · ');
}

/** Allure 2's rule: the whole text must match. A pattern that only Java can read matches nothing. */
function matcher(pattern: unknown): (value: string | undefined) => boolean {
  if (typeof pattern !== 'string') return () => true;
  try {
    const flags = /^\(\?[ims]+\)/.exec(pattern)?.[0] ?? '';
    const expression = new RegExp(portableRegex(`${flags}^(?:${pattern.slice(flags.length)})$`));
    return (value = '') => expression.test(value);
  } catch {
    return () => false;
  }
}

/** Finds the first category that a test belongs to: of the folders' own, then of ours. */
export function categorizer(rules: Record<string, unknown>[]): (test: Case) => string | undefined {
  const defaults = DEFAULT_CATEGORIES.map(({ messageRegex, ...rest }) => ({
    ...rest,
    messageRegex: messageRegex && portableRegex(messageRegex),
  }));
  const compiled = [...rules, ...(defaults as Record<string, unknown>[])].map(
    ({ name, messageRegex, traceRegex, matchedStatuses, flaky }) => ({
      name: text(name),
      flaky,
      statuses: strings(matchedStatuses),
      matchesMessage: matcher(messageRegex),
      matchesTrace: matcher(traceRegex),
    }),
  );
  return ({ last, flaky, result }) =>
    compiled.find(
      (rule) =>
        (rule.statuses.length === 0 || rule.statuses.includes(last.status ?? 'unknown')) &&
        (rule.flaky !== true || flaky) &&
        rule.matchesMessage(last.message) &&
        rule.matchesTrace(last.trace),
    )?.name ?? (result === 'error' ? 'Other errors' : undefined);
}
