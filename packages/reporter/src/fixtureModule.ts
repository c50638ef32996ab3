import { isDeepStrictEqual } from 'node:util';
import type { Config } from '@jest/reporters';
import { FixtureCall, fixtureNames } from '@limelight/fixtures';
import { Journal, Recorder, allArrived, createApi, type Block } from '@limelight/lifecycle';
import {
  HOST_KEY,
  HOST_VERSION,
  UsageError,
  checkOptions,
  groupBy,
  isRecord,
  oneOf,
  suggestion,
  type AnyFunction,
  type ReportingApi,
  type Settings,
} from '@limelight/model';
import type { FileRecord, ResultBuilder, ResultsFolder } from '@limelight/results';
import { fileEventOf, requireFromJest, workerFixtureKey, type FixtureRequest, type Session } from '@limelight/session';
import { fs, ignore, warn, withinTime } from '@limelight/system';
import { BROWSER_FIXTURES, FixtureBrowser } from './fixtureBrowser';

const DEFAULT_TIMEOUT = 120_000;

interface Transform {
  createScriptTransformer(
    config: Config.ProjectConfig,
  ): Promise<{ requireAndTranspileModule(path: string, callback: undefined, options: object): Promise<unknown> }>;
}

/** Loads the module as Jest loads a `globalSetup`: through the project's transform. */
async function definitionsIn(path: string, config: Config.ProjectConfig): Promise<Record<string, unknown>> {
  if (!fs.existsSync(path)) throw new UsageError(`option "runFixtures" names ${path}, which does not exist.`);
  const transformer = await requireFromJest<Transform>('@jest/transform').createScriptTransformer(config);
  const module = await transformer.requireAndTranspileModule(path, undefined, {
    applyInteropRequireDefault: false,
    instrument: false,
  });
  const definitions = isRecord(module) && isRecord(module.default) ? module.default : module;
  if (!isRecord(definitions))
    throw new UsageError(`${path} must export an object of fixtures, as in { db: async ({}, use) => { … } }.`);
  return definitions;
}

function asJson(value: unknown, subject: string): unknown {
  try {
    const copy: unknown = JSON.parse(JSON.stringify(value ?? null));
    const withoutGaps = (item: unknown): unknown =>
      isRecord(item) && Object.getPrototypeOf(item) === Object.prototype
        ? Object.fromEntries(
            Object.entries(item).flatMap(([key, inner]) => (inner === undefined ? [] : [[key, withoutGaps(inner)]])),
          )
        : item;
    if (isDeepStrictEqual(copy, withoutGaps(value ?? null))) return copy;
  } catch {
    // A cycle or a BigInt.
  }
  throw new UsageError(
    `${subject} must give JSON to use(), since its value goes to other processes. Give an address or an id rather than the thing itself.`,
  );
}

interface Options {
  use?: string[];
  timeout?: number;
  scope?: 'run' | 'worker';
}

function split(given: unknown): [unknown, Options?] {
  return Array.isArray(given) && typeof given[0] === 'function' ? (given as [unknown, Options?]) : [given];
}

/** The fixtures of one `runFixtures` module, with a journal of their own. */
export class FixtureModule {
  readonly values: Record<string, unknown> = {};
  /** The names of those with the scope `worker`. */
  readonly ofWorkers: string[] = [];
  readonly reported = new Set<unknown>();
  readonly #workerValues = new Map<number, Record<string, unknown>>();
  #definitions: Record<string, unknown> = {};
  /** One set-up at a time, since each has the process's one host object and browser. */
  #queue: Promise<unknown> = Promise.resolve();
  readonly #journal: Journal;
  readonly #journalPath: string;
  readonly #recorder: Recorder;
  readonly #started = new Map<string, { owner: Block; call: FixtureCall; timeout: number }>();

  constructor(
    private readonly path: string,
    private readonly settings: Settings,
    private readonly folder: ResultsFolder,
    private readonly session: Session,
  ) {
    this.#journalPath = folder.journalPath('run fixtures', path);
    this.#journal = new Journal(this.#journalPath, settings.redact);
    // The config's sign-in is the one that is about to be written.
    const browser = settings.browser && { ...settings.browser, storageState: undefined };
    this.#recorder = new Recorder(this.#journal, { ...settings, browser }, folder.workDir);
    // It is no test file of Jest's, so the report must not offer a command that runs it.
    this.#recorder.emit(fileEventOf(settings, { testPath: path, session, framework: 'jest-limelight' }));
  }

  async setUp(config: Config.ProjectConfig): Promise<void> {
    this.#install();
    this.#definitions = await definitionsIn(this.path, config);
    const names = Object.keys(this.#definitions);
    this.ofWorkers.push(...names.filter((name) => split(this.#definitions[name])[1]?.scope === 'worker'));
    for (const name of names) if (!this.ofWorkers.includes(name)) await this.#start([name]);
  }

  forWorker({ name, index }: FixtureRequest): Promise<unknown> {
    const work = this.#queue.then(() => this.#start([name], index));
    this.#queue = work.catch(ignore);
    return work;
  }

  served(record: FileRecord, builder: ResultBuilder): void {
    const uses = [...record.tests.values()].flatMap(({ attempts }) =>
      attempts.flatMap((attempt) => record.sharedFixtures(attempt).map((name) => ({ name, id: attempt.id }))),
    );
    for (const [name, users] of groupBy(uses, (use) => use.name)) {
      const owner = typeof name === 'string' ? this.#started.get(name)?.owner.id : undefined;
      if (owner !== undefined)
        this.#recorder.emit({ type: 'served', owner, results: users.map(({ id }) => builder.uuid(id)) });
    }
  }

  async tearDown(): Promise<unknown[]> {
    await this.#queue;
    const errors: unknown[] = [];
    const fail = (name: string, error: unknown, hook?: number): void => {
      errors.push(error);
      this.#addFailure(name, error, hook);
    };
    for (const [name, { owner, call, timeout }] of [...this.#started].reverse()) {
      const { browser } = await this.#equip(owner, []);
      const fault = await call.tearDown(name, timeout);
      await browser.end(fault?.scope ?? this.#recorder.testScope(owner), fault);
      if (fault) fail(`Tear-down of "${name}"`, fault.error, fault.scope.id);
    }
    await allArrived(this.#recorder);
    for (const { error } of this.#recorder.unawaited.take()) fail('A step of a run fixture', error);
    return errors;
  }

  settle(): void {
    this.#recorder.emit({ type: 'end', order: [] });
    this.#journal.close();
    this.folder.settle(this.#journalPath, { links: this.settings.links });
  }

  #addFailure(name: string, error: unknown, hook: number | undefined): void {
    const failures = [this.#recorder.describe(error)];
    this.#recorder.emit({
      type: 'file-error',
      id: this.#recorder.nextId(),
      at: Date.now(),
      suites: [],
      name,
      failures,
      hook,
    });
  }

  async #equip(owner: Block, builtIn: string[]): Promise<{ browser: FixtureBrowser; fixtures: object }> {
    const api = this.#install();
    const browser = new FixtureBrowser(
      { recorder: this.#recorder, api, session: this.session, testPath: this.path },
      owner,
      (this.settings.browser || {}).storageState || undefined,
    );
    Object.assign(Reflect.get(globalThis, HOST_KEY) as object, browser.host);
    return {
      browser,
      fixtures: Object.defineProperties({ extras: api.extras, attach: api.attach }, await browser.fixtures(builtIn)),
    };
  }

  /** Lets the module use `allure` and the rest, as a test file can. */
  #install(): ReportingApi {
    const { api, facadeRuntime } = createApi(this.#recorder);
    const hidden = (value: unknown): PropertyDescriptor => ({ value, configurable: true, writable: true });
    Object.defineProperties(globalThis, {
      [HOST_KEY]: hidden({ ...api, version: HOST_VERSION }),
      allureTestRuntime: hidden(() => facadeRuntime),
    });
    return api;
  }

  /** Resolves to the value of the last of `chain`. `index` is that of the worker that it is for, if it is for one. */
  async #start(chain: string[], index?: number): Promise<unknown> {
    const [name, definitions] = [chain.at(-1)!, this.#definitions];
    const where = `${chain.join(' → ')}, in ${this.path}`;
    const isWorkers = this.ofWorkers.includes(name);
    if (isWorkers && index === undefined)
      throw new UsageError(
        `a run fixture cannot use the worker fixture "${name}": ${where}. Give both the scope "worker".`,
      );
    if (isWorkers && !this.#workerValues.has(index!)) this.#workerValues.set(index!, {});
    const values = isWorkers ? this.#workerValues.get(index!)! : this.values;
    if (Object.hasOwn(values, name)) return values[name];
    if (chain.indexOf(name) < chain.length - 1)
      throw new UsageError(`run fixtures depend on each other in a cycle: ${where}.`);
    if (name === 'workerIndex' && index !== undefined) return index;
    if (!Object.hasOwn(definitions, name)) {
      throw new UsageError(
        `there is no run fixture "${name}": ${where}. A run fixture can use other run fixtures, and ${BROWSER_FIXTURES.join(', ')}.${suggestion(name, Object.keys(definitions))}`,
      );
    }
    const subject = `the ${isWorkers ? 'worker' : 'run'} fixture "${name}" (${this.path})`;
    const [fn, options] = split(definitions[name]);
    if (typeof fn !== 'function') return (values[name] = asJson(fn, subject));
    checkOptions(subject, { scope: options?.scope }, { scope: oneOf('run', 'worker') });
    const { use: needs = fixtureNames(fn as AnyFunction, 0, () => subject), timeout = DEFAULT_TIMEOUT } = options ?? {};
    const builtIn = needs.filter((need) => BROWSER_FIXTURES.includes(need) && !Object.hasOwn(definitions, need));
    const given = { ...this.values };
    for (const need of needs)
      if (![...builtIn, 'extras', 'attach'].includes(need))
        given[need] = await this.#start([...chain, need], isWorkers ? index : undefined);

    const id = this.#recorder.nextId();
    const owner: Block = { kind: 'block', id, declared: id, parent: undefined, open: true };
    const key = isWorkers ? workerFixtureKey(name, index!) : name;
    if (!this.settings.browser && builtIn.some((need) => need !== 'request'))
      throw new UsageError(
        `${subject} needs a browser, but the option "browser" is false. Give this project a "runFixtures" module of its own.`,
      );
    const { browser, fixtures } = await this.#equip(owner, builtIn);
    const scope = this.#recorder.hookScope(owner, 'before', key);
    const call = new FixtureCall(
      this.#recorder,
      scope,
      () => subject,
      (use) => (fn as AnyFunction)(Object.assign(fixtures, given), use),
    );
    this.#started.set(key, { owner, call, timeout });
    const late = (): Error =>
      new UsageError(`${subject} did not call use() in ${timeout} ms. Raise its "timeout" option if it needs longer.`);
    const { value } = await withinTime(timeout, call.value, late).catch(async (error: unknown) => {
      await browser.end(scope, { error });
      if (!browser.wasUsed && !isWorkers && !builtIn.includes('request')) throw error;
      // It has steps and evidence to show.
      this.#addFailure(`Set-up of "${key}"`, error, scope.id);
      this.reported.add(error);
      if (!isWorkers) warn(`${subject} failed, so no test runs.`);
      throw error;
    });
    await browser.end(scope, undefined);
    return (values[name] = asJson(value, subject));
  }
}
