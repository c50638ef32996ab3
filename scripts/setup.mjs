// Installs what a fresh clone lacks, and says what it does. It uses nothing but Node, since nothing else is there yet.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, lstatSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = resolve(dirname(fileURLToPath(import.meta.url)), '..');

/** What the tests need beside a browser: a command, and its Debian package. */
const TOOLS = {
  java: 'default-jre-headless',
  ffprobe: 'ffmpeg',
  'firefox-esr': 'firefox-esr',
  chromium: 'chromium',
  git: 'git',
  ps: 'procps',
};

const say = (text) => console.log(`setup: ${text}`);
const isRoot = process.getuid?.() === 0;

function onPath(name) {
  return process.env.PATH.split(delimiter).some((folder) =>
    ['', '.exe'].some((extension) => existsSync(join(folder, name + extension))),
  );
}

export function run(command, args, options) {
  return spawnSync(command, args, { cwd: root, stdio: 'inherit', ...options }).status ?? 1;
}

export const node = (args, options) => run(process.execPath, args, options);

/** npm is a script, which Windows starts only through a shell. */
export function npm(args, options) {
  const cli = process.env.npm_execpath;
  return cli?.endsWith('npm-cli.js')
    ? node([cli, ...args], options)
    : run('npm', args, { shell: process.platform === 'win32', ...options });
}

function must(status, what) {
  if (status === 0) return;
  say(`could not ${what}.`);
  process.exit(1);
}

/** Installs a folder's dependencies, unless they are there from the same lock file. */
export function installDependencies(folder) {
  const cwd = join(root, folder);
  const stamp = join(cwd, 'node_modules', '.installed');
  const lock = createHash('sha256')
    .update(readFileSync(join(cwd, 'package-lock.json')))
    .digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === lock) return;
  say(`installing the dependencies in ${cwd}`);
  must(npm(['ci', '--ignore-scripts', '--no-audit', '--no-fund'], { cwd }), `install the dependencies in ${cwd}`);
  writeFileSync(stamp, lock);
}

function aptInstall(packages) {
  if (!onPath('apt-get') || !(isRoot || onPath('sudo'))) return false;
  say(`installing the system packages ${packages.join(', ')} with ${isRoot ? '' : 'sudo '}apt-get`);
  const apt = (...args) => {
    const command = ['env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq', ...args];
    const stdio = ['inherit', 'ignore', 'inherit'];
    return isRoot
      ? run(command[0], command.slice(1), { stdio })
      : run('sudo', process.stdin.isTTY ? command : ['-n', ...command], { stdio });
  };
  apt('update');
  return apt('install', '-y', '--no-install-recommends', ...packages) === 0;
}

function downloadBrowser() {
  const cache = process.env.PUPPETEER_CACHE_DIR ?? join(homedir(), '.cache', 'puppeteer');
  say(`downloading Chrome's headless shell into ${cache}`);
  return (
    npm(['exec', '--', 'browsers', 'install', 'chrome-headless-shell@stable', '--path', cache], {
      timeout: 300_000,
    }) === 0
  );
}

function installBrowser() {
  const doctor = (stdio) => node([join(root, 'dist/cli.cjs'), 'doctor'], { cwd: join(root, 'e2e/demo'), stdio });
  const fromDebian = () => aptInstall(['chromium-headless-shell', 'fonts-liberation']);
  // Root is mostly a container, which also lacks the libraries that a downloaded browser needs.
  for (const install of isRoot ? [fromDebian, downloadBrowser] : [downloadBrowser, fromDebian]) {
    if (doctor('ignore') === 0) return;
    install();
  }
  must(doctor('inherit'), 'install a browser');
}

/** Makes a folder see the repository as the installed package. */
export function linkPackage(folder) {
  const link = join(folder, 'node_modules', 'jest-limelight');
  mkdirSync(dirname(link), { recursive: true });
  if (!lstatSync(link, { throwIfNoEntry: false })) symlinkSync(root, link, 'junction');
}

export function setUp({ forTests = false } = {}) {
  installDependencies('.');
  must(node(['scripts/build.mjs']), 'build');
  linkPackage(join(root, 'e2e/demo'));
  installBrowser();
  if (!forTests) return;
  installDependencies('e2e');
  installDependencies('e2e/jest29');
  const missing = Object.keys(TOOLS).filter((name) => !onPath(name) && !onPath(name.replace('-esr', '')));
  if (missing.length === 0 || aptInstall(missing.map((name) => TOOLS[name]))) return;
  if (process.env.CI) must(1, `install ${missing.join(', ')}`);
  say(`the tests that need ${missing.join(', ')} are skipped until you install that.`);
}

if (resolve(process.argv[1]) === fileURLToPath(import.meta.url)) setUp({ forTests: true });
