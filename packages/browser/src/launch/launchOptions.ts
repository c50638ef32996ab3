import type { ConnectOptions, LaunchOptions } from 'puppeteer-core';
import type { BrowserOptions } from '@limelight/model';

/** The launch options that describe the connection, and so also hold for a browser that is already running. */
const OF_CONNECTION = [
  'acceptInsecureCerts',
  'allowlist',
  'blocklist',
  'defaultViewport',
  'downloadBehavior',
  'handleDevToolsAsPage',
  'issuesEnabled',
  'networkEnabled',
  'protocol',
  'protocolTimeout',
  'slowMo',
  'targetFilter',
];

export function valueOfFlag(args: readonly string[] | undefined, flag: string): string | undefined {
  return args?.findLast((arg) => arg.startsWith(`${flag}=`))?.slice(flag.length + 1);
}

/** A suite may come from a Puppeteer that is older than the one that we run it with. */
function withTodaysNames<Options extends LaunchOptions>(options: Options): Options {
  const { ignoreHTTPSErrors, product, ...rest } = options as Options & {
    ignoreHTTPSErrors?: boolean;
    product?: string;
  };
  return {
    ...(ignoreHTTPSErrors && { acceptInsecureCerts: true }),
    ...(product && { browser: product }),
    ...rest,
    ...((options.headless as unknown) === 'new' && { headless: true }),
  } as Options;
}

export const launchOptionsOf = ({ launch = {} }: BrowserOptions): LaunchOptions => withTodaysNames(launch);

export function connectOptionsOf(options: BrowserOptions): ConnectOptions {
  const shared = Object.entries(launchOptionsOf(options)).filter(([name]) => OF_CONNECTION.includes(name));
  return { ...Object.fromEntries(shared), ...withTodaysNames(options.connect ?? {}) };
}

export function hasExtensions({ enableExtensions, args }: LaunchOptions): boolean {
  const isOn = Array.isArray(enableExtensions) ? enableExtensions.length > 0 : enableExtensions;
  return Boolean(isOn) || valueOfFlag(args, '--load-extension') !== undefined;
}

export function profileOf({ userDataDir, args }: LaunchOptions): string | undefined {
  return userDataDir ?? valueOfFlag(args, '--user-data-dir');
}

/** A profile and extensions exist only in the browser's default context. */
export function needsDefaultContext({ launch = {}, connect }: BrowserOptions): boolean {
  return !connect && (profileOf(launch) !== undefined || hasExtensions(launch));
}

/** The launch options that have no effect, since `connect` is set. */
export function unusedLaunchOptions(options: BrowserOptions): string[] {
  return Object.entries(options.connect ? launchOptionsOf(options) : {})
    .filter(([name, value]) => value !== undefined && !OF_CONNECTION.includes(name))
    .map(([name]) => name);
}
