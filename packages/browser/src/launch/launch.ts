import { dirname, join } from 'node:path';
import type * as PuppeteerModule from 'puppeteer-core';
import type { Browser, LaunchOptions } from 'puppeteer-core';
import { DEFAULT_REDACT, Masker, UsageError, messageOf, nameMatcher, type BrowserOptions } from '@limelight/model';
import {
  fs,
  guardTree,
  killTree,
  loadModule,
  makeTempFolder,
  noteProcess,
  removeTempFolder,
  resolveFrom,
} from '@limelight/system';
import { findBrowser, isHeadlessShell } from './find';

export type Puppeteer = typeof PuppeteerModule;

/** A browser that we launched or connected to. */
export interface Opened {
  browser: Browser;
  /** Stops a browser that we launched and removes its profile. Synchronous, so that it works as the process exits. */
  destroy(options?: { keepProfile: boolean }): void;
}

const VIEWPORT = { width: 1280, height: 720 };
/** Chromium puts a socket under TMPDIR, and a socket's path holds about 100 bytes. */
const LONGEST_TMPDIR = 55;

/** The entry file of the project's own Puppeteer where it has one, and otherwise of ours. */
export function puppeteerPath(rootDir: string): string {
  const theirs = ['puppeteer', 'puppeteer-core'].flatMap((name) => resolveFrom(rootDir, name) ?? []);
  // An older copy is often another tool's, such as the one that puppeteer-screen-recorder pins.
  return theirs.find((path) => parseInt(packageOf(path).version) >= 24) ?? require.resolve('puppeteer-core');
}

/** The name and version of the package that a file is in. */
export function packageOf(path: string): { name: string; version: string } {
  const manifest = join(dirname(path), 'package.json');
  const found =
    fs.existsSync(manifest) && (JSON.parse(fs.readFileSync(manifest, 'utf8')) as ReturnType<typeof packageOf>);
  return found && found.version ? found : packageOf(dirname(path));
}

export async function loadPuppeteer(rootDir: string): Promise<Puppeteer> {
  return (await loadModule(puppeteerPath(rootDir))) as Puppeteer;
}

async function downloadedBy(puppeteer: Puppeteer, launch: LaunchOptions, headless: boolean): Promise<string[]> {
  const paths = [];
  for (const mode of headless ? (['shell', true] as const) : [false]) {
    try {
      paths.push(await Promise.resolve(puppeteer.executablePath({ browser: launch.browser, headless: mode })));
    } catch {
      // puppeteer-core downloads nothing.
    }
  }
  return paths;
}

/** The browser that these options would launch; `undefined` when Puppeteer picks it by `channel`. */
export async function executableFor(
  puppeteer: Puppeteer,
  launch: LaunchOptions,
  rootDir: string,
): Promise<string | undefined> {
  if (launch.channel && !launch.executablePath) return undefined;
  const headless = (launch.headless ?? !launch.devtools) !== false;
  const downloaded = await downloadedBy(puppeteer, launch, headless);
  return findBrowser({
    product: launch.browser ?? 'chrome',
    headless,
    rootDir,
    executablePath: launch.executablePath,
    downloaded,
  });
}

function launchHint(message: string): string {
  if (/X server|DISPLAY|Missing X/i.test(message))
    return 'A headed browser needs a display: run headless, or under xvfb-run.';
  if (/sandbox/i.test(message))
    return 'If this machine cannot run Chrome\'s sandbox, add "--no-sandbox" to "browser.launch.args".';
  return 'Run "npx jest-limelight doctor" to see which browser was found.';
}

async function launchBrowser(puppeteer: Puppeteer, given: LaunchOptions, rootDir: string): Promise<Opened> {
  const executablePath = await executableFor(puppeteer, given, rootDir);
  const isFirefox = given.browser === 'firefox';
  const isShell = executablePath !== undefined && isHeadlessShell(executablePath);
  const folder = makeTempFolder();
  const ownTemp = process.platform === 'linux' && folder.length <= LONGEST_TMPDIR;
  const options: LaunchOptions = {
    defaultViewport: VIEWPORT,
    // A browser on a pipe dies with its worker, however that ends.
    pipe: !isFirefox && !given.debuggingPort && !given.args?.some((arg) => arg.startsWith('--remote-debugging-port')),
    handleSIGINT: false,
    handleSIGTERM: false,
    handleSIGHUP: false,
    ...(!given.args?.some((arg) => arg.startsWith('--user-data-dir')) && { userDataDir: join(folder, 'profile') }),
    ...given,
    executablePath,
    headless: isShell ? 'shell' : given.headless === 'shell' && executablePath ? true : given.headless,
    env: { ...(given.env ?? process.env), ...(ownTemp && { TMPDIR: folder }) },
    args: [...(!isFirefox && process.getuid?.() === 0 ? ['--no-sandbox'] : []), ...(given.args ?? [])],
  };
  try {
    fs.mkdirSync(join(folder, 'profile'));
    const browser = await puppeteer.launch(options);
    const child = browser.process();
    const pid = child?.pid;
    if (pid) noteProcess(folder, pid);
    const dismissGuard = pid && !options.pipe ? guardTree(pid) : undefined;
    const destroy: Opened['destroy'] = (how) => {
      if (pid) killTree(pid);
      dismissGuard?.();
      if (!how?.keepProfile) removeTempFolder(folder);
    };
    return { browser, destroy };
  } catch (error) {
    removeTempFolder(folder);
    const message = messageOf(error).trim();
    throw new UsageError(`could not launch ${executablePath ?? given.channel}: ${message}\n${launchHint(message)}`);
  }
}

export async function openBrowser(
  puppeteer: Puppeteer,
  { launch = {}, connect }: BrowserOptions,
  rootDir: string,
): Promise<Opened> {
  if (!connect) return launchBrowser(puppeteer, launch, rootDir);
  try {
    const browser = await puppeteer.connect({ defaultViewport: VIEWPORT, slowMo: launch.slowMo, ...connect });
    return { browser, destroy: () => void browser.disconnect().catch(() => undefined) };
  } catch (error) {
    // The address itself is left out, since it often holds a key. Some causes quote it.
    const cause = new Masker(nameMatcher(DEFAULT_REDACT)).text(
      messageOf((error as { error?: unknown }).error ?? error),
    );
    throw new UsageError(
      `could not connect to the browser: ${cause}. Check the option "browser.connect", and that the browser is running.`,
    );
  }
}
