import type { JestGlobals, Recorder, DeclaredOptions } from '@limelight/lifecycle';
import {
  MASK,
  isCredentialName,
  mergeMetadata,
  parameterSources,
  parseTitle,
  tagLabels,
  type AnyFunction,
  type Label,
  type Metadata,
  type PageSettings,
  type Parameter,
} from '@limelight/model';
import { warn } from '@limelight/system';
import { pathTo, suitesOf, testsUnder, type Describe, type Hook, type State, type Test } from '../circus';
import { DocComments, type DocComment } from './docComments';
import { watchTables, type Row } from './eachRows';

/** A test, with all that it inherits. */
export interface Declared {
  id: number;
  name: string;
  titles: string[];
  labels: Label[];
  declaredOptions: DeclaredOptions;
  deselected: boolean;
}

/** What the call that is under way gives to the things it declares directly. */
interface Pending {
  within: Describe | undefined;
  entry: AnyFunction;
  declaredOptions: DeclaredOptions;
  rows: Row[];
  comment?: DocComment;
}

interface Own {
  id: number;
  declaredOptions: DeclaredOptions;
  meta: Metadata | undefined;
}

/** Jest takes the parameter for `done`, and says only that the test timed out. */
function warnOfFixtures(fn: unknown, subject: string, ours: string): void {
  if (typeof fn === 'function' && fn.length > 0 && parameterSources(fn as AnyFunction)[0]?.startsWith('{'))
    warn(
      `${subject} destructures Jest's "done" callback. For fixtures, import "test" from 'jest-limelight' and call ${ours}().`,
    );
}

/** Follows a file as it declares its blocks, hooks and tests. */
export class Declarations {
  readonly fileId: number;
  readonly tests = new Map<Test, Declared>();
  readonly #own = new Map<Describe | Test, Own>();
  readonly #hookNames = new Map<Hook, string>();
  readonly #comments: DocComments;
  #pending: Pending | undefined;
  #current: Describe | undefined;
  #jestsHook: Hook | undefined;

  constructor(
    private readonly recorder: Recorder,
    testPath: string,
    /** Jest formats errors of the sandbox's own class. */
    private readonly SandboxError: ErrorConstructor,
  ) {
    this.fileId = recorder.declaring = recorder.nextId();
    this.#comments = new DocComments(testPath);
    const meta = this.#comments.docblock?.shared;
    if (meta) recorder.meta(meta);
  }

  get path(): number[] {
    return pathTo(this.#current).map((block) => this.idOf(block));
  }

  begin(jest: JestGlobals, root: Describe): void {
    this.#current = root;
    this.#own.set(root, { id: this.fileId, declaredOptions: {}, meta: this.#comments.docblock?.shared });
    watchTables(jest, () => {
      const comment = this.#comments.aboveCaller();
      return (rows, entry, declare) => {
        const outer = this.#pending?.within === this.#current ? this.#pending : undefined;
        return this.#expecting({ declaredOptions: {}, entry, comment, ...outer, within: this.#current, rows }, declare);
      };
    });
  }

  declare(declaredOptions: DeclaredOptions, entry: AnyFunction, declare: () => void): void {
    this.#expecting({ within: this.#current, entry, declaredOptions, rows: [] }, declare);
  }

  blockStarted({ currentDescribeBlock: block }: State): void {
    // Jest refuses a block inside a test, and makes none.
    if (block === this.#current) return;
    const { own } = this.#take(block.name, false);
    this.#own.set(block, own);
    this.#current = block;
    this.recorder.declaring = own.id;
    if (own.meta) this.recorder.meta(own.meta);
  }

  blockFinished({ currentDescribeBlock: block }: State): void {
    this.#current = block;
    if (this.recorder.declaring !== undefined) this.recorder.declaring = this.idOf(block);
  }

  testAdded({ currentDescribeBlock, hasStarted }: State): void {
    const test = currentDescribeBlock.children.at(-1);
    if (hasStarted || test?.type !== 'test') return;
    const { own, entry } = this.#take(test.name, true);
    this.#own.set(test, own);
    warnOfFixtures(test.fn, `the test "${test.name}"`, 'test');
    if (entry) test.asyncError = this.#errorAtCaller(entry);
  }

  hookAdded({ currentDescribeBlock, hasStarted }: State): void {
    const hook = currentDescribeBlock.hooks.at(-1);
    if (hasStarted || !hook) return;
    // The first is Jest's own, which resets mocks.
    if (!this.#jestsHook) return void (this.#jestsHook = hook);
    warnOfFixtures(hook.fn, `a ${hook.type} hook`, `test.${hook.type}`);
    this.#hookNames.set(hook, this.#comments.aboveCaller()?.text.split('\n')[0] || hook.type);
    if (this.#pending?.within === this.#current && this.#pending)
      hook.asyncError = this.#errorAtCaller(this.#pending.entry);
  }

  /** `undefined` for a hook that is not shown. */
  nameOf(hook: Hook): string | undefined {
    return this.#hookNames.get(hook);
  }

  idOf(block: Describe): number {
    return this.#own.get(block)?.id ?? this.fileId;
  }

  declaredOptionsOf(block: Describe): DeclaredOptions {
    return this.#own.get(block)?.declaredOptions ?? {};
  }

  /** Writes every test to the journal, in the order of the source. `selects` says which of them are wanted. */
  finish(root: Describe, selects: (test: Declared) => boolean): void {
    this.recorder.declaring = undefined;
    for (const test of testsUnder(root)) {
      const own = this.#own.get(test) ?? this.#take(test.name, true).own;
      const blocks = pathTo(test.parent).flatMap((block) => this.#own.get(block) ?? []);
      const { name, meta: fromTitle } = parseTitle(test.name);
      const meta = fromTitle ? mergeMetadata([own.meta, fromTitle]) : own.meta;
      const declared: Declared = {
        id: own.id,
        name,
        titles: [...suitesOf(test.parent), test.name],
        labels: [...blocks, { meta }].flatMap((source) => source.meta?.labels ?? []),
        declaredOptions: Object.assign(
          {},
          ...blocks.map(({ declaredOptions }) => declaredOptions),
          own.declaredOptions,
          { browser: own.declaredOptions.browser },
        ) as DeclaredOptions,
        deselected: false,
      };
      declared.deselected = !selects(declared);
      if (declared.deselected || declared.declaredOptions.skip !== undefined) test.mode = 'skip';
      this.tests.set(test, declared);
      const { id, titles, deselected } = declared;
      this.recorder.emit({
        type: 'declare',
        id,
        titles,
        name,
        within: blocks.map((block) => block.id),
        meta,
        deselected: deselected || undefined,
      });
    }
  }

  #expecting(pending: Pending, declare: () => unknown): unknown {
    const before = this.#pending;
    this.#pending = pending;
    try {
      return declare();
    } finally {
      this.#pending = before;
    }
  }

  #take(title: string, isTest: boolean): { own: Own; entry?: AnyFunction } {
    const pending = this.#pending?.within === this.#current ? this.#pending : undefined;
    const comment = pending?.comment ?? this.#comments.aboveCaller();
    const labels = tagLabels(title);
    // Excluded, or a team that moves over from allure-jest would lose the history of these tests.
    const parameters = pending?.rows
      .shift()
      ?.map(([name, value]) => this.recorder.redaction.parameter(name, value, { excluded: true }));
    const { meta: given, ...declaredOptions } = pending?.declaredOptions ?? {};
    const sources = [
      comment?.shared,
      isTest ? comment?.own : undefined,
      labels.length > 0 ? { labels } : undefined,
      parameters && { parameters },
      given,
      declaredOptions.browser && { parameters: this.#parametersOf(declaredOptions.browser) },
    ];
    const meta = sources.some(Boolean) ? mergeMetadata(sources) : undefined;
    return { own: { id: this.recorder.nextId(), declaredOptions, meta }, entry: pending?.entry };
  }

  /** Excluded, so that a test keeps its history when its page's settings change. */
  #parametersOf(settings: PageSettings): Parameter[] {
    const { redaction } = this.recorder;
    const concealed = (headers: Record<string, string>): object =>
      Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, isCredentialName(name) ? MASK : value]));
    return Object.entries({ ...settings, ...(settings.headers && { headers: concealed(settings.headers) }) })
      .filter(([, value]) => value !== undefined)
      .map(([name, value]) => redaction.parameter(name, value, { excluded: true }));
  }

  /** Jest takes a test's place from the top of such an error, where our frames must not be. */
  #errorAtCaller(entry: AnyFunction): Error {
    const error = new this.SandboxError();
    Error.captureStackTrace(error, entry);
    return error;
  }
}
