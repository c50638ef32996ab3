import type { EnvironmentContext, JestEnvironmentConfig } from '@jest/environment';
import { browserFor, jestPuppeteerOf, saverFor, screenshotMatcher } from '@limelight/browser';
import {
  Recorder,
  allArrived,
  createApi,
  offTheClock,
  type DeclaredOptions,
  type JestGlobals,
  type PageAccess,
  type Participant,
  type Plugged,
  type Plugin,
  type Scope,
  type TestFileContext,
  type Work,
} from '@limelight/lifecycle';
import {
  BROWSER_TEST_TIMEOUT,
  HOST_KEY,
  HOST_VERSION,
  type AnyFunction,
  type Host,
  type ReportingApi,
  type Settings,
} from '@limelight/model';
import {
  adoptPuppeteerConfig,
  fileEventOf,
  readRunFacts,
  twinLabel,
  type PuppeteerConfig,
  type RunFacts,
  type Session,
} from '@limelight/session';
import type { Event, State } from './circus';
import { Declarations } from './declare/declarations';
import { FileResults } from './fileResults';
import { defineBrowserGlobals, defineValue, noPages } from './globals';
import { Execution } from './run/execution';
import { releaseJestStorage } from './run/jestStorage';
import { lendTimers } from './run/jestTimers';
import { inTurn, warnOfFault } from './run/participants';
import { TestEndCallbacks } from './testEnd';
import { captureTestOutput } from './testOutput';

/** All that we do for one test file. */
export class TestFile implements TestFileContext {
  readonly recorder: Recorder;
  readonly api: ReportingApi;
  readonly session: Session;
  readonly testPath: string;
  pages: PageAccess;
  jest: JestGlobals | undefined;
  readonly #results: FileResults;
  readonly #declarations: Declarations;
  readonly #execution: Execution;
  readonly #participants: Participant[] = [];
  readonly #plugged: Plugged[];
  readonly #facts: RunFacts;
  readonly #twin: string | undefined;
  #browser: ReturnType<typeof browserFor>['browser'] | undefined;
  #ending: Promise<void> | undefined;
  #takeTimersBack: (() => void) | undefined;

  constructor(
    private readonly config: JestEnvironmentConfig,
    context: EnvironmentContext,
    settings: Settings,
    readonly global: typeof globalThis,
    plugins: Plugin[],
  ) {
    const { globalConfig, projectConfig } = config;
    const testPath = (this.testPath = context.testPath);
    this.#results = new FileResults(settings, globalConfig, projectConfig.id, testPath);
    const session = (this.session = this.#results.session);
    const recorder = (this.recorder = new Recorder(this.#results.journal, settings, this.#results.workDir, testPath));
    this.#facts = readRunFacts(session);
    this.#twin = twinLabel(this.#facts.projects, projectConfig, testPath);
    const file = fileEventOf(settings, {
      testPath,
      session,
      project: projectConfig.displayName?.name,
      twin: this.#twin,
    });
    recorder.emit(file);

    const { api, facadeRuntime } = createApi(recorder);
    const callbacks = new TestEndCallbacks(this);
    this.api = api;
    this.pages = noPages(
      settings.browser
        ? 'the browser is not ready in "setupFiles". Use "setupFilesAfterEnv".'
        : 'there is no page, since the option "browser" is false for this file.',
    );
    const declarations = (this.#declarations = new Declarations(recorder, testPath, global.Error));
    const testEnded = callbacks.run.bind(callbacks);
    this.#execution = new Execution({
      recorder,
      declarations,
      participants: this.#participants,
      session,
      file,
      key: `${projectConfig.id} ${testPath}`,
      global,
      testEnded,
    });
    this.#plugged = plugins.map((plugin) => plugin(this));
    this.#participants.push(...this.#plugged.flatMap(({ participant }) => participant ?? []));
    if (settings.console !== 'off') this.#participants.push(captureTestOutput(recorder, context.console));

    const host: Host = {
      ...api,
      version: HOST_VERSION,
      onTestEnd: (callback) => callbacks.add(callback),
      saveStorageState: saverFor(this),
    };
    // Set now, because `setupFiles` run before `setup`.
    defineValue(global, HOST_KEY, Object.assign(host, ...this.#plugged.map((plugged) => plugged.host)));
    defineValue(global, 'allureTestRuntime', () => facadeRuntime);
    for (const name of ['allure', 'extras', 'attach'] as const) defineValue(global, name, api[name]);
  }

  get declaringPath(): number[] {
    return this.#declarations.path;
  }

  async setup(): Promise<void> {
    const { settings } = this.recorder;
    const { testEnvironmentOptions } = this.config.projectConfig;
    const given = await adoptPuppeteerConfig(
      settings,
      testEnvironmentOptions,
      this.#facts.puppeteerConfigs?.[settings.rootDir],
    );
    if (!settings.browser) return;
    const { launch } = settings.browser;
    const compat: PuppeteerConfig | undefined = given && {
      browserContext: 'default',
      exitOnPageError: true,
      ...given,
      launch,
    };
    const { browser, participants } = browserFor(this, this.#execution.blocks.root, settings.browser, compat);
    this.pages = this.#browser = browser;
    this.#participants.push(...participants);
    defineBrowserGlobals(this.global, browser);
    defineValue(this.global, 'jestPuppeteer', jestPuppeteerOf(browser));
    defineValue(this.global, 'puppeteerConfig', compat ?? { launch });
    this.#takeTimersBack = lendTimers(this.global);
    await browser.start();
  }

  /** Never throws: Jest would fail the test for it. */
  handle(event: Event, state: State): Work {
    try {
      return (this.#route(event, state) as Work)?.catch(warnOfFault);
    } catch (error) {
      return warnOfFault(error);
    }
  }

  /** Runs a handler of a user's own environment, which may use `page`. */
  runEnvironmentCode<T>(body: () => T, canWait: boolean): T | Promise<T> {
    const browser = this.#browser;
    if (!browser) return body();
    const run = (): T => browser.asEnvironment(body);
    return (canWait ? browser.readyForEnvironment()?.then(run) : undefined) ?? run();
  }

  teardown(): Promise<void> {
    return (this.#ending ??= this.#end());
  }

  async #end(): Promise<void> {
    await allArrived(this.recorder);
    await inTurn(this.#participants, (participant) => participant.close?.());
    this.#results.close();
    try {
      if (this.jest) releaseJestStorage(this.jest.expect);
    } catch (error) {
      warnOfFault(error);
    }
  }

  failedSoftly(scope: Scope, error: unknown): Work {
    return offTheClock(
      scope.invocation,
      inTurn(this.#participants, (participant) => participant.failed?.(scope, { error, soft: true })),
    );
  }

  declare(declaredOptions: DeclaredOptions, entry: AnyFunction, declare: () => void): void {
    this.#declarations.declare(declaredOptions, entry, declare);
  }

  #route(event: Event, state: State): Work | void {
    switch (event.name) {
      case 'setup':
        return this.#install(event.runtimeGlobals as unknown as JestGlobals, state);
      case 'start_describe_definition':
        return this.#declarations.blockStarted(state);
      case 'finish_describe_definition':
        return this.#declarations.blockFinished(state);
      case 'add_test':
        return this.#declarations.testAdded(state);
      case 'add_hook':
        return this.#declarations.hookAdded(state);
      default:
        return this.#execution.handle(event, state);
    }
  }

  #install(jest: JestGlobals, state: State): void {
    const { globalConfig, projectConfig } = this.config;
    this.#takeTimersBack?.();
    this.jest = jest;
    this.#execution.expect = jest.expect;
    this.#declarations.begin(jest, state.rootDescribeBlock);
    if (this.recorder.settings.browser) {
      if (!globalConfig.testTimeout) state.testTimeout = projectConfig.testTimeout || BROWSER_TEST_TIMEOUT;
      jest.expect.extend({ toMatchScreenshot: screenshotMatcher(this, globalConfig.updateSnapshot, this.#twin) });
    }
    for (const plugged of this.#plugged) plugged.install?.(jest);
  }
}
