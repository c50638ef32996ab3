/* eslint-disable @typescript-eslint/no-namespace, @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unused-vars -- the forms that declaration merging requires */
import type { Browser, BrowserContext, Page } from 'puppeteer-core';
import type {} from 'expect';
import type { Allure, Attach, Extras, JestPuppeteer, ScreenshotMatchOptions } from '@limelight/model';
import type { ElementMatchers } from '@limelight/pages';

/** Our matchers. To have them under `@jest/globals` or `@types/jest`, import `jest-limelight/globals`. */
export interface LimelightMatchers extends ElementMatchers {
  /** Compares a page, element, widget or handle with its baseline in `__screenshots__`, beside the test file. */
  toMatchScreenshot(name: string, options?: ScreenshotMatchOptions): Promise<void>;
}

declare global {
  /** The worker's browser. */
  var browser: Browser;
  /** The browser context of `page`. */
  var context: BrowserContext;
  /** A page that belongs to the test, or to the `beforeAll`, that first touches it. */
  var page: Page;
  var allure: Allure;
  var extras: Extras;
  var attach: Attach;
  var jestPuppeteer: JestPuppeteer;

  namespace jest {
    interface Matchers<R, T = {}> extends LimelightMatchers {}
  }
}

declare module 'expect' {
  interface Matchers<R extends void | Promise<void>, T = unknown> extends LimelightMatchers {}
}
