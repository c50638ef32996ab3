import type { ConnectOptions, LaunchOptions, Permission, Viewport } from 'puppeteer-core';
import type { Label } from '../allure/allure';
import type { Category } from '../allure/categories';
import type { Pattern } from './patterns';
import type { ReportOptions } from './reportOptions';

/** When a kind of evidence is kept. */
export type EvidenceMode = 'on-failure' | 'on' | 'off';
export type ScreenshotMode = EvidenceMode | 'each-step';
export type VideoMode = EvidenceMode | 'on-retry';
export type TraceMode = EvidenceMode | 'on-retry';

/** How a fresh page starts: in the config, in the `browser` option of a test or block, and in `newPage`. */
export interface PageSettings {
  /** A name from Puppeteer's `KnownDevices`, such as `'iPhone 15'`. */
  device?: string;
  /** A file written by `saveStorageState`, to start from. `false` undoes the config's. */
  storageState?: string | false;
  viewport?: Viewport;
  /** Such as `'de-DE'`: for `navigator.language`, `Accept-Language`, dates and numbers. */
  locale?: string;
  /** Such as `'Europe/Berlin'`. */
  timezone?: string;
  colorScheme?: 'light' | 'dark';
  reducedMotion?: 'reduce' | 'no-preference';
  /** It also grants the permission. */
  geolocation?: { latitude: number; longitude: number; accuracy?: number };
  /** Granted to every site. */
  permissions?: readonly Permission[];
  offline?: boolean;
  /** Sent with every request. */
  headers?: Record<string, string>;
  httpCredentials?: { username: string; password: string };
  userAgent?: string;
}

/** Which browser to use, and how its pages start. */
export interface BrowserOptions extends PageSettings {
  /** Puppeteer's own launch options. */
  launch?: LaunchOptions;
  /** Puppeteer's own connect options. A browser we connect to is never closed. */
  connect?: ConnectOptions;
}

/** An app that is started once per run. */
export interface ServerOptions {
  /** A command line, or a program and its arguments, which needs no shell. */
  command: string | readonly string[];
  /** The run waits until this answers: `http:` or `https:` with a status below 500, or `tcp://host:port`. */
  url?: string;
  /** Milliseconds to wait for `url`. Default 60,000. */
  timeout?: number;
  /** Use a server that already answers at `url`. Default: true, except when `CI` is set. */
  reuseExisting?: boolean;
  cwd?: string;
  env?: Record<string, string | undefined>;
}

export interface ScreenshotOptions {
  mode?: ScreenshotMode;
  /** Capture the whole document rather than the viewport. */
  fullPage?: boolean;
}

export interface VideoOptions {
  mode?: VideoMode;
  /** The largest picture; pages are scaled down to fit. Default 800 × 800. */
  size?: { width: number; height: number };
  /** The most frames captured per second. Default 5. */
  fps?: number;
  /** How much of the end of a test is kept. Default 60. */
  maxSeconds?: number;
  format?: 'webm' | 'mp4';
  engine?: 'webcodecs' | 'trace' | 'puppeteer-screen-recorder';
}

export interface StepOptions {
  /** Record plain Puppeteer calls as steps. Default true. */
  auto?: boolean;
  /** `'en'` (default), `'ru'`, `'zh'`, `'de'`, `'es'`, or a language that `templates` adds. */
  language?: string;
  /** How much of an element's path a step names: itself, also its owner, or all of it (default). */
  detail?: 'name' | 'parent' | 'full';
  /** Wording by key, for every language; or, under a language's name, for that language. */
  templates?: Record<string, string | Record<string, string>>;
}

/** How page-object elements are found and waited for. */
export interface ElementOptions {
  /** Milliseconds that an action or a matcher waits. Default 5,000. */
  timeout?: number;
  /** The attribute behind `@name` selectors. Default `'data-testid'`. */
  testIdAttribute?: string;
}

/** `%s` stands for the value given to `allure.issue`, `allure.tms` or `allure.link`. */
export type LinkTemplate = string | ((value: string) => string);

/** Templates by link type, such as `issue` and `tms`. */
export type LinkTemplates = Record<string, { urlTemplate?: LinkTemplate; nameTemplate?: LinkTemplate }>;

/** Everything that `testEnvironmentOptions` and `createPreset` take. Paths resolve from Jest's `rootDir`. */
export interface LimelightOptions {
  /** `false` for a project with no browser. */
  browser?: BrowserOptions | boolean;
  /** What relative addresses resolve against, in `page.goto` too. */
  baseURL?: string;
  server?: ServerOptions | readonly ServerOptions[];
  /** `'test'` (default): a page belongs to the scope that first touches it. `'file'`: one page per file. */
  isolation?: 'test' | 'file';
  screenshot?: ScreenshotMode | ScreenshotOptions;
  video?: VideoMode | VideoOptions;
  /** The page as each step left it, to inspect in the report. */
  trace?: TraceMode;
  pageSource?: EvidenceMode;
  /** The browser's console and page errors, and the test's own console output. */
  console?: EvidenceMode;
  /** A HAR log of requests, without credentials. Only a failed one has the start of its body. */
  network?: EvidenceMode;
  steps?: StepOptions;
  /** Default `'allure-results'`. */
  resultsDir?: string;
  /** Before a run, remove the results that our own finished runs wrote. */
  clean?: boolean;
  links?: LinkTemplates;
  /** Rules tried before the built-in ones, or the path of a `categories.json`. */
  categories?: readonly Category[] | string;
  environmentInfo?: Record<string, string | number | boolean | undefined>;
  globalLabels?: readonly Label[] | Record<string, string | readonly string[]>;
  /** Error class names that count as failed rather than broken, subclasses included. */
  failErrors?: readonly string[];
  /** Patterns of names whose values are masked. Replaces the default list. */
  redact?: readonly Pattern[];
  /** Keep Jest's, Node's and our own frames in traces. */
  fullTrace?: boolean;
  elements?: ElementOptions;
  /** Runs only the tests whose tags match, such as `'smoke and not slow'`. */
  marks?: string;
  /** How many times a failed test is run again. */
  retries?: number;
  /** Milliseconds before each retry. */
  retryDelay?: number;
  /** After this many failed tests, across all workers, the rest are skipped. 0 means no limit. */
  maxFailures?: number;
  /** A module that exports the fixtures set up once per run, or once per worker. */
  runFixtures?: string;
  report?: ReportOptions | boolean;
}
