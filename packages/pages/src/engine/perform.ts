import { AsyncLocalStorage } from 'node:async_hooks';
import {
  addStepParameter,
  highlights,
  inScope,
  pointedAt,
  recorderOf,
  storedScope,
  type Scope,
} from '@limelight/lifecycle';
import { UsageError, messageOf } from '@limelight/model';
import { ignore, sleep, withinTime } from '@limelight/system';
import { currentFile } from '../currentFile';
import { describe, pageOf, selectorsOf, type Path } from '../path';
import { NotYet, inFrame } from './dom';
import { Search, listed } from './search';

const PAUSES_MS = [0, 20, 50, 100];
/** How long before Jest's own timeout we give up, so that our message is the one that is seen. */
const MARGIN_MS = 300;
/** How long a try that has begun may run past the timeout: a click can wait for a slow handler. */
const OVERTIME_MS = 10_000;
/** What Puppeteer says when the page changed under a call. */
const CHANGED =
  /context was destroyed|Cannot find context|detached|not found|does not belong to the document|same JavaScript world|Could not find (object|node)|No node|not clickable|navigated or closed|no such (node|frame|handle)/i;

export interface WaitOptions {
  /** Milliseconds to wait. Default: the option `elements.timeout`. */
  timeout?: number;
}

export interface Task<T> extends WaitOptions {
  path: Path | undefined;
  /** The step's title. What only reads has none. */
  title?: string;
  /** What the message says could not be done, where there is no title. */
  failure?: string;
  /** What is waited for; or a function, where that depends on what was seen. */
  expected: string | (() => string);
  /** One try. It throws `NotYet` to be tried again. */
  attempt(search: Search, step: Scope | undefined): Promise<T>;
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
const trying = new AsyncLocalStorage<true>();

function outlived(task: Task<unknown>): Error {
  return new UsageError(`its test ended during: ${task.title ?? 'a read'}. Is an await missing?`);
}

async function tryOnce<T>(task: Task<T>, step: Scope | undefined): Promise<T> {
  const search = new Search();
  try {
    const result = await task.attempt(search, step);
    // The title has the key that was asked for, which is not all that the item says.
    for (const key of search.partialMatches) addStepParameter(step, 'partly matched', key);
    return result;
  } catch (error) {
    if (error instanceof NotYet && search.partialMatches.size > 0)
      throw new NotYet(`${error.seen}, in the partial match ${listed([...search.partialMatches])}`, error.details);
    if (!(error instanceof NotYet) && storedScope()?.owner.open === false) throw outlived(task);
    const hasChanged = !(error instanceof NotYet || error instanceof UsageError) && CHANGED.test(messageOf(error));
    const page = hasChanged && pageOf(task.path);
    throw page && !page.isClosed() && page.browser().connected ? new NotYet('the page was changing') : error;
  } finally {
    search.dispose();
  }
}

/** Outlines the element, or else the nearest thing around it that is there. */
async function outline(path: Path | undefined): Promise<() => Promise<unknown>> {
  if (!path || path.kind === 'page') return () => Promise.resolve();
  const search = new Search();
  const found = await trying.run(true, () => search.all(path)).catch(() => []);
  const frame = found[0]?.frame;
  if (frame) await inFrame(frame, 'outline', ...found.slice(0, 50)).finally(() => search.dispose());
  return frame ? () => inFrame(frame, 'outline') : outline(path.parent);
}

function failure(task: Task<unknown>, last: NotYet, waited: string, title: string | undefined): Error {
  const { path } = task;
  const expected = typeof task.expected === 'string' ? task.expected : task.expected();
  const isElement = path !== undefined && path.kind !== 'page';
  const lines = [
    title ?? task.failure,
    '',
    ...(isElement ? [`Element:   ${describe(path, 'full')}`, `Selector:  ${selectorsOf(path)}`] : []),
    `Expected:  ${expected}`,
    `Last seen: ${last.seen}`,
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
  const wanted = started + (task.timeout ?? currentFile().recorder.settings.elements.timeout);
  const deadline = Math.min(wanted, testDeadline - MARGIN_MS);
  const hardDeadline = Math.min(wanted + OVERTIME_MS, testDeadline - MARGIN_MS / 2);
  let last: NotYet | undefined;
  let impatientSince: number | undefined;
  for (let round = 0; ; round++) {
    try {
      const hung = (): Error =>
        (Date.now() - deadline < 1_000 && last) ||
        new NotYet('the page gave no answer', { patience: 0, fix: 'A dialog may be open, or a script may be stuck.' });
      return await withinTime(
        Math.max(hardDeadline - Date.now(), MARGIN_MS / 3),
        trying.run(true, () => tryOnce(task, step)),
        hung,
      );
    } catch (error) {
      if (!(error instanceof NotYet)) throw error;
      // What a changing page looked like before says more than that it was changing.
      if (!last || !/was changing|was removed/.test(error.seen)) last = error;
      const now = Date.now();
      const { patience } = error.details;
      impatientSince = patience === undefined ? undefined : (impatientSince ?? now);
      if (now >= deadline || now - (impatientSince ?? Infinity) >= (patience ?? 0)) {
        const cut = now >= deadline && deadline < wanted ? ", all that was left of the test's timeout" : '';
        throw failure(task, last, `${now - started} ms${cut}`, task.title);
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
  if (trying.getStore()) return tryOnce(task, undefined);
  const invocation = storedScope()?.invocation;
  return asStep(task.title, (step) => keepTrying(task, step, invocation?.deadline ?? Infinity));
}
