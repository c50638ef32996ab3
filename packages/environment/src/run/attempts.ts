import {
  allArrived,
  around,
  lineage,
  type Attempt,
  type Fault,
  type JestGlobals,
  type Owner,
  type Participant,
  type Recorder,
  type Scope,
} from '@limelight/lifecycle';
import { isRed, isThenable, statusOf, type AnyFunction, type Outcome, type Verdict } from '@limelight/model';
import { unpair, type State, type Test } from '../circus';
import type { Declarations } from '../declare/declarations';
import { tagsOf } from '../declare/selection';
import type { Blocks } from './blocks';
import { inTurn } from './participants';
import { SnapshotCounts } from './snapshotCounts';
import { callIn, type TestsAndHooks } from './testsAndHooks';
import { describeProblem, judge, problemsOf, type Problem } from './verdict';

interface Running {
  attempt: Attempt;
  body?: Scope;
  /** Jest's list of the test's errors, which it replaces when the test is done. */
  thrown: unknown[];
  expectedError?: { error: unknown };
  /** Set for a body that Jest 29 started before its events: when it ended. */
  early?: { stop?: number };
}

interface Parts {
  recorder: Recorder;
  declarations: Declarations;
  blocks: Blocks;
  testsAndHooks: TestsAndHooks;
  participants: Participant[];
  /** Runs the `onTestEnd` callbacks. */
  testEnded: (scope: Scope, outcome: Outcome) => Promise<void> | undefined;
}

/** Follows each attempt of each test from its start to its verdict. */
export class Attempts {
  /** The attempt that `beforeEach` and `afterEach` hooks are running for; concurrent tests have none. */
  sequential: Attempt | undefined;
  expect: JestGlobals['expect'] | undefined;
  readonly snapshots = new SnapshotCounts();
  readonly #running = new Map<Test, Running>();
  readonly #finished = new Map<Test, { id: number; verdict: Verdict; errors: number }>();

  constructor(private readonly parts: Parts) {}

  /** Makes a test's function run in its scope. */
  wrap(test: Test, state: State): void {
    test.fn = around(test.fn as AnyFunction, (call) => {
      const running = this.#running.get(test);
      if (!running?.body) return this.#runEarly(test, state, call);
      if (!test.failing) return callIn(running.body, call);
      const note = (error: unknown): never => {
        running.expectedError = { error };
        throw error;
      };
      try {
        const result = callIn(running.body, call);
        return isThenable(result) ? result.then(undefined, note) : result;
      } catch (error) {
        return note(error);
      }
    });
  }

  started(test: Test): void {
    const { attempt } = this.#running.get(test) ?? this.#begin(test);
    if (!test.concurrent) this.sequential = attempt;
    this.#watchSilentErrors();
  }

  async bodyStarting(test: Test, state: State): Promise<void> {
    const running = this.#running.get(test);
    if (!running) return;
    running.thrown = test.errors;
    // As in a `test.failing`, -u must not save the wrong value that is expected here.
    if (running.attempt.xfail && !test.concurrent) this.expect?.setState({ testFailing: true });
    if (!running.body && test.errors.length === 0) await this.#startBody(running, test, state);
  }

  async bodyEnded(test: Test, thrown: { error: unknown } | undefined): Promise<void> {
    const running = this.#running.get(test);
    if (!running?.body?.open) return;
    const { body, attempt } = running;
    if (attempt.xfail && !test.concurrent) this.expect?.setState({ testFailing: test.failing });
    // Jest says nothing of the timeout of a `test.failing`, whose body runs on like any other.
    if (test.failing && !thrown && !running.expectedError && Date.now() >= body.invocation.deadline)
      body.invocation.abandoned = true;
    const expected = attempt.xfail !== undefined;
    await this.parts.testsAndHooks.end(body, thrown && { ...thrown, origin: test.asyncError }, {
      expected,
      waits: !running.expectedError,
    });
    this.forgiveSkip(attempt);
  }

  /** An `expect.assertions` that a skip cut short is not a failure. */
  forgiveSkip(attempt: Attempt): void {
    if (attempt.skip !== undefined)
      this.expect?.setState({ expectedAssertionsNumber: null, isExpectingAssertions: false });
  }

  /** Returns whether the attempt failed. */
  async done(test: Test): Promise<boolean> {
    const { recorder, participants, testsAndHooks } = this.parts;
    const running = this.#running.get(test);
    if (!running) return false;
    const { attempt } = running;
    attempt.softErrors.push(...recorder.unawaited.take(attempt).map(({ error }) => error));
    const problems = problemsOf(test, running.thrown);
    const decide = (): ReturnType<typeof judge> => {
      const soft = attempt.softErrors.map((error): Problem => ({ entry: [error, test.asyncError], error }));
      return judge(recorder, [...soft, ...problems], {
        ...running,
        test,
        isFromHook: (error) => testsAndHooks.isFromHook(error) || (attempt.unexpected?.includes(error) ?? false),
      });
    };
    let { verdict, kept } = decide();
    const counted = problems.length + attempt.softErrors.length;
    const fail = async ({ error, scope }: Fault): Promise<void> => {
      problems.push({ entry: [error, test.asyncError], error });
      testsAndHooks.noteFromHook(error);
      await inTurn(participants, (participant) => participant.failed?.(scope, { error, soft: false }));
    };
    const { outcome } = verdict;
    const tearingDown = inTurn(participants, (participant) => participant.tearDown?.(attempt, outcome, fail));
    if (tearingDown) await tearingDown;
    if (problems.length + attempt.softErrors.length > counted) ({ verdict, kept } = decide());

    attempt.isDecided = true;
    this.snapshots.attemptEnded(test, attempt, verdict, verdict.outcome === 'xfailed' ? problems : []);
    test.errors = kept.map(({ entry }) => entry) as Test['errors'];
    if (verdict.outcome === 'skipped') test.status = 'skip';
    this.#finished.set(test, { id: attempt.id, verdict, errors: kept.length });
    await this.#end(test, running, verdict);
    return kept.length > 0;
  }

  async skipped(test: Test, reason: string): Promise<void> {
    this.#finished.delete(test);
    if (this.parts.declarations.tests.get(test)?.deselected) return;
    await this.#end(test, this.#running.get(test) ?? this.#begin(test), { outcome: 'skipped', failures: [], reason });
  }

  /** Jest's list of errors of the test whose last attempt this is, if that is over. */
  errorsOf({ id }: Owner): unknown[] | undefined {
    return [...this.#finished].find(([test, last]) => last.id === id && test.status === 'done')?.[0].errors;
  }

  /** Jest can add a rejection to a test after it is done. */
  addLateErrors(): void {
    const { recorder } = this.parts;
    for (const [test, { id, verdict, errors }] of this.#finished) {
      if (test.errors.length <= errors || test.status === 'skip') continue;
      const late = test.errors.slice(errors).map((entry) => describeProblem(recorder, { entry, ...unpair(entry) }));
      const failures = [...(errors > 0 ? verdict.failures : []), ...late];
      recorder.emit({ type: 'verdict', id, outcome: failures[0]!.status, failures });
    }
  }

  #begin(test: Test): Running {
    const { recorder, declarations, blocks } = this.parts;
    const { id, name, labels, declaredOptions } = declarations.tests.get(test)!;
    const parent = blocks.of(test.parent);
    const attempt: Attempt = {
      kind: 'test',
      id: recorder.nextId(),
      parent,
      open: true,
      title: name,
      browser: declaredOptions.browser,
      retry: Math.max(0, test.invocations - 1),
      concurrent: test.concurrent,
      tags: tagsOf(labels),
      softErrors: [],
      xfail: declaredOptions.xfail,
      failing: test.failing,
      params: declaredOptions.params,
    };
    const runs = lineage(parent).map((block) => block.id);
    recorder.emit({ type: 'attempt', id: attempt.id, test: id, blocks: runs.reverse(), at: Date.now() });
    const running = { attempt, thrown: test.errors };
    this.#running.set(test, running);
    return running;
  }

  async #startBody(running: Running, test: Test, state: State): Promise<void> {
    const { recorder, participants, testsAndHooks } = this.parts;
    running.body = recorder.testScope(running.attempt);
    const preparing = inTurn(participants, (participant) => participant.prepare?.(running.attempt));
    if (preparing) await preparing;
    testsAndHooks.start(running.body, test.timeout || state.testTimeout);
  }

  /** Jest 29 calls all concurrent bodies at once, and sends their events much later. */
  async #runEarly(test: Test, state: State, call: () => unknown): Promise<unknown> {
    const running = this.#begin(test);
    const early: Running['early'] = (running.early = {});
    await this.#startBody(running, test, state);
    // Its timeout counts only from those events.
    running.body!.invocation.deadline = Infinity;
    let thrown: { error: unknown } | undefined;
    try {
      return await callIn(running.body, call);
    } catch (error) {
      thrown = { error };
      throw error;
    } finally {
      if (running.body?.open) {
        early.stop = Date.now();
        if (test.failing) running.expectedError = thrown;
        await this.bodyEnded(test, test.failing ? undefined : thrown);
      }
    }
  }

  /** The verdict is written first: evidence takes time, in which the process may be killed. */
  async #end(test: Test, { attempt, body, early }: Running, verdict: Verdict): Promise<void> {
    const { recorder, participants, testEnded } = this.parts;
    recorder.close(body);
    recorder.emit({ type: 'verdict', id: attempt.id, at: early?.stop ?? Date.now(), ...verdict });
    const scope = recorder.testScope(attempt);
    const failed = isRed(statusOf(verdict.outcome, verdict.failures.length > 0));
    const callbacks = testEnded(scope, verdict.outcome);
    if (callbacks) await callbacks;
    const arriving = allArrived(recorder);
    if (arriving) await arriving;
    const ending = inTurn(participants, (participant) => participant.ended?.(scope, failed));
    if (ending) await ending;
    recorder.close(scope);
    attempt.open = false;
    this.#running.delete(test);
  }

  /** A snapshot mismatch is not thrown but put on this list; the step that it happened in should still be red. */
  #watchSilentErrors(): void {
    const { suppressedErrors } = (this.expect?.getState() ?? {}) as { suppressedErrors?: unknown[] };
    if (!suppressedErrors || Object.hasOwn(suppressedErrors, 'push')) return;
    const value = (...errors: unknown[]): number => {
      for (const error of errors) this.parts.recorder.failSilently(error);
      return Array.prototype.push.apply(suppressedErrors, errors);
    };
    Object.defineProperty(suppressedErrors, 'push', { value, configurable: true, writable: true });
  }
}
