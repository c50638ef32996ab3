import { types } from 'node:util';
import {
  Skip,
  addHint,
  inScope,
  isJestTimeout,
  tidyStack,
  type Participant,
  type Recorder,
  type Scope,
} from '@limelight/lifecycle';
import { claimTimer } from './jestTimers';
import { inTurn } from './participants';

/** Calls a test body or hook in its scope. A generator's body runs later, on each `next`. */
export function callIn(scope: Scope | undefined, call: () => unknown): unknown {
  claimTimer(scope);
  const result = inScope(scope, call);
  if (!types.isGeneratorObject(result)) return result;
  for (const name of ['next', 'throw'] as const) {
    const resume = result[name].bind(result);
    result[name] = (value?: unknown) => inScope(scope, () => resume(value));
  }
  return result;
}

/** The calls that Jest makes to test bodies and hooks, and the errors that come out of them. */
export class TestsAndHooks {
  readonly #fromHooks = new Set<unknown>();

  constructor(
    private readonly recorder: Recorder,
    private readonly participants: Participant[],
  ) {}

  start(scope: Scope, timeout: number): Scope {
    Object.assign(scope.invocation, { timeout, deadline: Date.now() + timeout });
    this.recorder.markRunning(scope);
    return scope;
  }

  isFromHook(error: unknown): boolean {
    return this.#fromHooks.has(error);
  }

  noteFromHook(error: unknown): void {
    this.#fromHooks.add(error);
  }

  /** Ends a body or hook. Evidence of a failure is taken now, before any other hook can change the page. */
  async end(
    scope: Scope,
    thrown: { error: unknown; origin?: unknown } | undefined,
    { expected = false, waits = true } = {},
  ): Promise<void> {
    // A "before" hook may well start something for the test to await.
    const settling = isJestTimeout(thrown?.error) ? undefined : this.recorder.unawaited.settle(scope, waits && !thrown);
    if (settling) await settling;
    const { error } = thrown ?? scope.silentError ?? {};
    const isFailure = (thrown ?? scope.silentError) !== undefined && !(error instanceof Skip);
    const timedOut = isJestTimeout(error);
    const source = (timedOut ? [...scope.invocation.openSteps].at(-1) : scope.invocation.origins.get(error)) ?? scope;
    for (let link: Scope | undefined = source; isFailure && link; link = link.parent)
      if (link.kind === 'hook') this.noteFromHook(error);
    if (isFailure && !this.recorder.settings.fullTrace) tidyStack(error);
    addHint(error, this.recorder.settings);
    if (timedOut) this.recorder.abandon(scope, error);
    this.recorder.close(scope, { thrown });
    if (!isFailure || (expected && !this.isFromHook(error))) return;
    await inTurn(this.participants, (participant) => participant.failed?.(source, { error, soft: false }));
  }
}
