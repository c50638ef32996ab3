import type { Page } from 'puppeteer-core';
import type { ReportingApi, TestEndCallback } from './api';
import type { SaveOptions } from './helpers';

/** Where the sandbox finds the host object. */
export const HOST_KEY: symbol = Symbol.for('jest-limelight');

/** Raised whenever the sandbox side of one release cannot work with the environment of another. */
export const HOST_VERSION = 1;

/** All that code in a test file's sandbox can ask of the environment. */
export interface Host extends ReportingApi {
  version: number;
  onTestEnd(callback: TestEndCallback): void;
  saveStorageState(path?: string, from?: Page | SaveOptions): Promise<void>;
}
