import type { Browser, BrowserContext, Device, Page } from 'puppeteer-core';
import { ignore, withinTime } from '@limelight/lifecycle';
import { LIMITS, UsageError, suggestion } from '@limelight/model';
import type { Puppeteer } from './launch';
import { restoreStorageState } from './storageState';

/** How a fresh page starts. A spare made to another recipe is not used. */
export interface Recipe {
  device?: string;
  /** The path of the saved sign-in, and when it last changed. */
  storageState?: { path: string; changed: number };
  /** Use the browser's default context, as jest-puppeteer does. */
  defaultContext?: boolean;
  runBeforeUnload?: boolean;
}

export function deviceNamed({ KnownDevices }: Puppeteer, name: string): Device {
  if (Object.hasOwn(KnownDevices, name)) return KnownDevices[name as keyof typeof KnownDevices];
  const hint = suggestion(name, Object.keys(KnownDevices)) || " Use a name from Puppeteer's KnownDevices.";
  throw new UsageError(`option "browser.device" names "${name}", which Puppeteer does not know.${hint}`);
}

/** Closes a page or context. One that hangs, or has already gone, is no reason to stop. */
export async function closeQuietly(close: () => Promise<unknown>): Promise<void> {
  await withinTime(LIMITS.captureMs, Promise.resolve().then(close)).catch(ignore);
}

/** A browser context, its first page, and the pages opened since. */
export class PageGroup {
  readonly pages = new Set<Page>();
  readonly beforeClose: (() => void)[] = [];
  /** Its renderer crashed or hangs. */
  broken = false;

  private constructor(
    readonly context: BrowserContext,
    readonly page: Page,
    readonly recipe: Recipe,
  ) {
    this.pages.add(page);
    page.once('error', () => (this.broken = true));
  }

  static async create(puppeteer: Puppeteer, browser: Browser, recipe: Recipe): Promise<PageGroup> {
    const device = recipe.device === undefined ? undefined : deviceNamed(puppeteer, recipe.device);
    const context = recipe.defaultContext ? browser.defaultBrowserContext() : await browser.createBrowserContext();
    try {
      if (recipe.storageState) await restoreStorageState(context, recipe.storageState.path);
      const page = await context.newPage();
      if (device) await page.emulate(device);
      return new PageGroup(context, page, recipe);
    } catch (error) {
      if (!recipe.defaultContext) await closeQuietly(() => context.close());
      throw error;
    }
  }

  get isUsable(): boolean {
    return !this.broken && !this.page.isClosed() && this.context.browser().connected;
  }

  async close(): Promise<void> {
    const { defaultContext, runBeforeUnload } = this.recipe;
    for (const undo of this.beforeClose.splice(0)) undo();
    if (runBeforeUnload) await closeQuietly(() => this.page.close({ runBeforeUnload }));
    if (defaultContext) await Promise.all([...this.pages].map((page) => closeQuietly(() => page.close())));
    else await closeQuietly(() => this.context.close());
  }
}
