import type { BrowserContext, CookieData, Page } from 'puppeteer-core';
import { UsageError, isRecord, messageOf, parseJsonFile } from '@limelight/model';
import { fs, ignore, writeWhole } from '@limelight/system';

const VERSION = 1;

interface OriginState {
  origin: string;
  localStorage: { name: string; value: string }[];
}

interface StorageState {
  version?: number;
  cookies: CookieData[];
  origins?: OriginState[];
}

const READ = '({ origin, localStorage: Object.entries(localStorage).map(([name, value]) => ({ name, value })) })';

/** Opens a page on which every address is an empty document, so that nothing reaches the network. */
export async function openOfflinePage(context: BrowserContext): Promise<Page> {
  const page = await context.newPage();
  await page.setRequestInterception(true);
  page.on('request', (request) => void request.respond({ contentType: 'text/html', body: '' }).catch(ignore));
  return page;
}

/** Saves a context's cookies, and the local storage of the sites that it has open. */
export async function saveStorageState(context: BrowserContext, path: string): Promise<void> {
  const origins = new Map<string, OriginState>();
  for (const frame of (await context.pages()).flatMap((page) => page.frames())) {
    const state =
      /^https?:/.test(frame.url()) && ((await frame.evaluate(READ).catch(ignore)) as OriginState | undefined);
    if (state && state.localStorage.length > 0) origins.set(state.origin, state);
  }
  const state: StorageState = { version: VERSION, cookies: await context.cookies(), origins: [...origins.values()] };
  // Other workers may be reading it.
  writeWhole(path, JSON.stringify(state, null, 2), { mode: 0o600 });
}

function readState(path: string): StorageState {
  const state = parseJsonFile(fs.readFileSync(path), path);
  const isOrigin = (item: unknown): boolean =>
    isRecord(item) && URL.canParse(String(item.origin)) && Array.isArray(item.localStorage);
  const origins = isRecord(state) ? (state.origins ?? []) : undefined;
  if (!isRecord(state) || !Array.isArray(state.cookies) || !Array.isArray(origins) || !origins.every(isOrigin)) {
    throw new UsageError(
      `${path} is not a saved sign-in: it needs the lists "cookies" and "origins". Write it with saveStorageState().`,
    );
  }
  if (Number(state.version) > VERSION)
    throw new UsageError(`${path} was written by a newer jest-limelight. Upgrade, or save it again.`);
  return state as unknown as StorageState;
}

export async function restoreStorageState(context: BrowserContext, path: string): Promise<void> {
  const { cookies, origins = [] } = readState(path);
  await context.setCookie(...cookies).catch((error: unknown) => {
    if (!context.browser().connected) throw error;
    throw new UsageError(`the browser refused the cookies in ${path}: ${messageOf(error)}. Save it again.`);
  });
  if (origins.length === 0) return;
  const page = await openOfflinePage(context);
  for (const { origin, localStorage } of origins) {
    await page.goto(origin);
    await page.evaluate(
      `for (const { name, value } of ${JSON.stringify(localStorage)}) localStorage.setItem(name, value)`,
    );
  }
  await page.close();
}
