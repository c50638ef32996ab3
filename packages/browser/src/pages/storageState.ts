import type { BrowserContext, CookieData, Frame, HTTPRequest, Page } from 'puppeteer-core';
import {
  UsageError,
  checkOptions,
  fromRoot,
  isRecord,
  messageOf,
  parseJsonFile,
  type Host,
  type SaveOptions,
} from '@limelight/model';
import { isolatedWorld, type TestFileContext } from '@limelight/lifecycle';
import { fs, ignore, writeWhole } from '@limelight/system';
import { sessionOf } from './asking';
import type { Stored } from './storage.page';
import storageSource from './storage.page?source';

/** Version 1 has only cookies and local storage, and is still written where there is no more. */
const VERSION = 2;

interface OriginState extends Stored {
  origin: string;
  /** The origin of the page that it was a frame in. Browsers keep a site's storage apart by that. */
  within?: string;
}

interface StorageState {
  version?: number;
  cookies: CookieData[];
  origins?: OriginState[];
}

const inFrame = (frame: Frame, job: object): Promise<Stored> =>
  isolatedWorld(frame).evaluate(`${storageSource}(${JSON.stringify(job)})`) as Promise<Stored>;

const answerEmpty = (request: HTTPRequest): void =>
  void request.respond({ contentType: 'text/html', body: '' }).catch(ignore);

/** Opens a page on which every address is an empty document, so that nothing reaches the network. */
export async function openOfflinePage(context: BrowserContext): Promise<Page> {
  const page = await context.newPage();
  await page.setRequestInterception(true);
  page.on('request', answerEmpty);
  return page;
}

/** Saves the cookies of a page's context, and the storage of the sites that are open in it. */
async function saveStorageState(
  page: Page,
  path: string,
  { sessionStorage, indexedDB }: SaveOptions = {},
): Promise<void> {
  const context = page.browserContext();
  const origins = new Map<string, OriginState>();
  // The page's own come last, since each tab has its own session storage.
  for (const frame of [...(await context.pages()).filter((tab) => tab !== page), page].flatMap((tab) => tab.frames())) {
    if (!/^https?:/.test(frame.url())) continue;
    const stored = await inFrame(frame, { read: { sessionStorage, indexedDB } }).catch((error: unknown) => {
      if (/cannot be saved/.test(messageOf(error)))
        throw new UsageError(`${messageOf(error)}. Save without "indexedDB".`);
    });
    const [origin, top] = [frame, frame.page()].map((one) => new URL(one.url()).origin) as [string, string];
    const within = top === origin || top === 'null' ? undefined : top;
    if (stored && Object.values(stored).flat().length > 0)
      origins.set(`${origin} ${within}`, { origin, within, ...stored });
  }
  const isPlain = [...origins.values()].every((one) => !(one.within ?? one.sessionStorage ?? one.indexedDB));
  const state: StorageState = {
    version: isPlain ? 1 : VERSION,
    cookies: await context.cookies(),
    origins: [...origins.values()],
  };
  // Other workers may be reading it.
  writeWhole(path, JSON.stringify(state, null, 2), { mode: 0o600 });
}

export function readState(path: string): StorageState {
  if (!fs.existsSync(path))
    throw new UsageError(
      `there is no saved sign-in at ${path}. Write it with saveStorageState(), such as in a run fixture.`,
    );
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
  for (const { origin, within, localStorage, indexedDB } of origins)
    await write(page, { origin, within, localStorage, indexedDB });
  await page.close();
}

/** On a page that reaches no network. */
async function write(page: Page, { origin, within, ...stored }: OriginState): Promise<void> {
  await page.goto(within ?? origin);
  if (within) {
    const frame = `Object.assign(document.createElement('iframe'), { src: ${JSON.stringify(new URL(origin).origin)}, onload })`;
    await page.evaluate(`new Promise((onload) => document.body.append(${frame})).then(() => {})`);
  }
  await inFrame(page.frames().at(-1)!, { write: stored });
}

/** Session storage is the tab's, so the tab itself visits each site before a test gets it. */
export async function restoreSessionStorage(page: Page, path: string): Promise<void> {
  const origins = (readState(path).origins ?? []).filter(({ sessionStorage }) => sessionStorage);
  if (origins.length === 0) return;
  await page.setRequestInterception(true);
  page.on('request', answerEmpty);
  for (const { origin, within, sessionStorage } of origins) await write(page, { origin, within, sessionStorage });
  await page.goto('about:blank');
  page.off('request', answerEmpty);
  await page.setRequestInterception(false);
  await sessionOf(page)?.send('Page.resetNavigationHistory');
}

/** The host object's `saveStorageState`. */
export function saverFor(testFile: TestFileContext): Host['saveStorageState'] {
  return async (given, from) => {
    const { browser, rootDir } = testFile.recorder.settings;
    if (given !== undefined && typeof given !== 'string')
      throw new UsageError("saveStorageState takes the path first, as in saveStorageState('.auth/member.json').");
    const path = given ?? (browser || undefined)?.storageState;
    if (!path) throw new UsageError('saveStorageState needs a path, or the option "browser.storageState".');
    const options = from && 'mainFrame' in from ? { page: from } : from;
    checkOptions('saveStorageState()', options, {
      page: ['a page', (page) => 'mainFrame' in Object(page)],
      sessionStorage: 'boolean',
      indexedDB: 'boolean',
    });
    await saveStorageState(options?.page ?? testFile.pages.page(), fromRoot(rootDir, path), options);
  };
}
