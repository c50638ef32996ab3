import { join } from 'node:path';
import type { Browser, Configuration, LaunchOptions } from 'puppeteer-core';
import {
  DEFAULT_REDACT,
  Masker,
  UsageError,
  fromRoot,
  messageOf,
  nameMatcher,
  type BrowserOptions,
} from '@limelight/model';
import {
  fs,
  guardTree,
  ignore,
  killTree,
  makeTempFolder,
  noteProcess,
  readIfPresent,
  removeTempFolder,
} from '@limelight/system';
import { fixFor, wordsOf } from './causes';
import { findBrowsers, isHeadlessShell } from './find';
import {
  connectOptionsOf,
  hasExtensions,
  launchOptionsOf,
  profileOf,
  unusedLaunchOptions,
  valueOfFlag,
} from './launchOptions';
import { configurationOf, type Puppeteer } from './puppeteer';

/** A browser that we launched or connected to. */
export interface Opened {
  browser: Browser;
  /** Its path, or its channel. There is none for a browser that we connected to. */
  program?: string;
  /** It is on a pipe, which can be let go of between test files as a socket cannot. */
  canIdle: boolean;
  /** Where it is not what the options asked for. */
  notes: string[];
  /** Stops a browser that we launched and removes its profile. Synchronous, so that it works as the process exits. */
  destroy(options?: { keepProfile: boolean }): void;
}

const VIEWPORT = { width: 1280, height: 720 };
/** Chromium puts a socket under TMPDIR, and a socket's path holds about 100 bytes. */
const LONGEST_TMPDIR = 55;
const MOST_TRIED = 4;
const MOST_ATTEMPTS = 4;
/** Puppeteer may hear of an exit before it has read what the browser said. */
const EXIT_BEFORE_WORDS = /Code: \d+\s+stderr:\s+TROUBLESHOOTING/;
const INSTALL_FULL = 'Install it with "npx puppeteer browsers install chrome" or your system\'s package manager.';

async function downloadedBy(puppeteer: Puppeteer, { browser, headless }: LaunchOptions): Promise<string[]> {
  const paths = [];
  for (const mode of headless === false ? [false] : (['shell', true] as const)) {
    try {
      paths.push(await Promise.resolve(puppeteer.executablePath({ browser, headless: mode })));
    } catch {
      // puppeteer-core downloads nothing.
    }
  }
  return paths;
}

/** Other tools attach through a port, which Chrome opens beside the pipe and names in its profile. */
function offerEndpoint(browser: Browser): void {
  const profile = valueOfFlag(browser.process()?.spawnargs, '--user-data-dir') ?? '';
  browser.wsEndpoint = () => {
    const [port, path] = readIfPresent(join(profile, 'DevToolsActivePort'))?.toString().split(/\r?\n/) ?? [];
    return path ? `ws://127.0.0.1:${port}${path}` : '';
  };
}

async function start(
  puppeteer: Puppeteer,
  given: LaunchOptions,
  tempRoot: string | undefined,
  attempt = 1,
): Promise<Opened> {
  const { executablePath, enableExtensions, args = [] } = given;
  const isFirefox = given.browser === 'firefox';
  const isShell = executablePath !== undefined && isHeadlessShell(executablePath);
  const hasPort = given.debuggingPort || args.some((arg) => arg.startsWith('--remote-debugging-'));
  // A browser on a pipe dies with its worker, however that ends.
  const pipe = attempt === 1 && (given.pipe ?? (!isFirefox && !hasPort));
  const hasBoth = pipe && !given.pipe;
  const folder = makeTempFolder(tempRoot);
  const ownTemp = process.platform === 'linux' && folder.length <= LONGEST_TMPDIR;
  const options: LaunchOptions = {
    defaultViewport: VIEWPORT,
    handleSIGINT: false,
    handleSIGTERM: false,
    handleSIGHUP: false,
    ...given,
    ...(profileOf(given) === undefined && { userDataDir: join(folder, 'profile') }),
    pipe,
    // Puppeteer does not wait for those of a list, and a failure to load one would end the process.
    enableExtensions: Boolean(enableExtensions),
    headless: isShell ? 'shell' : given.headless === 'shell' && executablePath ? true : given.headless,
    env: { ...(given.env ?? process.env), ...(ownTemp && { TMPDIR: folder }) },
    args: [
      ...(!isFirefox && process.getuid?.() === 0 ? ['--no-sandbox'] : []),
      ...(hasBoth ? ['--remote-debugging-pipe', '--remote-debugging-port=0'] : []),
      ...args,
    ],
  };
  try {
    fs.mkdirSync(join(folder, 'profile'));
    const browser = await puppeteer.launch(options);
    const child = browser.process()!;
    noteProcess(folder, child.pid!);
    if (hasBoth) offerEndpoint(browser);
    const dismissGuard = pipe ? undefined : guardTree(child.pid!);
    const destroy: Opened['destroy'] = (how) => {
      killTree(child);
      dismissGuard?.();
      if (!how?.keepProfile || tempRoot) removeTempFolder(folder);
    };
    return { browser, program: executablePath ?? given.channel, canIdle: pipe, notes: [], destroy };
  } catch (error) {
    removeTempFolder(folder);
    // On a pipe, Puppeteer tells only that it closed. On a port, it passes on what the browser said.
    const isSilent = pipe ? /Target closed|Connection closed|EPIPE|ECONNRESET/ : EXIT_BEFORE_WORDS;
    if (isSilent.test(messageOf(error)) && attempt < MOST_ATTEMPTS)
      return start(puppeteer, given, tempRoot, attempt + 1);
    throw error;
  }
}

async function startAny(
  puppeteer: Puppeteer,
  given: LaunchOptions,
  paths: (string | undefined)[],
  tempRoot?: string,
): Promise<Opened> {
  const failures: string[] = [];
  for (const executablePath of paths.slice(0, MOST_TRIED)) {
    try {
      const opened = await start(puppeteer, { ...given, executablePath }, tempRoot);
      return { ...opened, notes: failures.map((failure) => `${failure}\nUsing ${opened.program} instead.`) };
    } catch (error) {
      const message = messageOf(error);
      failures.push(
        [`could not launch ${executablePath ?? given.channel}: ${wordsOf(message)}`, fixFor(message)]
          .filter(Boolean)
          .join('\n'),
      );
      // Another browser must not be let loose on a profile of the user's.
      if (profileOf(given) !== undefined) break;
    }
  }
  throw new UsageError(failures.join('\n\nand '));
}

async function candidatesFor(
  puppeteer: Puppeteer,
  given: LaunchOptions,
  rootDir: string,
  configured: Configuration,
): Promise<(string | undefined)[]> {
  if (given.channel && !given.executablePath) return [undefined];
  const headless = given.headless ?? (given.devtools ? false : hasExtensions(given) || undefined);
  const paths = findBrowsers({
    product: given.browser!,
    headless,
    rootDir,
    executablePath: given.executablePath,
    downloaded: await downloadedBy(puppeteer, { ...given, headless }),
    configured,
  });
  const able = hasExtensions(given) ? paths.filter((path) => !isHeadlessShell(path)) : paths;
  if (able.length > 0) return able;
  throw new UsageError(`extensions need the full Chrome, and ${paths[0]} is the headless shell. ${INSTALL_FULL}`);
}

function noteOnBuild({ headless, devtools, browser }: LaunchOptions, program = ''): string[] {
  const isShell = isHeadlessShell(program);
  if (isShell && (headless === false || devtools))
    return [`${program} is the headless shell, which has no window. For one, use the full Chrome.`];
  if (isShell && headless === true)
    return [
      `"headless: true" means the full Chrome, but ${program} is the headless shell, which shows no PDF and loads no extension. ${INSTALL_FULL} Or set "headless: 'shell'".`,
    ];
  const isWanted = headless === 'shell' && browser === 'chrome' && /[\\/]/.test(program);
  return isWanted && !isShell
    ? [`"headless: 'shell'" is set, but ${program} is the full Chrome. It runs headless.`]
    : [];
}

async function launchBrowser(puppeteer: Puppeteer, options: LaunchOptions, rootDir: string): Promise<Opened> {
  const configured = await configurationOf(puppeteer);
  const { PUPPETEER_BROWSER, PUPPETEER_TMP_DIR } = process.env;
  const browser = options.browser ?? (PUPPETEER_BROWSER || configured.defaultBrowser) ?? 'chrome';
  if (browser !== 'chrome' && browser !== 'firefox')
    throw new UsageError(
      `${options.browser ? 'option "browser.launch.browser"' : 'PUPPETEER_BROWSER'} must be "chrome" or "firefox", not "${browser}".`,
    );
  const given: LaunchOptions = { ...options, browser };
  const paths = await candidatesFor(puppeteer, given, rootDir, configured);
  const opened = await startAny(puppeteer, given, paths, PUPPETEER_TMP_DIR || configured.temporaryDirectory);
  opened.notes.push(...noteOnBuild(given, opened.program));
  for (const path of Array.isArray(given.enableExtensions) ? given.enableExtensions : []) {
    await opened.browser.installExtension(fromRoot(rootDir, path)).catch((error: unknown) => {
      opened.destroy();
      const fix = opened.canIdle
        ? 'It must be a folder with a manifest.json.'
        : 'That needs a pipe: remove "pipe: false" and any debugging port.';
      throw new UsageError(`could not load the extension ${path}: ${messageOf(error)}. ${fix}`);
    });
  }
  return opened;
}

export async function openBrowser(puppeteer: Puppeteer, options: BrowserOptions, rootDir: string): Promise<Opened> {
  if (!options.connect) return launchBrowser(puppeteer, launchOptionsOf(options), rootDir);
  try {
    const browser = await puppeteer.connect({ defaultViewport: VIEWPORT, ...connectOptionsOf(options) });
    const unused = unusedLaunchOptions(options);
    const notes =
      unused.length > 0
        ? [
            `"browser.connect" is set, so nothing is launched, and these launch options have no effect: ${unused.join(', ')}.`,
          ]
        : [];
    return { browser, canIdle: false, notes, destroy: () => void browser.disconnect().catch(ignore) };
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
