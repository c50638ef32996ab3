import {
  LIMITS,
  isThenable,
  type Failure,
  type JournalEvent,
  type Metadata,
  type Settings,
  type Status,
} from '@limelight/model';
import { warn } from '@limelight/system';
import { describeFailure } from './failures/describe';
import { tidyStack } from './failures/stacks';
import type { Journal } from './journal';
import { Skip, inScope, offTheClock, storedScope, type Owner, type Scope, type Invocation } from './scope';
import { Redaction } from './secrets/redaction';
import { stringify } from './stringify';
import { Unawaited } from './unawaited';
import { Wording } from './wording';

/** How a scope ended. With neither field, it passed. */
export interface Ending {
  status?: Status;
  /** Boxed, since `undefined` can be thrown. */
  thrown?: { error: unknown; origin?: unknown };
}

/** Turns what one test file does into journal events, and knows which scope the running code is in. */
export class Recorder {
  readonly redaction: Redaction;
  readonly wording: Wording;
  readonly unawaited: Unawaited;
  /** Attachments whose content is still on its way, each with the words for a warning about it. */
  readonly arriving = new Map<Promise<void>, string>();
  /** Hears that an asynchronous step is about to pass, and may return work to wait for. Must not throw or reject. */
  afterStep: ((scope: Scope) => Promise<void> | undefined) | undefined;
  /** The id of the describe block, or file, whose body is running before the tests start. */
  declaring: number | undefined;
  readonly #journal: Journal;
  readonly #running = new Set<Scope>();
  #lastId = 0;

  constructor(
    journal: Journal,
    readonly settings: Settings,
    /** Where attachments wait for the fold. */
    readonly workDir: string,
    testPath?: string,
  ) {
    this.#journal = journal;
    this.unawaited = new Unawaited(settings.elements.timeout);
    this.wording = new Wording(this);
    this.redaction = new Redaction(journal, testPath);
  }

  nextId(): number {
    return ++this.#lastId;
  }

  emit(event: JournalEvent): void {
    if (event.type === 'declare') this.redaction.noteTitles(event.titles);
    this.#journal.append(event);
  }

  describe(error: unknown, origin?: unknown): Failure {
    return describeFailure(error, this.settings, origin);
  }

  /** Whether the running code belongs to a test or hook that Jest has given up on. */
  get isAbandoned(): boolean {
    return storedScope()?.invocation.abandoned ?? false;
  }

  /** The step, hook or test that the running code records into. */
  current(): Scope | undefined {
    const stored = storedScope();
    if (stored?.invocation.abandoned) return undefined;
    let scope = stored?.recorder === this ? stored : undefined;
    while (scope && !scope.open && scope.parent) scope = scope.parent;
    if (scope?.open) return scope;
    const running = [...this.#running];
    // What a test started stays with that test. What a `beforeAll` started serves whichever test is running.
    if (scope?.owner.kind === 'test') return running.find(({ owner }) => owner === scope.owner) ?? scope;
    return running.length === 1 ? running[0] : undefined;
  }

  /** A scope for a test's body, or for work on a test outside its body and hooks. */
  testScope(owner: Owner): Scope {
    return this.#scope('test', owner.id, owner, undefined);
  }

  hookScope(owner: Owner, phase: 'before' | 'after', name: unknown, parent?: Scope): Scope {
    const scope = this.#scope('hook', this.nextId(), owner, parent);
    if (parent) scope.invocation.openSteps.add(scope);
    this.emit({ type: 'hook', id: scope.id, owner: owner.id, phase, name: nameOf(name), at: Date.now() });
    return scope;
  }

  /** Notes that Jest is waiting for this body or hook; while it is the only one, code with no scope lands on it. */
  markRunning(scope: Scope): void {
    this.#running.add(scope);
  }

  /** Opens a step under `parent`, by default the current scope. There is none outside tests and hooks. */
  stepScope(name: unknown, parent = this.current()): Scope | undefined {
    if (!parent) return undefined;
    const scope = this.#scope('step', this.nextId(), parent.owner, parent);
    let shownUnder = parent;
    while (shownUnder.depth >= LIMITS.stepDepth && shownUnder.parent) shownUnder = shownUnder.parent;
    if (shownUnder !== parent) warn(`steps nested deeper than ${LIMITS.stepDepth} levels are shown at that level.`);
    scope.invocation.openSteps.add(scope);
    scope.name = nameOf(name);
    this.emit({ type: 'step', id: scope.id, parent: shownUnder.id, name: scope.name, at: scope.start });
    return scope;
  }

  close(scope: Scope | undefined, ending: Ending = {}): void {
    if (!scope?.open) return;
    scope.open = false;
    scope.invocation.openSteps.delete(scope);
    this.#running.delete(scope);
    if (scope.kind === 'test') return;
    const thrown: Ending['thrown'] = ending.thrown ?? scope.silentError;
    const failure = thrown && this.#failureOf(scope, thrown);
    const status = thrown?.error instanceof Skip ? 'skipped' : (ending.status ?? failure?.status);
    this.emit({ type: 'stop', id: scope.id, at: Date.now(), status, failure });
  }

  /** Runs `body` in `scope`, and ends the scope when the body, or the promise it returns, does. */
  run<T>(scope: Scope | undefined, body: () => T, origin?: Error): T {
    if (!scope) return body();
    const fail = (error: unknown): never => {
      if (origin && !this.settings.fullTrace) tidyStack(error, origin);
      this.close(scope, { thrown: { error, origin } });
      throw error;
    };
    const pass = <V>(value: V): V => {
      this.close(scope);
      return value;
    };
    let result: T;
    try {
      result = inScope(scope, body);
    } catch (error) {
      return fail(error);
    }
    if (!isThenable(result)) return pass(result);
    const after = scope.kind === 'step' ? this.afterStep : undefined;
    const finish = after
      ? (value: unknown) => offTheClock(scope.invocation, after(scope))?.then(() => pass(value)) ?? pass(value)
      : pass;
    return inScope(scope, () => result.then(finish, fail)) as T;
  }

  /** `run`, for a step whose promise goes to the user's code, which may forget to await it. */
  runWatched<T>(scope: Scope | undefined, body: () => T): T {
    const result = this.run(scope, body);
    return isThenable(result) ? (this.unawaited.watch(result, scope) as T) : result;
  }

  /** Fails the current step and those around it, when they end, with an error that was not thrown. */
  failSilently(error: unknown): void {
    const current = this.current();
    if (current?.kind === 'step') current.invocation.origins.set(error, current);
    for (let scope = current; scope; scope = scope.parent) scope.silentError ??= { error };
  }

  /** Ends the steps that a timeout left open, and records nothing more from that code. */
  abandon(scope: Scope, error: unknown): void {
    for (const step of [...scope.invocation.openSteps].reverse()) this.close(step, { thrown: { error } });
    scope.invocation.abandoned = true;
  }

  /** Adds to the current test, to the tests of the current hook, or to those of the describe being declared. */
  meta(meta: Metadata): void {
    const on = this.current()?.owner.id ?? this.declaring;
    if (on !== undefined) this.emit({ type: 'meta', on, meta });
    else if (!this.isAbandoned) warn('metadata was set outside any test or hook, and was left out. See allure.bind.');
  }

  rename(scope: Scope | undefined, name: unknown): void {
    if (scope) this.emit({ type: 'rename', on: scope.id, name: (scope.name = nameOf(name)) });
  }

  #failureOf(scope: Scope, { error, origin }: NonNullable<Ending['thrown']>): Failure {
    const { origins } = scope.invocation;
    if (scope.parent && !origins.has(error)) origins.set(error, scope);
    const failure = this.describe(error, origin);
    // The steps around the failing one repeat its message only.
    const isOuterStep = scope.kind === 'step' && origins.get(error) !== scope;
    return isOuterStep ? { status: failure.status, message: failure.message } : failure;
  }

  #scope(kind: Scope['kind'], id: number, owner: Owner, parent: Scope | undefined): Scope {
    const invocation: Invocation = parent?.invocation ?? {
      abandoned: false,
      deadline: Infinity,
      timeout: 0,
      openSteps: new Set(),
      origins: new Map(),
    };
    const depth = kind === 'step' ? (parent?.depth ?? 0) + 1 : 0;
    return {
      id,
      kind,
      recorder: this,
      owner,
      invocation,
      parent,
      depth,
      name: '',
      start: Date.now(),
      open: true,
      quiet: parent?.quiet ?? false,
    };
  }
}

export function recorderOf(scope: Scope): Recorder {
  return scope.recorder as Recorder;
}

function nameOf(name: unknown): string {
  return stringify(name, LIMITS.nameLength);
}
