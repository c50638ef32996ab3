import type { Page } from 'puppeteer-core';
import type { CellValue, Label, Link, Parameter, ParameterMode, StatusDetails } from './allure/allure';
import type { Outcome, Status } from './allure/outcomes';

/** A string or bytes is always the content itself. A file is `{ path }`, and `{ url }` is a link that is never fetched. */
export type Content = string | Uint8Array | ArrayBuffer | { path: string } | { base64: string } | { url: string };

/** Content, or a promise of it. The test's end waits up to five seconds for one that was not awaited. */
type Coming<T> = T | PromiseLike<T>;

export interface AttachOptions {
  /** A content type, such as `'text/csv'`. By default it is told from the extension or the content. */
  type?: string;
  extension?: string;
}

/** Attaches content to the current step, hook or test. */
export type Attach = (content: Coming<Content>, name?: string, options?: AttachOptions) => void;

/** pytest-html's extras. Each lands on the current step, hook or test. */
export interface Extras {
  text(content: Coming<Content>, name?: string): void;
  /** Any value; cycles and BigInts are fine. A string is taken to be JSON already. */
  json(value: unknown, name?: string): void;
  /** Shown without running its scripts. */
  html(content: Coming<Content>, name?: string): void;
  /** A link in the Links column. */
  url(url: string, name?: string): void;
  /** An image whose type is told from its content or extension. */
  image(content: Coming<Content>, name?: string): void;
  png(content: Coming<Content>, name?: string): void;
  jpg(content: Coming<Content>, name?: string): void;
  svg(content: Coming<Content>, name?: string): void;
  video(content: Coming<Content>, name?: string): void;
  file(content: Coming<Content>, name?: string, options?: AttachOptions): void;
  /** A cell of this test's row in the summary table. */
  column(title: string, value: CellValue): void;
}

/** Changes a step while it runs. */
export interface StepContext<Done = Promise<void>> {
  displayName(name: string): Done;
  parameter(name: string, value: unknown, mode?: ParameterMode): Done;
}

/** A step that stays open until `end` is called. */
export interface StepHandle extends StepContext<void> {
  /** Runs `body` with this step as the current one. */
  run<T>(body: () => T): T;
  /** Ends the step: as passed, with a status, or with an error. */
  end(result?: `${Status}` | Error): void;
}

/** The content type, or the options, of the `allure-js-commons` facade. */
export type FacadeAttachmentOptions =
  string | { contentType: string; encoding?: BufferEncoding; fileExtension?: string };

type Image = Exclude<Content, string | { url: string }>;

/** The calls that `allure` and `allure.sync` share. All take effect at once, awaited or not. */
export interface AllureCalls<Done> {
  label(name: string, value: string): Done;
  labels(...labels: Label[]): Done;
  link(url: string, name?: string, type?: string): Done;
  links(...links: Link[]): Done;
  issue(url: string, name?: string): Done;
  tms(url: string, name?: string): Done;
  allureId(value: string): Done;
  epic(name: string): Done;
  feature(name: string): Done;
  story(name: string): Done;
  parentSuite(name: string): Done;
  suite(name: string): Done;
  subSuite(name: string): Done;
  owner(name: string): Done;
  severity(name: string): Done;
  layer(name: string): Done;
  tag(name: string): Done;
  tags(...names: string[]): Done;
  parameter(name: string, value: unknown, options?: Pick<Parameter, 'mode' | 'excluded'>): Done;
  description(markdown: string): Done;
  descriptionHtml(html: string): Done;
  precondition(markdown: string): Done;
  preconditionHtml(html: string): Done;
  expectedResult(markdown: string): Done;
  expectedResultHtml(html: string): Done;
  /** Renames the test or, inside a hook, the hook. */
  displayName(name: string): Done;
  historyId(value: string): Done;
  testCaseId(value: string): Done;
  /** Marks the test as unreliable. No mark changes a verdict. */
  flaky(): Done;
  /** Marks the test's failure as a known one. */
  known(): Done;
  /** Marks the test as left out of Allure's statistics. */
  muted(): Done;
  attachment(name: string, content: Coming<string | Uint8Array>, options: FacadeAttachmentOptions): Done;
  attachmentPath(name: string, path: string, options: FacadeAttachmentOptions): Done;
  /** Attaches a Playwright trace file. */
  attachTrace(name: string, path: string): Done;
  /** Attaches PNG images as an Allure screen diff. */
  screenDiff(name: string, images: { expected: Image; actual: Image; diff?: Image }): Done;
  globalAttachment(name: string, content: Coming<string | Uint8Array>, options: FacadeAttachmentOptions): Done;
  globalAttachmentPath(name: string, path: string, options: FacadeAttachmentOptions): Done;
  /** Records an error that belongs to the run rather than to a test. */
  globalError(...args: [details: Error | StatusDetails] | [status: string, details?: Error | StatusDetails]): Done;
  metric(key: string, value: number | string): Done;
  /** Records a step that has no body. */
  logStep(name: string, status?: `${Status}`, error?: Error): Done;
}

/** `allure.sync`: the same calls, returning values rather than promises. */
export interface SyncAllure extends AllureCalls<void> {
  step<T>(name: string, body: (step: StepContext<void>) => T): T;
}

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the only constraint that every function meets
export type AnyFunction = (this: any, ...args: any[]) => any;

/** The enums and constants of `allure-js-commons`, which allure-jest's global has too. */
export type AllureConstants = Pick<
  typeof import('allure-js-commons'),
  | 'ContentType'
  | 'LabelName'
  | 'LinkType'
  | 'Severity'
  | 'Stage'
  | 'Status'
  | 'StatusByPriority'
  | 'WellKnownParameters'
  | `ALLURE_HTTP_${'EXCHANGE_CONTENT_TYPE' | 'EXCHANGE_FILE_EXTENSION' | 'EXCHANGE_SCHEMA_VERSION' | 'REDACTED_VALUE'}`
>;

/** The Allure API: every function of the `allure-js-commons` facade, and more. */
export interface Allure extends AllureCalls<Promise<void>>, AllureConstants {
  sync: SyncAllure;
  /** Runs `body` at once as a step. */
  step<T = void>(name: string, body: (step: StepContext) => T | PromiseLike<T>): Promise<T>;
  /** Opens a step that you end later. */
  startStep(name: string): StepHandle;
  /** Makes each call of `fn` a step. `{0}` and `{0.name}` in the title stand for arguments and their fields. */
  wrapStep<F extends AnyFunction>(title: string, fn: F): F;
  /** Attaches what each call of `fn` returns. The name takes arguments as in `wrapStep`. */
  wrapAttachment<F extends AnyFunction>(name: string, fn: F, options?: AttachOptions): F;
  /** Names a hook: `beforeEach(allure.hook('Sign in', async () => {}))`. */
  hook<F extends AnyFunction>(name: string, fn: F): F;
  /** Runs `body` at once and shows it among the test's set-up fixtures. */
  setUp<T>(name: string, body: () => T): T;
  /** Runs `body` at once and shows it among the test's tear-down fixtures. */
  tearDown<T>(name: string, body: () => T): T;
  /** Ties an event callback to the current step, hook or test. */
  bind<F extends AnyFunction>(fn: F): F;
}

/** What an `onTestEnd` callback is told. */
export interface TestEnd {
  title: string;
  outcome: Outcome;
  /** The test's page, still open; `undefined` when it used none. */
  page: Page | undefined;
  extras: Extras;
  attach: Attach;
}

export type TestEndCallback = (test: TestEnd) => unknown;

/** Everything that records into results. */
export interface ReportingApi {
  allure: Allure;
  extras: Extras;
  attach: Attach;
  secret<T extends string | undefined>(value: T): T;
}

/** Options of `toMatchScreenshot`. */
export interface ScreenshotMatchOptions {
  /** How far apart two colours may be and still count as the same, from 0 to 1. Default 0.2. */
  threshold?: number;
  /** How many pixels may differ. Default 0. */
  maxDiffPixels?: number;
  /** What share of the pixels may differ, from 0 to 1. Default 0. */
  maxDiffRatio?: number;
  /** Elements to paint over, such as a clock: selectors, `by` values, elements, widgets, lists or handles. */
  mask?: readonly (string | object)[];
  fullPage?: boolean;
}

/** jest-puppeteer's helpers, under their own names. */
export interface JestPuppeteer {
  /** Replaces `page` with a fresh one. */
  resetPage(): Promise<void>;
  /** Replaces the browser, and `page` with it. */
  resetBrowser(): Promise<void>;
  /** Pauses the test until Enter is pressed. */
  debug(): Promise<void>;
}
