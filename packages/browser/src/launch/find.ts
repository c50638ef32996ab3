import { homedir } from 'node:os';
import { basename, delimiter, join, resolve } from 'node:path';
import { UsageError } from '@limelight/model';
import { fs, listFolder, variableNamed } from '@limelight/system';

export interface BrowserWish {
  product: 'chrome' | 'firefox';
  /** As Puppeteer's option: `true` and `false` mean the full browser. With none, the faster shell comes first. */
  headless?: boolean | 'shell';
  rootDir: string;
  executablePath?: string;
  /** What the user's own `puppeteer` package would launch. */
  downloaded?: string[];
  /** From Puppeteer's own configuration. */
  configured?: { executablePath?: string; cacheDirectory?: string };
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
      ['PROGRAMFILES', 'PROGRAMFILES(X86)', 'LOCALAPPDATA'].map((name) => variableNamed(name, { platform, env })),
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

function allOnPath(commands: string[], machine: Pick<Machine, 'platform' | 'env'>): string[] {
  const folders = (variableNamed('PATH', machine) ?? '').split(delimiter).filter(Boolean);
  const fileOf = (name: string): string => (machine.platform === 'win32' ? name.replace(/(\.exe)?$/i, '.exe') : name);
  return commands
    .flatMap((name) => folders.map((folder) => join(folder.replace(/^"(.*)"$/, '$1'), fileOf(name))))
    .filter(isProgram);
}

export function findOnPath(
  commands: string[],
  machine: Pick<Machine, 'platform' | 'env'> = process,
): string | undefined {
  return allOnPath(commands, machine)[0];
}

export function isHeadlessShell(path: string): boolean {
  return /headless[-_]shell/i.test(basename(path));
}

/** The browsers to try, the best first. Throws one message that says where we looked and how to install one. */
export function findBrowsers(
  wish: BrowserWish,
  machine: Machine = { platform: process.platform, env: process.env, home: homedir() },
): string[] {
  const { env, home } = machine;
  const given = wish.executablePath ?? (env.PUPPETEER_EXECUTABLE_PATH || wish.configured?.executablePath);
  if (given !== undefined) {
    const path = [resolve(wish.rootDir, given)].find(isProgram) ?? findOnPath([given], machine);
    if (path) return [path];
    const fromPuppeteer = env.PUPPETEER_EXECUTABLE_PATH ? 'PUPPETEER_EXECUTABLE_PATH' : "Puppeteer's config file";
    const source = wish.executablePath === undefined ? fromPuppeteer : 'option "browser.launch.executablePath"';
    throw new UsageError(
      `${source} names ${given}, which is not a program. Correct it, or remove it to have a browser found.`,
    );
  }
  const builds: Build[] =
    wish.product === 'chrome' && wish.headless !== false ? ['chrome-headless-shell', 'chrome'] : [wish.product];
  const cache = env.PUPPETEER_CACHE_DIR ?? wish.configured?.cacheDirectory ?? join(home, '.cache', 'puppeteer');
  const commands = builds.flatMap((build) => COMMANDS[build]);
  const places = usualPlaces(wish.product, machine);
  const found = [
    ...[...(wish.downloaded ?? []), ...builds.flatMap((build) => downloads(cache, build))].filter(isProgram),
    ...allOnPath(commands, machine),
    ...places.filter(isProgram),
  ];
  const real = found.map((path) => fs.realpathSync(path));
  const distinct = found.filter((_, index) => real.indexOf(real[index]!) === index);
  const isUnwanted = (path: string): number =>
    Number(wish.headless !== undefined && isHeadlessShell(path) !== (wish.headless === 'shell'));
  if (distinct.length > 0) return distinct.sort((one, other) => isUnwanted(one) - isUnwanted(other));
  throw new UsageError(
    [
      `no ${wish.product === 'chrome' ? 'Chrome or Chromium' : 'Firefox'} was found. We looked at:`,
      '  - the option "browser.launch.executablePath" and PUPPETEER_EXECUTABLE_PATH, which are not set',
      `  - Puppeteer's cache, ${cache}`,
      `  - PATH, for ${commands.join(', ')}`,
      ...places.map((place) => `  - ${place}`),
      `Install one with "npx puppeteer browsers install ${wish.headless === true ? wish.product : builds[0]}" or your system's package manager.`,
      'A project that needs no browser sets "browser: false".',
    ].join('\n'),
  );
}
