import { resolve } from 'node:path';
import type { Label } from '../allure/allure';
import type { Category } from '../allure/categories';
import { toArray } from '../values';
import type * as Options from './options';
import type { Pattern } from './patterns';
import type { ReportOptions } from './reportOptions';
import { applyVariables, type Variables } from './variables';

/** The options with variables applied, defaults filled in, short forms expanded and paths made absolute. */
export interface Settings {
  rootDir: string;
  browser: Options.BrowserOptions | false;
  baseURL: string | undefined;
  server: Options.ServerOptions[];
  isolation: 'test' | 'file';
  screenshot: Required<Options.ScreenshotOptions>;
  video: Required<Options.VideoOptions>;
  trace: Options.TraceMode;
  pageSource: Options.EvidenceMode;
  console: Options.EvidenceMode;
  network: Options.EvidenceMode;
  steps: Required<Options.StepOptions>;
  resultsDir: string;
  clean: boolean;
  links: Options.LinkTemplates;
  categories: readonly Category[] | string;
  environmentInfo: NonNullable<Options.LimelightOptions['environmentInfo']>;
  globalLabels: Label[];
  failErrors: readonly string[];
  redact: readonly Pattern[];
  fullTrace: boolean;
  elements: Required<Options.ElementOptions>;
  marks: string | undefined;
  retries: number;
  retryDelay: number;
  maxFailures: number;
  runFixtures: string | undefined;
  report: ReportOptions | false;
}

export const DEFAULT_REDACT: readonly Pattern[] = ['password', 'token', 'secret', 'authorization', 'cookie'];
export const DEFAULT_RESULTS_DIR = 'allure-results';
export const DEFAULT_REPORT_FILE = 'limelight-report/index.html';

/** Jest's own 5 s is less than a browser needs, and would hide our more helpful timeouts. */
export const BROWSER_TEST_TIMEOUT = 30_000;

/** Resolves a user's path from `rootDir`, which it may also spell as Jest's `<rootDir>`. */
export function fromRoot(rootDir: string, path: string): string {
  return resolve(rootDir, path.replace(/^<rootDir>/, '.'));
}

function withDefaults<T extends object>(defaults: Required<T>, given: T | string | undefined): Required<T> {
  const values = Object.entries(typeof given === 'string' ? { mode: given } : (given ?? {}));
  return { ...defaults, ...Object.fromEntries(values.filter(([, value]) => value !== undefined)) };
}

function labelsOf(given: Options.LimelightOptions['globalLabels'] = []): Label[] {
  if (Array.isArray(given)) return given as Label[];
  return Object.entries(given as Record<string, string | string[]>).flatMap(([name, values]) =>
    toArray(values).map((value) => ({ name, value })),
  );
}

/** Turns validated options into settings. */
export function resolveSettings(given: Options.LimelightOptions, rootDir: string, variables: Variables): Settings {
  const options = applyVariables(given, variables);
  return {
    rootDir,
    browser: options.browser === true ? {} : (options.browser ?? {}),
    baseURL: options.baseURL,
    server: toArray(options.server),
    isolation: options.isolation ?? 'test',
    screenshot: withDefaults<Options.ScreenshotOptions>({ mode: 'on-failure', fullPage: false }, options.screenshot),
    video: withDefaults<Options.VideoOptions>(
      {
        mode: 'on-failure',
        size: { width: 800, height: 800 },
        fps: 5,
        maxSeconds: 60,
        format: 'webm',
        engine: 'webcodecs',
      },
      options.video,
    ),
    trace: options.trace ?? 'on-failure',
    pageSource: options.pageSource ?? 'on-failure',
    console: options.console ?? 'on-failure',
    network: options.network ?? 'on-failure',
    steps: withDefaults<Options.StepOptions>(
      { auto: true, language: 'en', detail: 'full', templates: {} },
      options.steps,
    ),
    resultsDir: fromRoot(rootDir, options.resultsDir ?? DEFAULT_RESULTS_DIR),
    clean: options.clean ?? false,
    links: options.links ?? {},
    categories: options.categories ?? [],
    environmentInfo: options.environmentInfo ?? {},
    globalLabels: labelsOf(options.globalLabels),
    failErrors: options.failErrors ?? [],
    redact: options.redact ?? DEFAULT_REDACT,
    fullTrace: options.fullTrace ?? false,
    elements: withDefaults<Options.ElementOptions>(
      { timeout: 5_000, testIdAttribute: 'data-testid' },
      options.elements,
    ),
    marks: options.marks?.trim() || undefined,
    retries: options.retries ?? 0,
    retryDelay: options.retryDelay ?? 0,
    maxFailures: options.maxFailures ?? 0,
    runFixtures: options.runFixtures && fromRoot(rootDir, options.runFixtures),
    report: options.report === true ? {} : (options.report ?? {}),
  };
}

/** Whether evidence in this mode is kept for an attempt. */
export function keeps(mode: Options.ScreenshotMode | Options.VideoMode, failed: boolean): boolean {
  return mode !== 'off' && (failed || mode !== 'on-failure');
}
