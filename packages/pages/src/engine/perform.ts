import { AsyncLocalStorage } from 'node:async_hooks';
import {
  addStepParameter,
  highlights,
  inScope,
  pointedAt,
  recorderOf,
  storedScope,
  waitsEndIn,
  type Scope,
} from '@limelight/lifecycle';
import { listed } from '@limelight/dom';
import { UsageError, checkOptions, messageOf, type OptionRules } from '@limelight/model';
import { ignore, sleep, withinTime } from '@limelight/system';
import { currentFile } from '../currentFile';
import { RULES, type WaitOptions } from '../options';
import { describe, pageOf, selectorsOf, type Path } from '../path';
import { NotYet, inFrame } from './dom';
import { describeNearby } from './nearby';
import { OnlyPartly, Search } from './search';

const PAUSES_MS = [0, 20, 50, 100];
/** How long before Jest's own timeout we give up, so that our message is the one that is seen. */
const MARGIN_MS = 300;
/** How long a try that has begun may run past the timeout: a click can wait for a slow handler. */
const OVERTIME_MS = 10_000;
/** How long a partial match waits for an exact one. */
const PARTIAL_MS = 1_000;
const NEARBY_MS = 2_000;
/** What Puppeteer says when the page navigates under a call, in words that no error of a user's has. */
const NAVIGATED = /Execution context (was destroyed|is not available)|Attempted to use detached Frame/;

/** One try at a task. */
export interface Try {
  search: Search;
  step: Scope | undefined;
  /** When the wait ends. */
  deadline: number;
  /** Set once the page has been acted on. No error then leads to another try, but a `NotYet` of the task's own. */
  hasActed?: boolean;
  /** What the message is to say, if the try does not come back. */
  whyStuck?(): NotYet | undefined;
  /** Nothing waits for the try any more. */
  isOver?: boolean;
}

export interface Task<T> {
  /** As the user gave them. */
  options?: WaitOptions;
  /** The call's name, and its options. By default it has only `timeout`. */
  takes?: [call: string, rules: OptionRules];
  /** A partial match will do at once, since an exact one would not change the answer. */
  takesPartial?: boolean;
  path: Path | undefined;
  /** The step's title. What only reads has none. */
  title?: string;
  /** What the message says could not be done, where there is no title. */
  failure?: () => string;
  /** What is waited for; or a function, where that depends on what was seen. */
  expected: string | (() => string);
  /** One try. It throws `NotYet` to be tried again. */
  attempt(now: Try): Promise<T>;
}

/** A failed wait. Its `matcherResult` makes it an assertion's failure, to Jest and to us. */
class ElementError extends Error {
  override name = 'ElementError';
  readonly matcherResult: object;

  constructor(message: string, expected: string, actual: string) {
    super(message);
    this.matcherResult = { pass: false, message, expected, actual };
  }
}

/** Set while a try is under way. A wait inside one, such as for an item's key, looks once and leaves the rest to it. */
const trying = new AsyncLocalStorage<Try>();

/** Runs a user's code from inside a try, with waits of its own. */
export const outsideTry = <T>(body: () => T): T => trying.exit(body);

function outlived(task: Task<unknown>): Error {
  return new UsageError(`its test ended during: ${task.title ?? 'a read'}. Is an await missing?`);
}

async function tryOnce<T>(task: Task<T>, now: Try): Promise<T> {
  const { partialMatches } = now.search;
  try {
    const result = await trying.run(now, () => task.attempt(now));
    // The title has the text that was asked for, which is not all that the element says.
    for (const text of partialMatches) addStepParameter(now.step, 'partly matched', text);
    return result;
  } catch (error) {
    if (error instanceof NotYet && !(error instanceof OnlyPartly) && partialMatches.size > 0)
      throw new NotYet(`${error.seen}, in the partial match ${listed([...partialMatches])}`, error.details);
    if (error instanceof NotYet) throw error;
    if (storedScope()?.owner.open === false) throw outlived(task);
    const page = !now.hasActed && NAVIGATED.test(messageOf(error)) && pageOf(task.path);
    throw page && !page.isClosed() && page.browser().connected ? new NotYet('the page was changing') : error;
  }
}

/** Outlines the element, or else the nearest thing around it that is there. */
async function outline(path: Path | undefined): Promise<() => Promise<unknown>> {
  if (!path || path.kind === 'page') return () => Promise.resolve();
  const search = new Search();
  const found = await trying.run({ search, step: undefined, deadline: 0 }, () => search.all(path)).catch(() => []);
  if (!found[0]) return outline(path.parent);
  const { frame } = found[0];
  // Scrolling to an element of a frame scrolls the pages around it too.
  const around = search.framesAround(frame).reverse();
  for (const iframe of around) await inFrame(iframe.frame, 'reveal', iframe);
  await inFrame(frame, 'outline', found.slice(0, 50));
  return () => Promise.all([frame, ...around.map((iframe) => iframe.frame)].map((one) => inFrame(one, 'restore')));
}

function failure(task: Task<unknown>, last: NotYet, waited: string, nearby: string | undefined): Error {
  const { path } = task;
  const expected = typeof task.expected === 'string' ? task.expected : task.expected();
  const isElement = path !== undefined && path.kind !== 'page';
  const lines = [
    task.title ?? task.failure?.(),
    '',
    ...(isElement ? [`Element:   ${describe(path, 'full')}`, `Selector:  ${selectorsOf(path)}`] : []),
    `Expected:  ${expected}`,
    `Last seen: ${last.seen}`,
    ...(nearby ? [`Nearby:    ${nearby}`] : []),
    `Waited:    ${waited}`,
    ...(last.details.fix ? ['', last.details.fix] : []),
  ];
  const error = new ElementError(lines.join('\n'), expected, last.seen);
  if (isElement) {
    const pinned = pinnedToPage(path);
    highlights.set(error, () => outline(pinned));
  }
  return error;
}

/** Evidence is taken outside the test's scope, where "the current page" means nothing. */
function pinnedToPage(path: Path): Path {
  return { ...path, page: pageOf(path), parent: path.parent && pinnedToPage(path.parent) };
}

async function keepTrying<T>(task: Task<T>, step: Scope | undefined, testDeadline: number): Promise<T> {
  const started = Date.now();
  const [call, rules] = task.takes ?? ['this call', RULES.wait];
  checkOptions(call, task.options, rules);
  const timeout = task.options?.timeout ?? currentFile().recorder.settings.elements.timeout;
  const wanted = Math.min(started + timeout, waitsEndIn(storedScope()));
  const deadline = Math.min(wanted, testDeadline - MARGIN_MS);
  const hardDeadline = Math.min(wanted + OVERTIME_MS, testDeadline - MARGIN_MS / 2);
  let last: NotYet | undefined;
  let impatientSince: number | undefined;
  let partialUntil = Infinity;
  for (let round = 0; ; round++) {
    const takesPartial = task.takesPartial === true || Date.now() >= Math.min(partialUntil, deadline);
    const current: Try = { search: new Search(takesPartial), step, deadline };
    try {
      const hung = (): Error =>
        current.whyStuck?.() ??
        ((!current.hasActed && Date.now() - deadline < 1_000 && last) ||
          new NotYet('the page gave no answer', {
            patience: 0,
            fix: 'A dialog may be open, or a script may be stuck.',
          }));
      return await withinTime(Math.max(hardDeadline - Date.now(), MARGIN_MS / 3), tryOnce(task, current), hung);
    } catch (error) {
      current.isOver = true;
      if (!(error instanceof NotYet)) throw error;
      // What a changing page looked like before says more than that it was changing.
      if (!last || !/was changing|was removed/.test(error.seen)) last = error;
      const now = Date.now();
      if (error instanceof OnlyPartly)
        partialUntil = Math.min(partialUntil, now + Math.min(PARTIAL_MS, (deadline - now) / 2));
      const { patience } = error.details;
      impatientSince = patience === undefined ? undefined : (impatientSince ?? now);
      const isSpent = now >= deadline || now - (impatientSince ?? Infinity) >= (patience ?? 0);
      if (isSpent && !(error instanceof OnlyPartly && !takesPartial)) {
        const cut = now >= deadline && deadline < wanted ? ", all that was left of the test's timeout" : '';
        const { missed } = current.search;
        const ms = Math.min(NEARBY_MS, testDeadline - MARGIN_MS / 3 - now);
        const nearby = missed && (await withinTime(ms, describeNearby(missed.root, missed.query)).catch(ignore));
        throw failure(task, last, `${now - started} ms${cut}`, nearby);
      }
      await sleep(Math.min(PAUSES_MS[round] ?? 100, deadline - now));
      if (storedScope()?.invocation.isOver) {
        if (step) recorderOf(step).close(step, { status: 'skipped' });
        throw outlived(task);
      }
    }
  }
}

/** Runs `body` without automatic steps. */
export function quietly<T>(body: () => T): T {
  const scope = currentFile().recorder.current();
  return scope ? inScope(Object.create(scope, { quiet: { value: true } }) as Scope, body) : body();
}

/** Runs `body` as one step, with no steps of Puppeteer's under it. Its errors point at the caller's line. */
export function asStep<T>(
  title: string | undefined,
  body: (step: Scope | undefined) => Promise<T>,
  site = new Error(),
): Promise<T> {
  const { recorder } = currentFile();
  // A body that timed out stops here for good, as it does in a call of Puppeteer's.
  if (recorder.isAbandoned) return new Promise(ignore);
  const step = title === undefined || recorder.current()?.quiet ? undefined : recorder.stepScope(title);
  const run = async (): Promise<T> => {
    try {
      await storedScope()?.invocation.settling;
      return await body(step);
    } catch (error) {
      throw error instanceof ElementError || error instanceof UsageError ? pointedAt(error, site) : error;
    }
  };
  return watched(recorder.run(step, () => quietly(run), site));
}

/** For a promise that goes to the user's code: if it fails with nothing waiting for it, so does its test. */
export function watched<T>(work: Promise<T>, links?: number): Promise<T> {
  const { recorder } = currentFile();
  return trying.getStore() ? work : recorder.unawaited.watch(work, recorder.current(), links);
}

/** The one place that waits, tries again and writes the step. */
export function perform<T>(task: Task<T>): Promise<T> {
  const outer = trying.getStore();
  if (outer) return task.attempt({ ...outer, step: undefined });
  const invocation = storedScope()?.invocation;
  return asStep(task.title, (step) => keepTrying(task, step, invocation?.deadline ?? Infinity));
}
