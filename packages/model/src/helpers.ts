import type { HTTPResponse, Page } from 'puppeteer-core';
import type { PageSettings } from './options/options';

/** A request that a route sees. Its methods are named as Puppeteer's. */
export interface RoutedRequest {
  url(): string;
  method(): string;
  /** With names in lower case. */
  headers(): Record<string, string>;
  postData(): string | undefined;
  resourceType(): string;
}

/** An answer to give in place of the server's. It has at most one of `json`, `body` and `path`. */
export interface FakeResponse {
  /** Default 200. */
  status?: number;
  headers?: Record<string, string>;
  json?: unknown;
  body?: string | Uint8Array;
  /** A file, from Jest's `rootDir`. */
  path?: string;
  /** Milliseconds to wait first. With nothing else, the server then answers. */
  delay?: number;
}

export type RouteAnswer = FakeResponse | 'abort';

/** A glob, in which `*` stops at a slash and `**` does not; a RegExp; or a test. */
export type UrlMatch<Subject> = string | RegExp | ((subject: Subject) => boolean | Promise<boolean>);

export interface ReplayOptions {
  /** Which requests it is for. By default, all. */
  url?: UrlMatch<RoutedRequest>;
  /** `true` records the file anew. `'missing'` adds the requests that it lacks. */
  update?: boolean | 'missing';
  /** What becomes of a request that has no entry. Default `'abort'`, with a warning. */
  notFound?: 'abort' | 'fallback';
}

/** Routes last as long as the test or block that made them, and cover its frames, popups and other pages. */
export interface Network {
  /** Answers matching requests. The latest route is asked first; a function that gives `undefined` passes to the next. */
  route(
    url: UrlMatch<RoutedRequest>,
    answer: RouteAnswer | ((request: RoutedRequest) => RouteAnswer | void | Promise<RouteAnswer | void>),
  ): Promise<void>;
  /** Begins to listen, runs `trigger`, and resolves to the first response that matches. */
  waitFor(url: UrlMatch<HTTPResponse>, trigger?: () => unknown, options?: { timeout?: number }): Promise<HTTPResponse>;
  /** Answers from a HAR file, whose path resolves from Jest's `rootDir`. */
  replay(path: string, options?: ReplayOptions): Promise<void>;
}

type Field = string | number | boolean;

/** It has at most one of `json`, `form`, `multipart` and `body`. */
export interface RequestOptions {
  headers?: Record<string, string>;
  query?: Record<string, Field | Field[] | undefined>;
  json?: unknown;
  form?: Record<string, Field | Field[] | undefined>;
  /** A file is a `Blob`, a `File`, or its path from Jest's `rootDir`. */
  multipart?: Record<string, Field | Blob | { path: string; name?: string; type?: string }>;
  body?: string | Uint8Array | Blob | FormData | URLSearchParams;
  /** Default `'follow'`. */
  redirect?: 'follow' | 'manual';
  /** Milliseconds to wait for the answer to begin. Default 30,000. */
  timeout?: number;
}

/** Calls an API, against `baseURL` and with the cookies of the test's page. No status is an error. */
export interface ApiRequest {
  get(url: string, options?: RequestOptions): Promise<Response>;
  post(url: string, options?: RequestOptions): Promise<Response>;
  put(url: string, options?: RequestOptions): Promise<Response>;
  patch(url: string, options?: RequestOptions): Promise<Response>;
  delete(url: string, options?: RequestOptions): Promise<Response>;
  fetch(url: string, options?: RequestOptions & { method?: string }): Promise<Response>;
}

/** A file that a page downloaded. It is removed when its test or block ends. */
export interface Download {
  name: string;
  path: string;
  text(): Promise<string>;
  bytes(): Promise<Buffer>;
}

/** The time of the test's pages. Once installed, it stands still until it is moved. */
export interface Clock {
  /** By default, at the present time. */
  install(time?: string | number | Date): Promise<void>;
  /** Moves on by some milliseconds, and runs the timers that fall due. */
  advance(ms: number): Promise<void>;
  /** Jumps to a time, and runs no timer. */
  set(time: string | number | Date): Promise<void>;
}

/** What a suite needs around the page. */
export interface Helpers {
  network: Network;
  request: ApiRequest;
  clock: Clock;
  /** Tries `block` again until it neither throws nor gives `false`, as one step. `timeout` is by default `elements.timeout`. */
  eventually<T>(block: () => T | Promise<T>, options?: { timeout?: number; interval?: number }): Promise<T>;
  /** A page in a browser context of its own, for a second user. It closes with its test or block. */
  newPage(settings?: PageSettings): Promise<Page>;
  /** Runs `trigger`, and waits for the file that it downloads. */
  download(trigger: () => unknown, options?: { timeout?: number }): Promise<Download>;
  /** Waits for Enter in the terminal, with the test's timeout stopped. On CI, or with no terminal, it only warns. */
  pause(): Promise<void>;
}

/** What `saveStorageState` saves beside cookies and local storage, and of which page. */
export interface SaveOptions {
  page?: Page;
  sessionStorage?: boolean;
  indexedDB?: boolean;
}
