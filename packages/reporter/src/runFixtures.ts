import { isDeepStrictEqual } from 'node:util';
import type { Config } from '@jest/reporters';
import { FixtureCall, fixtureNames } from '@limelight/fixtures';
import { Journal, Recorder, allArrived, createApi, type Block } from '@limelight/lifecycle';
import {
  HOST_KEY,
  HOST_VERSION,
  UsageError,
  groupBy,
  isRecord,
  suggestion,
  type AnyFunction,
  type ReportingApi,
  type Settings,
} from '@limelight/model';
import type { FileRecord, ResultBuilder, ResultsFolder } from '@limelight/results';
import { fileEventOf, requireFromJest, type Session } from '@limelight/session';
import { fs, withinTime } from '@limelight/system';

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

/** The fixtures of one `runFixtures` module, with a journal of their own. */
class FixtureModule {
  readonly values: Record<string, unknown> = {};
  readonly #journal: Journal;
  readonly #journalPath: string;
  readonly #recorder: Recorder;
  readonly #started = new Map<string, { owner: Block; call: FixtureCall; timeout: number }>();

  constructor(
    private readonly path: string,
    private readonly settings: Settings,
    private readonly folder: ResultsFolder,
    session: Session,
  ) {
    this.#journalPath = folder.journalPath('run fixtures', path);
    this.#journal = new Journal(this.#journalPath, settings.redact);
    this.#recorder = new Recorder(this.#journal, settings, folder.workDir);
    this.#recorder.emit(fileEventOf(settings, { testPath: path, session }));
  }

  async setUp(config: Config.ProjectConfig): Promise<void> {
    const api = this.#install();
    const definitions = await definitionsIn(this.path, config);
    for (const name of Object.keys(definitions)) await this.#start([name], definitions, api);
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
    this.#install();
    const errors: unknown[] = [];
    const fail = (name: string, error: unknown, hook?: number): void => {
      errors.push(error);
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
    };
    for (const [name, { call, timeout }] of [...this.#started].reverse()) {
      const fault = await call.tearDown(name, timeout);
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

  async #start(chain: string[], definitions: Record<string, unknown>, api: ReportingApi): Promise<void> {
    const name = chain.at(-1)!;
    if (Object.hasOwn(this.values, name) || name === 'extras' || name === 'attach') return;
    const where = `${chain.join(' → ')}, in ${this.path}`;
    if (chain.indexOf(name) < chain.length - 1)
      throw new UsageError(`run fixtures depend on each other in a cycle: ${where}.`);
    if (!Object.hasOwn(definitions, name)) {
      throw new UsageError(
        `there is no run fixture "${name}": ${where}. A run fixture can use only other run fixtures.${suggestion(name, Object.keys(definitions))}`,
      );
    }
    const subject = `the run fixture "${name}" (${this.path})`;
    const given = definitions[name];
    const [fn, options] = (Array.isArray(given) && typeof given[0] === 'function' ? given : [given]) as [
      unknown,
      { use?: string[]; timeout?: number }?,
    ];
    if (typeof fn !== 'function') return void (this.values[name] = asJson(fn, subject));
    const { use: needs = fixtureNames(fn as AnyFunction, 0, () => subject), timeout = DEFAULT_TIMEOUT } = options ?? {};
    for (const need of needs) await this.#start([...chain, need], definitions, api);

    const id = this.#recorder.nextId();
    const owner: Block = { kind: 'block', id, declared: id, parent: undefined, open: true };
    const fixtures = { extras: api.extras, attach: api.attach, ...this.values };
    const call = new FixtureCall(
      this.#recorder,
      this.#recorder.hookScope(owner, 'before', name),
      () => subject,
      (use) => (fn as AnyFunction)(fixtures, use),
    );
    this.#started.set(name, { owner, call, timeout });
    const late = (): Error =>
      new UsageError(`${subject} did not call use() in ${timeout} ms. Raise its "timeout" option if it needs longer.`);
    this.values[name] = asJson((await withinTime(timeout, call.value, late)).value, subject);
  }
}

/** The `run` fixtures of all projects. */
export class RunFixtures {
  readonly #modules = new Map<string, { module: FixtureModule; ready: Promise<void> }>();

  constructor(private readonly session: Session) {}

  /** Resolves to their values. Projects that name one module share it. */
  async setUp(
    path: string,
    config: Config.ProjectConfig,
    settings: Settings,
    folder: ResultsFolder,
  ): Promise<Record<string, unknown>> {
    if (!this.#modules.has(path)) {
      const module = new FixtureModule(path, settings, folder, this.session);
      this.#modules.set(path, { module, ready: module.setUp(config) });
    }
    const { module, ready } = this.#modules.get(path)!;
    await ready;
    return module.values;
  }

  /** Shows the fixtures under the results of a file that used them. */
  noteUsers(record: FileRecord, builder: ResultBuilder): void {
    for (const { module } of this.#modules.values()) module.served(record, builder);
  }

  async tearDown(): Promise<unknown[]> {
    const errors = [];
    for (const { module } of [...this.#modules.values()].reverse()) errors.push(...(await module.tearDown()));
    return errors;
  }

  settle(): void {
    for (const { module } of this.#modules.values()) module.settle();
  }
}
