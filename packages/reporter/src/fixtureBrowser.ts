import { browserFor, saverFor } from '@limelight/browser';
import { helpersPlugin } from '@limelight/helpers';
import type { Block, JestGlobals, Participant, Recorder, Scope, TestFileContext } from '@limelight/lifecycle';
import { UsageError, type Host, type ReportingApi } from '@limelight/model';
import { pagesPlugin } from '@limelight/pages';
import { requireFromJest, type Session } from '@limelight/session';
import { ignore } from '@limelight/system';

export const BROWSER_FIXTURES = ['page', 'context', 'browser', 'request', 'newPage', 'network', 'clock'];

/** A browser, page objects and helpers for the set-up of one run or worker fixture. Nothing starts until it is used. */
export class FixtureBrowser {
  /** Members of the host object. */
  readonly host: object;
  /** Whether a page was used, so that a failure has evidence. */
  wasUsed = false;
  readonly #globals: string[] = [];
  readonly #context: TestFileContext;
  readonly #participants: Participant[];
  readonly #browser: ReturnType<typeof browserFor>['browser'];

  constructor(
    parts: { recorder: Recorder; api: ReportingApi; session: Session; testPath: string },
    private readonly owner: Block,
    /** Where the config wants its sign-in. */
    signInPath: string | undefined,
  ) {
    const refuse = (): never => {
      throw new UsageError('a run fixture declares no tests.');
    };
    const context = {
      ...parts,
      global: globalThis,
      declaringPath: [],
      jest: undefined,
      failedSoftly: ignore,
      declare: refuse,
    } as unknown as TestFileContext;
    const { browser, participants } = browserFor(context, owner, parts.recorder.settings.browser || {}, undefined);
    this.#context = Object.assign(context, { pages: (this.#browser = browser) });
    const plugged = [pagesPlugin, helpersPlugin].map((plugin) => plugin(context));
    this.#participants = [...plugged.flatMap(({ participant }) => participant ?? []), ...participants];
    const saveStorageState: Host['saveStorageState'] = async (path = signInPath, from) => {
      // A sign-in through the API has had no page so far.
      await browser.startFor(owner, true);
      return saverFor(context)(path, from);
    };
    this.host = Object.assign({ saveStorageState }, ...plugged.map(({ host }) => host)) as object;
    let expect: JestGlobals['expect'] | undefined;
    this.#lend('expect', () => {
      if (expect) return expect;
      expect = requireFromJest<JestGlobals>('expect', 'jest-runtime', 'jest-snapshot').expect;
      for (const { install } of plugged) install?.({ expect } as JestGlobals);
      return expect;
    });
    for (const name of ['page', 'context', 'browser'] as const) this.#lend(name, () => browser[name]());
    browser.onUse(() => void (this.wasUsed = true));
  }

  /** The built-in fixtures among `names`. Each is got when it is read, which is in the fixture's own scope. */
  async fixtures(names: string[]): Promise<PropertyDescriptorMap> {
    const { pages, helpers } = this.#context;
    const ofPage = names.filter((name) => /^(page|context|browser)$/.test(name));
    await this.#browser.startFor(this.owner, ofPage.length > 0);
    const get = (name: string): unknown =>
      ofPage.includes(name) ? pages[name as 'page']() : helpers?.[name as 'request'];
    return Object.fromEntries(names.map((name) => [name, { get: () => get(name), enumerable: true }]));
  }

  /** Takes the evidence of a failure, and closes the browser. */
  async end(scope: Scope, failure: { error: unknown } | undefined): Promise<void> {
    const source = scope.invocation.origins.get(failure?.error) ?? scope;
    const steps = [
      (one: Participant) => failure && one.failed?.(source, { ...failure, soft: false }),
      (one: Participant) => one.ended?.(scope, failure !== undefined),
      (one: Participant) => one.close?.(),
    ];
    for (const step of steps) for (const participant of this.#participants) await step(participant)?.catch(ignore);
    this.#browser.workerBrowser.destroy();
    for (const name of this.#globals) Reflect.deleteProperty(globalThis, name);
  }

  /** A test's globals are there while the fixture runs, so that code which was written for tests works in it. */
  #lend(name: string, get: () => unknown): void {
    if (name in globalThis) return;
    this.#globals.push(name);
    Object.defineProperty(globalThis, name, { get, configurable: true });
  }
}
