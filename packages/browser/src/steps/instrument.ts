import type { BrowserContext, Page } from 'puppeteer-core';
import { around, inScope, recorderOf, storedScope, type Owner, type TestFileContext } from '@limelight/lifecycle';
import { UsageError, isThenable, type AnyFunction } from '@limelight/model';
import type { Puppeteer } from '../launch/puppeteer';
import { reachOwnContexts, type BrowserWide } from '../pages/browserWide';
import { recordCalls, whenReady } from './autoSteps';
import { patch } from './patch';

/** What patched Puppeteer calls tell the file that is running. */
export interface Driver extends BrowserWide {
  readonly testFile: TestFileContext;
  /** The running code acts on this page. */
  drives(page: Page): void;
  /** A test or hook opened this page. */
  opened(page: Page, owner: Owner): Promise<void>;
  /** Has `undo` called when the file ends. */
  onClose(undo: () => unknown): void;
}

let driver: Driver | undefined;
const seen = new WeakSet<object>();

/** A process runs one test file at a time. */
export function setDriver(next: Driver | undefined): void {
  driver = next;
}

/** The owner of the running code, unless it is ours: our own calls run outside every scope. */
function callerOwner(): Owner | undefined {
  return storedScope()?.owner;
}

function resolveAddress(url: unknown): unknown {
  if (!driver || typeof url !== 'string' || URL.canParse(url)) return url;
  const { baseURL } = driver.testFile.recorder.settings;
  if (baseURL) return new URL(url, baseURL).href;
  throw new UsageError(
    `Cannot navigate to "${url}": it is a relative address. Set the option "baseURL", or give a full one.`,
  );
}

/** Runs a listener. Left alone, its error would surface inside Puppeteer, where Jest cannot tell whose it is. */
function failingItsTest(run: () => unknown): unknown {
  const fail = (error: unknown): void => {
    const stored = storedScope();
    const scope = stored && recorderOf(stored).current();
    if (scope?.open && scope.owner.kind === 'test' && !scope.owner.isDecided) {
      scope.owner.softErrors.push(error);
      void driver?.testFile.failedSoftly(scope, error);
      // A listener that was still reading a page when we closed it, after its test, has done nothing wrong.
    } else if (scope?.open || (error as Error | undefined)?.name !== 'TargetCloseError') throw error;
  };
  try {
    const result = run();
    return isThenable(result) ? result.then(undefined, fail) : result;
  } catch (error) {
    return fail(error);
  }
}

/** Puppeteer calls listeners in the context that launched the browser; each is bound to the scope that added it. */
function bindListeners(emitter: object, outlivesFile: boolean): void {
  const bound = new WeakMap<object, WeakMap<AnyFunction, AnyFunction>>();
  const bindings = new WeakMap<AnyFunction, { scope: ReturnType<typeof storedScope> }>();
  patch(emitter, 'on', (call, self, [type, listener]) => {
    const scope = storedScope();
    if (typeof listener !== 'function' || !scope) return call();
    const handler = listener as AnyFunction;
    const known = bound.get(self) ?? new WeakMap<AnyFunction, AnyFunction>();
    bound.set(self, known);
    // One wrapper for each listener, so that `off` finds it.
    const wrapper: AnyFunction =
      known.get(handler) ?? around(handler, (run) => inScope(bindings.get(wrapper)?.scope, () => failingItsTest(run)));
    known.set(handler, wrapper);
    bindings.set(wrapper, { scope });
    if (outlivesFile) driver?.onClose(() => (self as Page).off(type as never, handler));
    return call(type, wrapper);
  });
  patch(emitter, 'off', (call, self, [type, listener]) => {
    const wrapper = bound.get(self)?.get(listener as AnyFunction);
    if (wrapper) call(type, wrapper);
    return call();
  });
}

/**
 * Patches the classes behind `page`, once. They are the worker's copy of Puppeteer, which no test can import, and
 * `page` stays a real `Page`.
 */
export function instrument(puppeteer: Puppeteer, page: Page): void {
  const prototype = Object.getPrototypeOf(page) as object;
  if (seen.has(prototype)) return;
  seen.add(prototype);
  const [context, browser] = [page.browserContext(), page.browser()];

  // Jest knows an error from outside the sandbox only by this tag, which Puppeteer's errors change.
  Object.defineProperty(puppeteer.PuppeteerError.prototype, Symbol.toStringTag, { value: 'Error', configurable: true });
  patch(page.mainFrame(), 'goto', async (call, _, [url, ...rest]) => await call(resolveAddress(url), ...rest));
  patch(page, 'exposeFunction', (call, _, [name, given]) => {
    const scope = storedScope();
    const fn = (given as { default?: unknown } | undefined)?.default ?? given;
    return scope && typeof fn === 'function'
      ? call(
          name,
          around(fn as AnyFunction, (run) => inScope(scope, run)),
        )
      : call();
  });
  for (const name of ['evaluate', 'evaluateHandle'])
    patch(page, name, (call, self) => (storedScope() && whenReady(self as Page)?.then(() => call())) ?? call());
  bindListeners(page, false);
  bindListeners(context, true);
  bindListeners(browser, true);
  patch(context, 'newPage', async (call) => {
    const owner = callerOwner();
    const opened = (await call()) as Page;
    if (owner) await driver?.opened(opened, owner);
    return opened;
  });
  patch(browser, 'createBrowserContext', async (call) => {
    const owner = callerOwner();
    const created = (await call()) as BrowserContext;
    if (owner) driver?.onClose(() => created.closed || created.close());
    return created;
  });
  reachOwnContexts(browser, () => driver);
  recordCalls(puppeteer, page, (target) => driver?.drives(target));
}
