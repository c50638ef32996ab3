import type { Browser, BrowserContext, Cookie, CookieData } from 'puppeteer-core';
import { inScope, storedScope, type Owner } from '@limelight/lifecycle';
import { patch } from '../steps/patch';
import { callOn, type ContextCall } from './contextPages';

/** What the file that is running does with a call on the browser as a whole. */
export interface BrowserWide {
  /** The context of the owner's page, if it has one yet and that is not the default. */
  ownContext(owner: Owner): BrowserContext | undefined;
  /** Makes the call on the owner's page too, now or when it gets one. `undo` is for when the owner ends. */
  share(owner: Owner, call: ContextCall, undo?: () => Promise<unknown>): Promise<void>;
}

/**
 * Puppeteer applies `browser.setCookie` and its kind to the default context, which in Puppeteer is that of `page`.
 * Ours is not, so they are applied to both.
 */
export function reachOwnContexts(browser: Browser, running: () => BrowserWide | undefined): void {
  const sharing = (
    sample: object,
    method: string,
    undo?: (context: BrowserContext, args: unknown[]) => Promise<unknown>,
  ): void =>
    patch(sample, method, async (call, self, args) => {
      const [owner, file] = [storedScope()?.owner, running()];
      const shared = (
        'browser' in self ? (self as BrowserContext).browser() : (self as Browser)
      ).defaultBrowserContext();
      const result = await call();
      if (owner?.open && ('defaultBrowserContext' in self || self === shared))
        await inScope(undefined, () => file?.share(owner, [method, args], undo && (() => undo(shared, args))));
      return result;
    });
  const expire = (context: BrowserContext, cookies: unknown[]): Promise<unknown> =>
    callOn(context, ['setCookie', (cookies as CookieData[]).map((cookie) => ({ ...cookie, expires: 1 }))]);
  sharing(browser, 'setCookie', expire);
  for (const method of ['deleteCookie', 'deleteMatchingCookies']) sharing(browser, method);
  for (const method of ['overridePermissions', 'setPermission', 'clearPermissionOverrides'])
    sharing(browser.defaultBrowserContext(), method);
  patch(browser, 'cookies', async (call) => {
    const owner = storedScope()?.owner;
    const own = (await (owner && running()?.ownContext(owner))?.cookies()) ?? [];
    const keyOf = ({ name, domain, path }: Cookie): string => JSON.stringify([name, domain, path]);
    const keys = new Set(own.map(keyOf));
    return [...own, ...((await call()) as Cookie[]).filter((cookie) => !keys.has(keyOf(cookie)))];
  });
}
