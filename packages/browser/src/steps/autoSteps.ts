import type { ElementHandle, Frame, Page } from 'puppeteer-core';
import { inScope, recorderOf, storedScope, type Recorder, type Scope } from '@limelight/lifecycle';
import { MASK } from '@limelight/model';
import { ignore, withinTime } from '@limelight/system';
import type { Puppeteer } from '../launch/puppeteer';
import {
  FRAME_CALLS,
  HANDLE_CALLS,
  KEYBOARD_CALLS,
  LOCATOR_CALLS,
  MOUSE_CALLS,
  PAGE_CALLS,
  type Call,
  type Calls,
} from './calls';
import passwordSource from './password.page?source';
import { patch, patchOn, type Original } from './patch';

const PROBE_MS = 1_000;
const OVERTAKE_MS = 50;
const LOCATOR_COPIES = [
  'setTimeout',
  'setVisibility',
  'setWaitForEnabled',
  'setEnsureElementIsInTheViewport',
  'setWaitForStableBoundingBox',
  'clone',
  'map',
  'filter',
];

/** The selector that a handle or locator came from. */
const selectors = new WeakMap<object, string>();
/** The page of a keyboard, mouse or locator. */
const pages = new WeakMap<object, Page>();
/** Starts the look at the focused element, for a step that is about to send keys. */
const probes = new WeakMap<Scope, () => void>();

/** Pictures for the trace that are on their way from a page. */
const onOrder = new WeakMap<Page, Promise<unknown>>();

/** The browser lets keys and clicks overtake a script, which would then see the next step's page. */
export function inputWaitsFor(page: Page, work: Promise<unknown>): void {
  const waiting = withinTime(OVERTAKE_MS, work).catch(ignore);
  onOrder.set(page, waiting);
  void waiting.then(() => onOrder.get(page) === waiting && onOrder.delete(page));
}

/** Routes and clocks that are still being put on a page, which was claimed without a wait. */
const unready = new WeakMap<Page, Promise<unknown>>();

export function stepsWaitFor(page: Page, work: Promise<unknown>): void {
  unready.set(page, work);
  void work.then(() => unready.get(page) === work && unready.delete(page));
}

export const whenReady = (page: Page): Promise<unknown> | undefined => unready.get(page);

function pageOf(target: object): Page | undefined {
  if ('mainFrame' in target) return target as Page;
  if ('frame' in target) return (target as ElementHandle).frame.page();
  return 'parentFrame' in target ? (target as Frame).page() : pages.get(target);
}

/** `undefined` when the page cannot say, in which case the text stays masked. */
function isPasswordFocused(page: Page | undefined, value?: string): Promise<boolean | undefined> {
  const ask = (frame: Frame): Promise<unknown> => frame.evaluate(`(${passwordSource})(${JSON.stringify(value)})`);
  const look = async (): Promise<boolean | undefined> => {
    if (!page) return undefined;
    const answer = await ask(page.mainFrame());
    return answer === 'frame' ? (await Promise.all(page.frames().slice(1).map(ask))).includes(true) : answer === true;
  };
  return inScope(undefined, () => withinTime(PROBE_MS, look()).catch(ignore));
}

function title({ wording, redaction }: Recorder, call: Call, self: object, masked: boolean): string {
  const quoted = (value: unknown): string | undefined => (value === undefined ? undefined : wording.quote(value));
  const element = (selector: unknown): string =>
    typeof selector === 'string' ? wording.quote(selector) : wording.say('anElement');
  return wording.say(call.phrase, {
    ...call.plain,
    element: element(call.selector ?? selectors.get(self)),
    target: element(selectors.get(call.target as object)),
    text: wording.quote(call.text, masked),
    key: masked ? MASK : call.key === undefined ? undefined : redaction.show(call.key),
    value: quoted(call.value),
    files: quoted(call.files),
    url: quoted(call.url),
  });
}

async function typing(scope: Scope, described: Call, self: object, call: Original): Promise<unknown> {
  const recorder = recorderOf(scope);
  let answer: Promise<boolean | undefined> | undefined;
  const probe = (value?: string): Promise<boolean | undefined> =>
    (answer ??= isPasswordFocused(pageOf(self), value).then((isPassword) => {
      if (isPassword && described.text !== undefined) recorder.redaction.add(described.text, 'typed');
      if (isPassword === false && scope.open)
        recorder.rename(
          scope,
          inScope(scope, () => title(recorder, described, self, false)),
        );
      return isPassword;
    }));
  // Asked as the first key goes out, since the keys themselves may move the focus or leave the page.
  probes.set(scope, () => void probe());
  if (described.phrase.startsWith('key')) void probe();
  const result = await Promise.resolve(call()).catch((error: unknown) => {
    // The field was never seen, so only its selector can say what it is.
    if (typeof described.selector === 'string' && recorder.redaction.isSecretName(described.selector))
      recorder.redaction.add(described.text, 'typed');
    throw error;
  });
  // A call that sent no keys set the value directly, perhaps of an element that does not have the focus.
  await probe(String(described.text));
  return result;
}

function recordStep(described: Call, self: object, call: Original, parent: Scope): unknown {
  const recorder = recorderOf(parent);
  const maySeeSecret =
    described.text !== undefined || (typeof described.key === 'string' && [...described.key].length === 1);
  if (typeof described.url === 'string') recorder.redaction.addAddresses([described.url]);
  const scope = recorder.stepScope(title(recorder, described, self, maySeeSecret));
  if (!scope) return call();
  scope.quiet = true;
  // Puppeteer's own errors often have no frame of the caller's.
  const origin = new Error();
  return recorder.run(scope, maySeeSecret ? () => typing(scope, described, self, call) : call, origin);
}

function recordAll(prototype: object, calls: Calls, drives: (page: Page) => void): void {
  for (const [name, describe] of Object.entries(calls)) {
    patchOn(prototype, name, (call, self, args) => {
      const scope = storedScope();
      if (!scope) return call();
      // A body that timed out stops here for good: it must not click on in a page that the next test shares.
      if (scope.invocation.abandoned) return new Promise(ignore);
      if (calls === KEYBOARD_CALLS) probes.get(scope)?.();
      const page = pageOf(self);
      if (page) drives(page);
      const isBareInput = page && !scope.quiet && (calls === KEYBOARD_CALLS || calls === MOUSE_CALLS);
      const settling =
        (page && unready.get(page)) ?? scope.invocation.settling ?? (isBareInput ? onOrder.get(page) : undefined);
      const whenSettled: Original = settling ? () => settling.then(() => call()) : call;
      const isShown = !scope.quiet && recorderOf(scope).wording.options.auto;
      return isShown ? recordStep(describe(...args), self, whenSettled, scope) : whenSettled();
    });
  }
}

/** Remembers whose `keyboard` and `mouse` these are, which they do not say themselves. */
export function noteDevices(page: Page): void {
  pages.set(page.keyboard, page).set(page.mouse, page);
}

/** Makes each call that a test makes on a page, frame, handle, locator, keyboard or mouse one step. */
export function recordCalls(puppeteer: Puppeteer, page: Page, drives: (page: Page) => void): void {
  const classOf = (sample: object): object => Object.getPrototypeOf(sample) as object;
  const handleClasses = new WeakSet<object>();
  const noteHandles = async (call: Original, _: object, [selector]: unknown[]): Promise<unknown> => {
    const found = (await call()) as object | object[] | null;
    for (const handle of [found ?? []].flat()) {
      if (typeof selector === 'string') selectors.set(handle, selector);
      // The concrete class, which overrides some calls, can be reached only through an instance.
      if (handleClasses.has(classOf(handle))) continue;
      handleClasses.add(classOf(handle));
      recordAll(
        classOf(handle),
        Object.fromEntries(Object.entries(HANDLE_CALLS).filter(([name]) => Object.hasOwn(classOf(handle), name))),
        drives,
      );
    }
    return found;
  };
  const frameClass = classOf(page.mainFrame());
  for (const prototype of [frameClass, puppeteer.ElementHandle.prototype]) {
    for (const name of ['$', '$$', 'waitForSelector']) patchOn(prototype, name, noteHandles);
  }

  const noteLocator = (locator: unknown, selector: unknown, owner: Page | undefined): unknown => {
    if (typeof selector === 'string') selectors.set(locator as object, selector);
    if (owner) pages.set(locator as object, owner);
    return locator;
  };
  for (const sample of [page, page.mainFrame()])
    patch(sample, 'locator', (call, self, [selector]) => noteLocator(call(), selector, pageOf(self)));
  for (const name of LOCATOR_COPIES) {
    patchOn(puppeteer.Locator.prototype, name, (call, self) =>
      noteLocator(call(), selectors.get(self), pages.get(self)),
    );
  }

  recordAll(classOf(page), PAGE_CALLS, drives);
  recordAll(frameClass, FRAME_CALLS, drives);
  recordAll(puppeteer.ElementHandle.prototype, HANDLE_CALLS, drives);
  recordAll(puppeteer.Locator.prototype, LOCATOR_CALLS, drives);
  recordAll(classOf(page.keyboard), KEYBOARD_CALLS, drives);
  recordAll(classOf(page.mouse), MOUSE_CALLS, drives);
}
