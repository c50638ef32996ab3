// Runs inside each test file's sandbox. It holds no state and does no I/O: all of it is the environment's.
import type { Describe, LoadCases, Soft, Test } from '@limelight/fixtures';
import type { Allure, Attach, Extras, Helpers, Host } from '@limelight/model';
import type { PagesHost, Steps } from '@limelight/pages';
import { fromHost } from './host';

export { attachment, step } from './decorators';
export type {
  BuiltInFixtures,
  CaseOptions,
  DescribeOptions,
  FixtureFunction,
  FixtureOptions,
  Test,
  TestInfo,
  TestOptions,
} from '@limelight/fixtures';
export type {
  Allure,
  AttachOptions,
  Content,
  Download,
  Extras,
  LimelightOptions,
  Outcome,
  PageSettings,
  ScreenshotMatchOptions,
  StepHandle,
  TestEnd,
} from '@limelight/model';
export type { By, ElementList, Place, Selector, WaitOptions } from '@limelight/pages';

/** Steps, labels, links, parameters and attachments for the running test. */
export const allure: Allure = fromHost('allure');
/** pytest-html's extras. */
export const extras: Extras = fromHost('extras');
/** Attaches content to the current step, hook or test. */
export const attach: Attach = fromHost('attach');
/** Returns the value, and masks it in the text of this test file's results. */
export const secret: Host['secret'] = fromHost('secret');
/** Calls back after each test, while its page is still open, to add extras and columns. */
export const onTestEnd: Host['onTestEnd'] = fromHost('onTestEnd');
/** Saves the page's cookies and storage: to `path`, or to the file that `browser.storageState` names. */
export const saveStorageState: Host['saveStorageState'] = fromHost('saveStorageState');

/** Fakes, replays and waits for the requests of the test's pages. */
export const network: Helpers['network'] = fromHost('network');
/** Calls an API, against `baseURL` and with the cookies of the test's page. */
export const request: Helpers['request'] = fromHost('request');
/** Tries a block again until it passes, as one step. */
export const eventually: Helpers['eventually'] = fromHost('eventually');
/** A page in a browser context of its own, for a second user. */
export const newPage: Helpers['newPage'] = fromHost('newPage');
/** Runs an action, and waits for the file that it downloads. */
export const download: Helpers['download'] = fromHost('download');
/** Controls the time of the test's pages. */
export const clock: Helpers['clock'] = fromHost('clock');
/** Waits for Enter in the terminal, with the test's timeout stopped. */
export const pause: Helpers['pause'] = fromHost('pause');

/** Jest's `test`, with fixtures and marks. */
export const test: Test = fromHost('test');
/** Jest's `describe`, with marks. */
export const describe: Describe = fromHost('describe');
/** Runs a check. If it fails, the test goes on, and fails at its end. */
export const soft: Soft = fromHost('soft');
/** Reads test cases from a CSV, TSV, JSON, YAML, XML or xlsx file, whose path resolves from the calling file. */
export const loadCases: LoadCases = fromHost('loadCases');

/** The base class of pages. */
export const PageObject: PagesHost['PageObject'] = fromHost('PageObject');
export type PageObject = InstanceType<PagesHost['PageObject']>;
/** The base class of parts of pages. */
export const Widget: PagesHost['Widget'] = fromHost('Widget');
export type Widget = InstanceType<PagesHost['Widget']>;
/** An element, and the base class of your own kinds of element. */
export const PageElement: PagesHost['PageElement'] = fromHost('PageElement');
export type PageElement = InstanceType<PagesHost['PageElement']>;
/** An element of the current page, without a class. */
export const $: PagesHost['$'] = fromHost('$');
/** A list on the current page, without a class. */
export const $$: PagesHost['$$'] = fromHost('$$');
/** Finds elements as a person does: by role, label, placeholder, text, alt text, title or test id. */
export const by: PagesHost['by'] = fromHost('by');
/** Changes how automatic steps are written. */
export const steps: Steps = fromHost('steps');
