import type { Browser, BrowserContext, Device, DownloadBehavior, Page } from 'puppeteer-core';
import { LIMITS, UsageError, messageOf, suggestion, type PageSettings } from '@limelight/model';
import { ignore, withinTime } from '@limelight/system';
import type { Puppeteer } from '../launch/puppeteer';
import { emulate, emulatedBy, type Emulated } from './emulation';
import { trackTroubles, whyLost } from './recovery';
import { restoreSessionStorage, restoreStorageState } from './storageState';

/** A call on a browser context, by the method's name. */
export type ContextCall = [method: string, args: unknown[]];

export function callOn(context: BrowserContext, [method, args]: ContextCall): Promise<unknown> {
  return (Reflect.get(context, method) as (...given: unknown[]) => Promise<unknown>).apply(context, args);
}

/** How a fresh page starts. A spare made with other options is not used. */
export interface PageOptions {
  settings: Omit<PageSettings, 'storageState'>;
  /** The path of the saved sign-in, and when it last changed. */
  storageState?: { path: string; changed: number };
  /** Use the browser's default context, as jest-puppeteer does. */
  defaultContext?: boolean;
  runBeforeUnload?: boolean;
  downloadBehavior?: DownloadBehavior;
  /** What was done to the browser as a whole, and is meant for this page too. */
  calls?: ContextCall[];
}

function deviceNamed({ KnownDevices }: Puppeteer, name: string): Device {
  if (Object.hasOwn(KnownDevices, name)) return KnownDevices[name as keyof typeof KnownDevices];
  const hint = suggestion(name, Object.keys(KnownDevices)) || " Use a name from Puppeteer's KnownDevices.";
  throw new UsageError(`option "browser.device" names "${name}", which Puppeteer does not know.${hint}`);
}

async function grant(context: BrowserContext, { permissions = [], geolocation }: PageSettings): Promise<void> {
  const names = [...permissions, ...(geolocation ? ['geolocation' as const] : [])];
  // With no origin, it is for all.
  if (names.length > 0)
    await context.overridePermissions(undefined as never, names).catch((error: unknown) => {
      throw new UsageError(`the browser refused the option "permissions": ${messageOf(error)}`);
    });
}

/** Closes a page or context. One that hangs, or has already gone, is no reason to stop. */
export async function closeQuietly(close: () => Promise<unknown>): Promise<void> {
  await withinTime(LIMITS.captureMs, Promise.resolve().then(close)).catch(ignore);
}

/** A browser context, its first page, and the pages opened since. */
export class ContextPages {
  readonly pages = new Set<Page>();
  readonly beforeClose: (() => void)[] = [];
  #page!: Page;

  private constructor(
    readonly context: BrowserContext,
    readonly pageOptions: PageOptions,
    private readonly emulated: Emulated,
  ) {}

  static async create(puppeteer: Puppeteer, browser: Browser, pageOptions: PageOptions): Promise<ContextPages> {
    const { settings } = pageOptions;
    const emulated = emulatedBy(
      settings,
      settings.device === undefined ? undefined : deviceNamed(puppeteer, settings.device),
    );
    const { defaultContext, downloadBehavior, calls = [] } = pageOptions;
    const context = defaultContext
      ? browser.defaultBrowserContext()
      : await browser.createBrowserContext({ downloadBehavior });
    try {
      if (pageOptions.storageState) await restoreStorageState(context, pageOptions.storageState.path);
      await grant(context, settings);
      for (const call of calls) await callOn(context, call);
      const group = new ContextPages(context, pageOptions, emulated);
      await group.#open();
      return group;
    } catch (error) {
      if (!pageOptions.defaultContext) await closeQuietly(() => context.close());
      throw error;
    }
  }

  get page(): Page {
    return this.#page;
  }

  get isUsable(): boolean {
    return whyLost(this.page) === undefined;
  }

  /** Puts a blank page in the place of the first. Cookies and local storage stay, being the context's. */
  async renew(): Promise<void> {
    await closeQuietly(() => this.page.close());
    await withinTime(LIMITS.captureMs, this.#open());
  }

  async close(): Promise<void> {
    const { defaultContext, runBeforeUnload } = this.pageOptions;
    for (const undo of this.beforeClose.splice(0)) undo();
    if (runBeforeUnload) await closeQuietly(() => this.page.close({ runBeforeUnload }));
    if (defaultContext) await Promise.all([...this.pages].map((page) => closeQuietly(() => page.close())));
    else await closeQuietly(() => this.context.close());
  }

  /** Gives another tab of this context the same settings. */
  dress(page: Page): Promise<void> {
    return emulate(page, this.emulated);
  }

  async #open(): Promise<void> {
    // The full Chrome hides the tabs behind the front one, and a hidden page takes no click.
    const page = await this.context.newPage(this.pageOptions.defaultContext ? { type: 'window' } : undefined);
    if (this.pageOptions.storageState) await restoreSessionStorage(page, this.pageOptions.storageState.path);
    await this.dress(page);
    this.pages.add((this.#page = page));
    trackTroubles(page);
  }
}
