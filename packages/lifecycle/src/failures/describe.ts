import { LIMITS, bounded, stripAnsi, type Failure, type Settings } from '@limelight/model';
import { stringify } from '../stringify';
import { excerptAt } from './excerpt';
import { framesOf, userPlace, withoutInternals } from './stacks';

export type FailureSettings = Pick<Settings, 'failErrors' | 'fullTrace' | 'rootDir' | 'redact'>;

interface ErrorLike {
  name?: unknown;
  message: string;
  stack?: unknown;
  code?: unknown;
  cause?: unknown;
  errors?: unknown;
  matcherResult?: unknown;
}

const ASSERTION_CLASSES = ['JestAssertionError', 'AssertionError'];
const MOST_AGGREGATED = 20;

function isErrorLike(value: unknown): value is ErrorLike {
  return typeof (value as ErrorLike | null | undefined)?.message === 'string';
}

/** Classes go by name: an error from a test's sandbox is no `instanceof` anything here. */
function classNames(error: ErrorLike): unknown[] {
  const names = [error.name];
  for (let link: unknown = Object.getPrototypeOf(error); link; link = Object.getPrototypeOf(link)) {
    names.push(link.constructor?.name);
  }
  return names;
}

function aggregated(error: ErrorLike): unknown[] {
  return Array.isArray(error.errors) && classNames(error).includes('AggregateError') ? error.errors : [];
}

function isAssertion(error: unknown, failErrors: readonly string[], depth = 0): boolean {
  if (!isErrorLike(error) || depth > LIMITS.causeDepth) return false;
  if (error.matcherResult !== undefined || error.code === 'ERR_ASSERTION') return true;
  const names = classNames(error);
  if ([...ASSERTION_CLASSES, ...failErrors].some((name) => names.includes(name))) return true;
  const parts = aggregated(error).slice(0, MOST_AGGREGATED);
  return parts.length > 0 && parts.every((part) => isAssertion(part, failErrors, depth + 1));
}

/** Whether this is how Jest says that a test or hook took too long. */
export function isJestTimeout(error: unknown): error is string {
  return typeof error === 'string' && error.startsWith('Exceeded timeout of');
}

function ownMessage(error: unknown): string {
  if (isJestTimeout(error)) return error;
  if (!isErrorLike(error)) return `thrown: ${typeof error === 'string' ? JSON.stringify(error) : stringify(error)}`;
  // Jest fills in the stack, and not the message, of some errors it makes ahead of time.
  const fromStack = typeof error.stack === 'string' ? error.stack.split(/\n\s+at /)[0] : undefined;
  return stripAnsi(bounded(error.message || fromStack || stringify(error), LIMITS.messageLength));
}

interface Part {
  /** Says how this error relates to the first; empty for the first. */
  lead: string;
  error: unknown;
}

/** An error, then its causes and the errors it gathers, depth first. */
function flatten(error: unknown, lead = '', seen = new Set<unknown>(), depth = 0): Part[] {
  if (seen.has(error) || depth > LIMITS.causeDepth) return [];
  if (!isErrorLike(error)) return [{ lead, error }];
  seen.add(error);
  const all = aggregated(error);
  const gathered = all
    .slice(0, MOST_AGGREGATED)
    .flatMap((part, index) => flatten(part, `Error ${index + 1} of ${all.length}: `, seen, depth + 1));
  const causes = error.cause === undefined ? [] : flatten(error.cause, 'Caused by: ', seen, depth + 1);
  return [{ lead, error }, ...gathered, ...causes];
}

function comparison(error: unknown): Pick<Failure, 'expected' | 'actual'> {
  if (!isErrorLike(error)) return {};
  const holder = (error.matcherResult ?? error) as { expected?: unknown; actual?: unknown };
  if (typeof holder === 'object' && ('expected' in holder || 'actual' in holder)) {
    return { expected: stringify(holder.expected), actual: stringify(holder.actual) };
  }
  // Most of Jest's matchers give the two values only in their message.
  const message = ownMessage(error);
  const expected = /^Expected[\w ]*: +(.*)$/m.exec(message)?.[1];
  const actual = /^Received[\w ]*: +(.*)$/m.exec(message)?.[1];
  return expected === undefined || actual === undefined ? {} : { expected, actual };
}

/** Errors that we are the cause of, though their words do not say so. */
const HINTS: [pattern: RegExp, hint: string, applies: (settings: Pick<Settings, 'browser'>) => boolean][] = [
  // Coverage puts counters into the functions that a test hands to `page.evaluate`, and the page has none of them.
  [
    /^cov_\w+ is not defined$/m,
    "This function was instrumented for coverage, so it cannot run in the page. Set coverageProvider: 'v8' in Jest's config.",
    () => true,
  ],
  [
    /^page is not defined$/m,
    'There is no page, since the option "browser" is false for this file.',
    ({ browser }) => !browser,
  ],
];

export function addHint(error: unknown, settings: Pick<Settings, 'browser'>): void {
  if (!isErrorLike(error)) return;
  for (const [pattern, hint, applies] of HINTS) {
    const [line] = pattern.exec(error.message) ?? [];
    if (!line || !applies(settings) || error.message.includes(hint)) continue;
    const withHint = (text: string): string => text.replace(line, `$&\n${hint}`);
    Object.assign(error, { stack: withHint(String(error.stack)), message: withHint(error.message) });
  }
}

function describe(error: unknown, settings: FailureSettings, origin: unknown): Failure {
  const stackOf = (value: unknown): string[] => framesOf((value as ErrorLike | null | undefined)?.stack);
  const own = stackOf(error);
  const frames = userPlace(own) ? own : [...own, ...stackOf(origin)];
  const parts = flatten(error).map(({ lead, error: part }) => {
    const partFrames = lead ? stackOf(part) : frames;
    const name = isErrorLike(part) && typeof part.name === 'string' ? `${part.name}: ` : '';
    const text = ownMessage(part);
    const shown = settings.fullTrace ? partFrames : withoutInternals(partFrames);
    return { message: lead + text, trace: [lead + name + text, ...shown].join('\n') };
  });
  const status = isAssertion(error, settings.failErrors) ? 'failed' : 'broken';
  const place = userPlace(frames);
  return {
    status,
    message: bounded(parts.map(({ message }) => message).join('\n'), LIMITS.messageLength),
    trace: bounded(stripAnsi(parts.map(({ trace }) => trace).join('\n')), 2 * LIMITS.messageLength),
    ...(status === 'failed' && comparison(error)),
    source: place && excerptAt(place, settings),
  };
}

/**
 * Anything thrown, as text. Never throws. `origin` is an error made where the work began; its frames stand in when
 * the thrown value has none from the user's code.
 */
export function describeFailure(error: unknown, settings: FailureSettings, origin?: unknown): Failure {
  try {
    return describe(error, settings, origin);
  } catch {
    return { status: 'broken', message: `thrown: ${stringify(error)}` };
  }
}
