import { homedir } from 'node:os';
import { basename, delimiter, join, resolve } from 'node:path';
import { UsageError } from '@limelight/model';
import { fs, listFolder } from '@limelight/system';

export interface BrowserWish {
  product: 'chrome' | 'firefox';
  headless: boolean;
  rootDir: string;
  executablePath?: string;
  /** What the user's own `puppeteer` package would launch. */
  downloaded?: string[];
}

export interface Machine {
  platform: string;
  env: Record<string, string | undefined>;
  home: string;
}

type Build = 'chrome-headless-shell' | 'chrome' | 'firefox';

const COMMANDS: Record<Build, string[]> = {
  'chrome-headless-shell': ['chrome-headless-shell', 'chromium-headless-shell'],
  chrome: ['google-chrome-stable', 'google-chrome', 'chromium', 'chromium-browser', 'chrome', 'microsoft-edge'],
  firefox: ['firefox', 'firefox-esr'],
};

const IN_DOWNLOAD: Record<Build, string[]> = {
  'chrome-headless-shell': ['chrome-headless-shell', 'chrome-headless-shell.exe'],
  chrome: ['chrome', 'chrome.exe', 'Google Chrome for Testing.app/Contents/MacOS/Google Chrome for Testing'],
  firefox: ['firefox', 'firefox.exe', 'Contents/MacOS/firefox'],
};

function usualPlaces(product: BrowserWish['product'], { platform, env, home }: Machine): string[] {
  const under = (roots: (string | undefined)[], paths: string[]): string[] =>
    paths.flatMap((path) => roots.flatMap((root) => (root ? join(root, path) : [])));
  if (platform === 'darwin') {
    const apps = product === 'firefox' ? ['Firefox'] : ['Google Chrome', 'Chromium', 'Microsoft Edge'];
    const paths = apps.map((app) => `${app}.app/Contents/MacOS/${product === 'firefox' ? 'firefox' : app}`);
    return under(['/Applications', join(home, 'Applications')], paths);
  }
  if (platform === 'win32') {
    const chromes = [
      'Google/Chrome/Application/chrome.exe',
      'Chromium/Application/chrome.exe',
      'Microsoft/Edge/Application/msedge.exe',
    ];
    return under(
      [env.PROGRAMFILES, env['PROGRAMFILES(X86)'], env.LOCALAPPDATA],
      product === 'firefox' ? ['Mozilla Firefox/firefox.exe'] : chromes,
    );
  }
  return product === 'firefox' ? ['/snap/bin/firefox'] : ['/opt/google/chrome/chrome', '/snap/bin/chromium'];
}

/** Newest version first. */
function downloads(cache: string, build: Build): string[] {
  const versions = listFolder(join(cache, build)).sort((a, b) => b.localeCompare(a, 'en', { numeric: true }));
  return versions.flatMap((version) => {
    const folder = join(cache, build, version);
    return listFolder(folder).flatMap((inner) => IN_DOWNLOAD[build].map((path) => join(folder, inner, path)));
  });
}

function isProgram(path: string): boolean {
  try {
    fs.accessSync(path, fs.constants.X_OK);
    return fs.statSync(path).isFile();
  } catch {
    return false;
  }
}

export function findOnPath(
  commands: string[],
  { platform, env }: Pick<Machine, 'platform' | 'env'> = process,
): string | undefined {
  const folders = (env.PATH ?? '').split(delimiter).filter(Boolean);
  return commands
    .flatMap((name) => folders.map((folder) => join(folder, platform === 'win32' ? `${name}.exe` : name)))
    .find(isProgram);
}

export function isHeadlessShell(path: string): boolean {
  return /headless[-_]shell/i.test(basename(path));
}

/** The path of the browser to launch. Throws one message that says where we looked and how to install one. */
export function findBrowser(
  wish: BrowserWish,
  machine: Machine = { platform: process.platform, env: process.env, home: homedir() },
): string {
  const { env, home } = machine;
  const given = wish.executablePath ?? (env.PUPPETEER_EXECUTABLE_PATH || undefined);
  if (given !== undefined) {
    const path = [resolve(wish.rootDir, given)].find(isProgram) ?? findOnPath([given], machine);
    if (path) return path;
    const source =
      wish.executablePath === undefined ? 'PUPPETEER_EXECUTABLE_PATH' : 'option "browser.launch.executablePath"';
    throw new UsageError(
      `${source} names ${given}, which is not a program. Correct it, or remove it to have a browser found.`,
    );
  }
  const builds: Build[] =
    wish.product === 'chrome' && wish.headless ? ['chrome-headless-shell', 'chrome'] : [wish.product];
  const cache = env.PUPPETEER_CACHE_DIR ?? join(home, '.cache', 'puppeteer');
  const commands = builds.flatMap((build) => COMMANDS[build]);
  const places = usualPlaces(wish.product, machine);
  const found =
    [...(wish.downloaded ?? []), ...builds.flatMap((build) => downloads(cache, build))].find(isProgram) ??
    findOnPath(commands, machine) ??
    places.find(isProgram);
  if (found) return found;
  throw new UsageError(
    [
      `no ${wish.product === 'chrome' ? 'Chrome or Chromium' : 'Firefox'} was found. We looked at:`,
      '  - the option "browser.launch.executablePath" and PUPPETEER_EXECUTABLE_PATH, which are not set',
      `  - Puppeteer's cache, ${cache}`,
      `  - PATH, for ${commands.join(', ')}`,
      ...places.map((place) => `  - ${place}`),
      `Install one with "npx puppeteer browsers install ${builds[0]}" or your system's package manager.`,
      'A project that needs no browser sets "browser: false".',
    ].join('\n'),
  );
}
