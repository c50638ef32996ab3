// Runs inside each test file's sandbox. It holds no state and does no I/O: all of it is the environment's.
import type * as Fixtures from '@limelight/fixtures';
import type * as Model from '@limelight/model';
import type * as Pages from '@limelight/pages';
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
  Extras,
  LimelightOptions,
  Outcome,
  ScreenshotMatchOptions,
  StepHandle,
  TestEnd,
} from '@limelight/model';
export type { ElementList, Place, WaitOptions } from '@limelight/pages';

/** Steps, labels, links, parameters and attachments for the running test. */
export const allure: Model.Allure = fromHost('allure');
/** pytest-html's extras. */
export const extras: Model.Extras = fromHost('extras');
/** Attaches content to the current step, hook or test. */
export const attach: Model.Attach = fromHost('attach');
/** Returns the value, and masks it in the text of this test file's results. */
export const secret: Model.Host['secret'] = fromHost('secret');
/** Calls back after each test, while its page is still open, to add extras and columns. */
export const onTestEnd: Model.Host['onTestEnd'] = fromHost('onTestEnd');
/** Saves the page's cookies and local storage: to `path`, or to the file that `browser.storageState` names. */
export const saveStorageState: Model.Host['saveStorageState'] = fromHost('saveStorageState');

/** Jest's `test`, with fixtures and marks. */
export const test: Fixtures.Test = fromHost('test');
/** Jest's `describe`, with marks. */
export const describe: Fixtures.Describe = fromHost('describe');
/** Runs a check. If it fails, the test goes on, and fails at its end. */
export const soft: Fixtures.Soft = fromHost('soft');
/** Reads test cases from a CSV, TSV, JSON, YAML, XML or xlsx file, whose path resolves from the calling file. */
export const loadCases: Fixtures.LoadCases = fromHost('loadCases');

/** The base class of pages. */
export const PageObject: Pages.PagesHost['PageObject'] = fromHost('PageObject');
export type PageObject = Pages.PageObject;
/** The base class of parts of pages. */
export const Widget: Pages.PagesHost['Widget'] = fromHost('Widget');
export type Widget = Pages.Widget;
/** An element, and the base class of your own kinds of element. */
export const PageElement: Pages.PagesHost['PageElement'] = fromHost('PageElement');
export type PageElement = Pages.PageElement;
/** An element of the current page, without a class. */
export const $: Pages.PagesHost['$'] = fromHost('$');
/** A list on the current page, without a class. */
export const $$: Pages.PagesHost['$$'] = fromHost('$$');
/** Changes how automatic steps are written. */
export const steps: Pages.Steps = fromHost('steps');
