import type { Page } from 'puppeteer-core';
import type { PageAccess } from '@limelight/lifecycle';
import { UsageError } from '@limelight/model';

/** What stands in for the browser in a project that has none, and before the environment is set up. */
export function noPages(why: string): PageAccess {
  const refuse = (): never => {
    throw new UsageError(why);
  };
  return {
    browser: refuse,
    context: refuse,
    page: refuse,
    usePage: refuse,
    newPage: refuse,
    share: refuse,
    ownedPage: () => undefined,
    pagesOf: () => [],
    onUse: () => undefined,
  };
}

/** Not enumerable, so that whatever walks the global object touches no page. */
export function defineValue(global: object, name: string | symbol, value: unknown): void {
  Object.defineProperty(global, name, { value, configurable: true, writable: true, enumerable: false });
}

/** Defines a getter that an assignment replaces with a plain value. */
function defineGetter(global: object, name: string, get: () => unknown): void {
  let assigned: { value: unknown } | undefined;
  Object.defineProperty(global, name, {
    get: () => (assigned ? assigned.value : get()),
    set: (value: unknown) => (assigned = { value }),
    configurable: true,
  });
}

export function defineBrowserGlobals(global: object, pages: PageAccess): void {
  defineGetter(global, 'browser', () => pages.browser());
  defineGetter(global, 'context', () => pages.context());
  Object.defineProperty(global, 'page', {
    get: () => pages.page(),
    set: (page: Page) => pages.usePage(page),
    configurable: true,
  });
}
