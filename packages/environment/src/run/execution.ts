import { around, type JestGlobals, type Participant, type Recorder, type Scope, type Work } from '@limelight/lifecycle';
import type { AnyFunction, FileIdentity, Outcome } from '@limelight/model';
import type { Session } from '@limelight/session';
import {
  SYNC_EVENTS,
  blocksUnder,
  isRetriedWhole,
  testsUnder,
  unpair,
  type Describe,
  type Event,
  type Hook,
  type State,
  type Test,
} from '../circus';
import type { Declarations } from '../declare/declarations';
import { selector } from '../declare/selection';
import { Attempts } from './attempts';
import { Blocks } from './blocks';
import { inTurn } from './participants';
import { Retries } from './retries';
import { SkipsAfterFailure } from './skipsAfterFailure';
import { TestsAndHooks, callIn } from './testsAndHooks';

interface Parts {
  recorder: Recorder;
  declarations: Declarations;
  participants: Participant[];
  session: Session;
  file: FileIdentity;
  /** Tells this file, in this project, from the run's others. */
  key: string;
  global: object;
  testEnded: (scope: Scope, outcome: Outcome) => Work;
}

/** Turns the events of a file's run into attempts, hooks and verdicts. */
export class Execution {
  readonly blocks: Blocks;
  readonly #testsAndHooks: TestsAndHooks;
  readonly #attempts: Attempts;
  readonly #retries: Retries;
  readonly #skips: SkipsAfterFailure;
  readonly #hooks = new Map<Hook, Scope>();
  #mayRunAgain: Describe | undefined;

  constructor(private readonly parts: Parts) {
    const { recorder, declarations, participants, session, global } = parts;
    this.blocks = new Blocks(recorder, declarations, participants);
    this.#testsAndHooks = new TestsAndHooks(recorder, participants);
    this.#attempts = new Attempts({ ...parts, blocks: this.blocks, testsAndHooks: this.#testsAndHooks });
    this.#retries = new Retries(global as Record<symbol, unknown>);
    this.#skips = new SkipsAfterFailure(declarations, session, recorder.settings.maxFailures, parts.key);
  }

  set expect(expect: JestGlobals['expect']) {
    this.#attempts.expect = expect;
  }

  handle(event: Event, state: State): Work | void {
    // Whether Jest runs a whole block again shows only in what it does next.
    if (this.#mayRunAgain && event.name !== 'describe_retry' && !SYNC_EVENTS.has(event.name))
      this.#skips.recount(this.#mayRunAgain);
    if (!SYNC_EVENTS.has(event.name)) this.#mayRunAgain = undefined;
    switch (event.name) {
      case 'run_start':
        return this.#start(state);
      case 'run_describe_start':
        if (!this.#retries.entered(event.describeBlock)) this.#skips.consider(event.describeBlock);
        return;
      case 'run_describe_finish':
        return this.#blockFinished(event.describeBlock, state);
      case 'describe_retry':
        return this.#skips.retried(event.describeBlock);
      case 'hook_start':
        return this.#hookStarting(event.hook, state);
      case 'hook_success':
        return this.#hookEnded(event.hook, undefined, state);
      case 'hook_failure':
        return this.#hookEnded(event.hook, { error: event.error, origin: event.hook.asyncError }, state);
      case 'test_start':
        return this.#skips.consider(event.test);
      case 'test_skip':
        return this.#attempts.skipped(event.test, this.#whySkipped(event.test, state));
      case 'test_todo':
        return this.#attempts.skipped(event.test, 'Todo');
      case 'test_started':
        return this.#attempts.started(event.test);
      case 'test_fn_start':
        return this.#attempts.bodyStarting(event.test, state);
      case 'test_fn_success':
        return this.#attempts.bodyEnded(event.test, undefined);
      case 'test_fn_failure':
        return this.#attempts.bodyEnded(event.test, { error: event.error });
      case 'test_done':
        return this.#testDone(event.test, state);
      case 'test_retry':
        return this.#retries.beforeRetry(event.test);
      case 'error':
        return this.parts.recorder.unawaited.explain(event.error);
      case 'run_finish':
        return this.#runFinished(state);
      case 'teardown':
        return this.#finish(state);
      default:
        return;
    }
  }

  #start(state: State): void {
    const { recorder, declarations, session, file } = this.parts;
    const root = state.rootDescribeBlock;
    declarations.finish(
      root,
      selector({ file, session, marks: recorder.settings.marks, namePattern: state.testNamePattern }),
    );
    for (const [test, { declaredOptions }] of declarations.tests) {
      if (declaredOptions.serial) test.concurrent = false;
      test.timeout ??= declaredOptions.timeout;
      this.#attempts.wrap(test, state);
    }
    for (const hook of blocksUnder(root).flatMap(({ hooks }) => hooks)) {
      if (declarations.nameOf(hook))
        hook.fn = around(hook.fn as AnyFunction, (call) => callIn(this.#hooks.get(hook), call));
    }
    this.#retries.arrange(root, declarations, recorder.settings);
    this.#skips.arrange(root);
  }

  #whySkipped(test: Test, state: State): string {
    const given = this.#skips.reasonFor(test) ?? this.parts.declarations.tests.get(test)?.declaredOptions.skip;
    if (given !== undefined) return given;
    return test.mode === undefined && state.hasFocusedTests
      ? 'Skipped because another test in this file has .only'
      : 'Skipped';
  }

  #hookStarting(hook: Hook, state: State): Work {
    const { recorder, declarations, participants } = this.parts;
    const name = declarations.nameOf(hook);
    const owner = name && (hook.type.endsWith('All') ? this.blocks.of(hook.parent) : this.#attempts.sequential);
    if (!owner) return undefined;
    const start = (): undefined => {
      const scope = recorder.hookScope(owner, hook.type.startsWith('before') ? 'before' : 'after', name);
      this.#hooks.set(hook, this.#testsAndHooks.start(scope, hook.timeout || state.testTimeout));
    };
    return inTurn(participants, (participant) => participant.prepare?.(owner))?.then(start) ?? start();
  }

  #hookEnded(hook: Hook, thrown: { error: unknown; origin: unknown } | undefined, state: State): Work {
    if (hook.type === 'beforeAll') this.#retries.noteInForce(hook.parent);
    const scope = this.#hooks.get(hook);
    if (!scope?.open) return undefined;
    if (thrown && hook.type === 'afterAll')
      this.blocks.failedAfter(hook.parent, `${this.parts.declarations.nameOf(hook)} hook`, scope, state);
    return this.#testsAndHooks.end(scope, thrown, { waits: hook.type.startsWith('after') }).then(() => {
      if (scope.owner.kind === 'test') return this.#attempts.forgiveSkip(scope.owner);
      return inTurn(this.parts.participants, (participant) => participant.ended?.(scope, thrown !== undefined));
    });
  }

  async #testDone(test: Test, state: State): Promise<void> {
    if (!(await this.#attempts.done(test))) return;
    if (isRetriedWhole(test.parent, state)) this.#skips.failed(test, false);
    else if (!this.#retries.hasRetriesLeft(test) || this.#doomed(test)) this.#skips.failed(test, true);
  }

  #blockFinished(block: Describe, state: State): Work {
    if (this.#retries.left(block)) return undefined;
    if (!isRetriedWhole(block.parent, state)) this.#mayRunAgain = block;
    this.#attempts.snapshots.blockEnded(this.blocks.of(block));
    return this.blocks.finished(block, state);
  }

  #runFinished(state: State): void {
    const { unawaited } = this.parts.recorder;
    for (const { owner, error } of unawaited.take())
      (this.#attempts.errorsOf(owner) ?? state.unhandledErrors).push(error);
    unawaited.close();
    this.#attempts.snapshots.applyTo(this.#attempts.expect);
    const error = this.#skips.unjustified(state.rootDescribeBlock);
    if (error) state.unhandledErrors.push(error);
  }

  /** Jest does not retry a test that its `beforeAll` failed. */
  #doomed(test: Test): boolean {
    const origins: unknown[] = test.errors.map((entry) => unpair(entry).origin);
    return [...this.#hooks.keys()].some((hook) => hook.type === 'beforeAll' && origins.includes(hook.asyncError));
  }

  #finish(state: State): void {
    const { recorder, declarations, file } = this.parts;
    this.#attempts.addLateErrors();
    this.blocks.reportUnhandled(state, file.path);
    recorder.emit({
      type: 'end',
      order: testsUnder(state.rootDescribeBlock).flatMap((test) => declarations.tests.get(test)?.id ?? []),
    });
  }
}
