import { basename, resolve } from 'node:path';
import type { Loaders, PublicExplorer } from 'cosmiconfig';
import {
  UsageError,
  causeOf,
  decodeText,
  isRecord,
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

/** jest-puppeteer's own global set-up has run, and so has started the config's servers. */
export const hasTheirSetUpRun = (): boolean => Boolean(process.env.PUPPETEER_WS_ENDPOINTS);

/** By a project's root. */
const found = new Map<string, Promise<string | null>>();

function explorer(loaders?: Loaders): PublicExplorer {
  const { cosmiconfig } = require('cosmiconfig') as typeof import('cosmiconfig');
  return cosmiconfig('jest-puppeteer', { searchStrategy: 'global', loaders });
}

async function search(rootDir: string): Promise<string | null> {
  const named = process.env.JEST_PUPPETEER_CONFIG;
  if (named && !fs.existsSync(named))
    throw new UsageError(`JEST_PUPPETEER_CONFIG names ${resolve(named)}, which does not exist.`);
  if (named) return resolve(named);
  // Only package.json needs reading to know that it has a config.
  const isThere = (path: string): unknown => (basename(path) === 'package.json' ? readJson(path) : {});
  const extensions = ['.js', '.cjs', '.mjs', '.ts', '.json', '.yaml', '.yml', 'noExt'];
  try {
    const finder = explorer(Object.fromEntries(extensions.map((extension) => [extension, isThere])));
    return ((await finder.search(rootDir)) ?? (await finder.search(process.cwd())))?.filepath ?? null;
  } catch (error) {
    throw new UsageError(`could not look for a jest-puppeteer config: ${causeOf(error)}`);
  }
}

/** The path of a project's jest-puppeteer config: from its root upwards, or else from the working directory. */
export function findPuppeteerConfig(rootDir: string): Promise<string | null> {
  if (!found.has(rootDir)) found.set(rootDir, search(rootDir));
  return found.get(rootDir)!;
}

const readJson = (path: string): unknown => parseJsonFile(fs.readFileSync(path), path);

async function readConfig(path: string): Promise<PuppeteerConfig> {
  const readYaml = (): unknown =>
    (require('js-yaml') as typeof import('js-yaml')).load(decodeText(fs.readFileSync(path), 'windows-1252'));
  const loaders = { '.json': readJson, '.yaml': readYaml, '.yml': readYaml, noExt: readYaml };
  try {
    const config: unknown = await (/\.[cm]?js$/.test(path)
      ? defaultExport(await loadModule(path))
      : (await explorer(loaders).load(path))?.config);
    if (!isRecord(config)) throw new Error('it must hold an object, or export a promise of one.');
    return config;
  } catch (error) {
    throw new UsageError(`could not load ${path}: ${causeOf(error)}`);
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
 * `options` are silent. `knownPath` is what another process found.
 */
export async function adoptPuppeteerConfig(
  settings: Settings,
  options: LimelightOptions,
  knownPath?: string | null,
): Promise<PuppeteerConfig | undefined> {
  const path = settings.browser && (knownPath === undefined ? await findPuppeteerConfig(settings.rootDir) : knownPath);
  if (!path) return undefined;
  const config = await readConfig(path);
  const own = typeof options.browser === 'object' ? options.browser : {};
  const adopted: LimelightOptions = {
    isolation: options.isolation ?? 'file',
    server: options.server ?? (hasTheirSetUpRun() ? [] : toArray(config.server).map(serverOf)),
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
