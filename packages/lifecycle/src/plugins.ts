import type { Browser, BrowserContext, ElementHandle, Page } from 'puppeteer-core';
import type { AnyFunction, Helpers, Metadata, Outcome, PageSettings, ReportingApi } from '@limelight/model';
import type { Session } from '@limelight/session';
import type { Recorder } from './recorder';
import type { Block, ExpectedFailure, Owner, Scope } from './scope';

export type Work = Promise<void> | undefined;

/** An error in a tear-down, with that tear-down's name and scope. */
export interface Fault {
  error: unknown;
  name: string;
  scope: Scope;
}

/** Something that works alongside the tests of one file, such as the browser. A throw becomes a warning. */
export interface Participant {
  /** Before each hook and test body. */
  prepare?(owner: Owner): Work;
  /** At the moment of a failure. `scope` is the step, hook or test that it came from. */
  failed?(scope: Scope, failure: { error: unknown; soft: boolean }): Work;
  /** After the last `afterEach` or `afterAll`, before the verdict. What it passes to `fail` fails the test or file. */
  tearDown?(owner: Owner, outcome: Outcome, fail: (fault: Fault) => Promise<void>): Work;
  /** When the outcome of an attempt, or of a `beforeAll` or `afterAll` hook, is known. */
  ended?(scope: Scope, failed: boolean): Work;
  blockEnded?(block: Block): Work;
  close?(): Work;
}

/** What a test or describe block is declared with, beyond what Jest takes. */
export interface DeclaredOptions {
  meta?: Metadata;
  /** The reason to skip it. */
  skip?: string;
  xfail?: ExpectedFailure;
  retries?: number;
  retryDelay?: number;
  serial?: boolean;
  timeout?: number;
  params?: Record<string, number>;
  /** Not handed down: each test and block has only its own. */
  browser?: PageSettings;
}

/** The browser as the running code sees it. Each call is a touch, in the sense of the page ownership rule. */
export interface PageAccess {
  browser(): Browser;
  context(): BrowserContext;
  page(): Page;
  /** The page that the running code already has, without claiming one. */
  ownedPage(): Page | undefined;
  /** Makes `page` the current one for the running test, or for the block of the running hook. */
  usePage(page: Page): void;
  /** A page in a context of its own, which closes with the running test or block. */
  newPage(settings: PageSettings): Promise<Page>;
  /** The open pages that an owner has used, or been lent. */
  pagesOf(owner: Owner): Page[];
  /** Calls back when a test or hook first uses a page. Steps on that page wait for the work that it returns. */
  onUse(listener: (page: Page, owner: Owner) => Work): void;
  /** Calls a method of the browser context of each page that the owner, or a test in it, has or gets. */
  share(owner: Owner, call: [method: string, args: unknown[]]): Promise<void>;
}

/** Jest's own functions for one file, whether or not they are injected as globals. */
export type JestGlobals = Record<
  'test' | 'describe' | 'beforeAll' | 'beforeEach' | 'afterEach' | 'afterAll',
  AnyFunction
> & {
  expect: { extend(matchers: object): void; getState(): object; setState(state: object): void };
};

/** What the environment offers to the packages that are plugged into it. */
export interface TestFileContext {
  readonly recorder: Recorder;
  readonly api: ReportingApi;
  readonly session: Session;
  readonly testPath: string;
  readonly pages: PageAccess;
  /** The sandbox's global object. */
  readonly global: typeof globalThis;
  /** The ids of the file and the describe blocks that are being declared, outermost first. */
  readonly declaringPath: number[];
  /** Absent in `setupFiles`, which run before Jest has made them. */
  readonly jest: JestGlobals | undefined;
  /**
   * Set by the package that has page objects. Gives the handles of one of its elements, which is waited for, or of all
   * that there are now; and nothing for what is not its own. `page` is where a bare `by` is looked for.
   */
  handlesOf?(subject: unknown, count: 'one' | 'all', page?: Page): Promise<ElementHandle[]> | undefined;
  /** Set by the package that has them, for the built-in fixtures of the same names. */
  helpers?: Helpers;
  /** Tells the participants of a failure that does not stop the test. */
  failedSoftly(scope: Scope, error: unknown): Work;
  /**
   * Runs `declare`, and gives `traits` to the test, block or hook that it declares. Jest's errors about it then point
   * at the caller of `entry`.
   */
  declare(declaredOptions: DeclaredOptions, entry: AnyFunction, declare: () => void): void;
}

/** What a plugged-in package adds to one test file. */
export interface Plugged {
  participant?: Participant;
  /** Members of the host object. */
  host?: object;
  /** Called once Jest's functions exist. */
  install?(jest: JestGlobals): void;
}

export type Plugin = (testFile: TestFileContext) => Plugged;
