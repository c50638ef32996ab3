import { dirname, join, resolve } from 'node:path';
import {
  UsageError,
  causeOf,
  isRecord,
  messageOf,
  parseJsonFile,
  resolveSettings,
  toArray,
  validateOptions,
  type BrowserOptions,
  type LimelightOptions,
  type ServerOptions,
  type Settings,
} from '@limelight/model';
import { defaultExport, fs, loadModule } from '@limelight/system';

interface PuppeteerServer {
  command: string;
  options?: { cwd?: string; env?: Record<string, string> };
  launchTimeout?: number;
  host?: string;
  port?: number;
  path?: string;
  protocol?: string;
  usedPortAction?: string;
}

/** The content of a `jest-puppeteer.config.js`. */
export interface PuppeteerConfig extends Pick<BrowserOptions, 'launch' | 'connect'> {
  server?: PuppeteerServer | PuppeteerServer[];
  browserContext?: 'default' | 'incognito';
  exitOnPageError?: boolean;
  runBeforeUnloadOnClose?: boolean;
}

const NAMES = [
  ...['js', 'cjs', 'mjs'].map((extension) => `jest-puppeteer.config.${extension}`),
  ...['', '.json', '.js', '.cjs'].map((extension) => `.jest-puppeteerrc${extension}`),
];

function findConfig(rootDir: string): string | undefined {
  const named = process.env.JEST_PUPPETEER_CONFIG;
  if (named && !fs.existsSync(named))
    throw new UsageError(`JEST_PUPPETEER_CONFIG names ${resolve(named)}, which does not exist.`);
  if (named) return resolve(named);
  // From the project up to the package that it is in.
  for (let folder = rootDir; ; folder = dirname(folder)) {
    const found = NAMES.map((name) => join(folder, name)).find((path) => fs.existsSync(path));
    if (found || fs.existsSync(join(folder, 'package.json')) || dirname(folder) === folder) return found;
  }
}

async function readConfig(path: string): Promise<PuppeteerConfig> {
  if (!/\.[cm]?js$/.test(path)) return parseJsonFile(fs.readFileSync(path), path) as PuppeteerConfig;
  try {
    const config: unknown = await defaultExport(await loadModule(path));
    if (!isRecord(config)) throw new Error('it must export an object, or a promise of one.');
    return config;
  } catch (error) {
    throw new UsageError(`could not load ${path}: ${messageOf(error)}`);
  }
}

function serverOf({
  command,
  options,
  launchTimeout,
  host,
  port,
  path = '',
  protocol,
  usedPortAction,
}: PuppeteerServer): ServerOptions {
  const scheme = protocol === 'http' || protocol === 'https' ? protocol : 'tcp';
  const address = `${scheme}://${host && host !== '0.0.0.0' ? host : 'localhost'}:${port}`;
  return {
    command,
    url: port ? address + (scheme === 'tcp' ? '' : `/${path.replace(/^\//, '')}`) : undefined,
    timeout: launchTimeout,
    // We never stop a process that we did not start, so "kill" and "ask" reuse it or refuse, as our default does.
    reuseExisting: { ignore: true, error: false }[usedPortAction ?? ''],
    cwd: options?.cwd ?? process.cwd(),
    env: options?.env,
  };
}

/**
 * Reads the project's jest-puppeteer config, if it has one, and changes `settings` to follow it wherever our own
 * `options` are silent.
 */
export async function adoptPuppeteerConfig(
  settings: Settings,
  options: LimelightOptions,
): Promise<PuppeteerConfig | undefined> {
  const path = settings.browser ? findConfig(settings.rootDir) : undefined;
  if (!path) return undefined;
  const config = await readConfig(path);
  const own = typeof options.browser === 'object' ? options.browser : {};
  const adopted: LimelightOptions = {
    isolation: options.isolation ?? 'file',
    server: options.server ?? toArray(config.server).map(serverOf),
    browser: { connect: config.connect, ...own, launch: { ...config.launch, ...own.launch } },
  };
  try {
    validateOptions(adopted);
  } catch (error) {
    throw new UsageError(`in ${path}, ${causeOf(error)}`);
  }
  const { isolation, server, browser } = resolveSettings(adopted, settings.rootDir, process.env);
  Object.assign(settings, { isolation, server, browser });
  return config;
}
