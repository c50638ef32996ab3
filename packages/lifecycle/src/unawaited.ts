import { messageOf } from '@limelight/model';
import { ignore, sleep, warn } from '@limelight/system';
import { framesOf } from './failures/stacks';
import type { Owner, Scope } from './scope';
import { stringify } from './stringify';

const HINT = 'Is an await missing? Nothing waited for this step, so its test went on. Put "await" in front of it.';
/** How long a test's end waits for a step that something does wait for, such as the loser of a race. */
const GRACE_MS = 1_000;
const LEAST_PATIENCE_MS = 5_000;
/** How long an element's wait takes to notice that it has been ended. */
const ENDING_MS = 500;

/** Jest's `expect` hands back what it has chained to a matcher's promise: a `then` and a `catch`. */
export const LINKS_OF_EXPECT = 2;

/** A promise that knows whether anything has asked for its outcome. */
class Watched<T> extends Promise<T> {
  static override readonly [Symbol.species] = Promise;
  isHandled = false;
  /** Watches what is chained to it as well. */
  follow: (<U>(next: Promise<U>) => Promise<U>) | undefined;

  override then<A = T, B = never>(
    passed?: ((value: T) => A | PromiseLike<A>) | null,
    failed?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.isHandled = true;
    const next = super.then(passed, failed);
    return this.follow && !(passed && failed) ? this.follow(next) : next;
  }
}

function withHint(error: unknown): unknown {
  const { message, stack } = (error ?? {}) as Partial<Error>;
  if (typeof message !== 'string') return new Error(`thrown: ${stringify(error)}\n\n${HINT}`);
  if (message.includes('Is an await missing?')) return error;
  const frames = framesOf(stack);
  const head = String(stack)
    .trimEnd()
    .split('\n')
    .slice(0, -frames.length || undefined);
  Reflect.set(error as object, 'stack', [...head, '', HINT, ...frames].join('\n'));
  return Reflect.set(error as object, 'message', `${message}\n\n${HINT}`) ? error : new Error(HINT, { cause: error });
}

/**
 * Finds the steps, matchers and actions that failed with nothing waiting for them. Left to Node, such a failure lands
 * on another test, or ends the process after its own has passed.
 */
export class Unawaited {
  readonly #pending = new Map<Watched<unknown>, Scope>();
  readonly #failed = new Map<Watched<unknown>, { owner: Owner; error: unknown }>();
  /** Errors that were passed on, and may yet come out of an async function that nothing waits for. */
  readonly #passedOn = new Set<unknown>();
  #needsTurn = false;
  #isOver = false;

  constructor(private readonly elementTimeout: number) {}

  /** Returns `work` for the code in `scope` to await. `links` is how many `then` and `catch` calls a library adds. */
  watch<T>(work: PromiseLike<T>, scope: Scope | undefined, links = 0): Promise<T> {
    if (!scope) return Promise.resolve(work);
    const watched: Watched<T> = new Watched<T>((resolve, reject) => {
      const pass = (value: T): void => {
        this.#pending.delete(watched);
        resolve(value);
      };
      work.then(pass, (error: unknown) => {
        this.#pending.delete(watched);
        // Jest has taken its handlers away, so a rejection would end the process.
        if (this.#isOver)
          return warn(`a step failed after its test file had ended. Is an await missing? ${messageOf(error)}`);
        if (watched.isHandled) this.#passedOn.add(error);
        else {
          this.#failed.set(watched, { owner: scope.owner, error });
          void Promise.prototype.then.call(watched, undefined, ignore);
        }
        this.#needsTurn = true;
        reject(error);
      });
    });
    if (links > 0) watched.follow = (next) => this.watch(next, scope, links - 1);
    this.#pending.set(watched, scope);
    return watched;
  }

  /** Adds the advice to an error that Node reports as unhandled, if it came out of a step. */
  explain(error: unknown): void {
    if (this.#passedOn.delete(error)) withHint(error);
  }

  /** As a body or hook ends. With `waits`, the steps that its owner left running get their time to fail. */
  settle({ owner, invocation }: Scope, waits: boolean): Promise<void> | undefined {
    const running = (): [Watched<unknown>, Scope][] =>
      [...this.#pending].filter(([, scope]) => scope.owner === owner && !scope.invocation.isOver);
    if (!this.#needsTurn && (!waits || this.#pending.size === 0)) return undefined;
    return (async () => {
      const started = Date.now();
      const patience = Math.max(this.elementTimeout, LEAST_PATIENCE_MS) + ENDING_MS;
      const isDue = (): boolean =>
        Date.now() >=
        Math.min(
          invocation.deadline,
          started + (running().every(([{ isHandled }]) => isHandled) ? GRACE_MS : patience),
        );
      while (waits && running().length > 0 && !isDue()) await sleep(10);
      const left = waits ? running() : [];
      for (const [, scope] of left) scope.invocation.isOver = true;
      for (
        const until = Date.now() + ENDING_MS;
        Date.now() < until && left.some(([watched]) => this.#pending.has(watched));
      )
        await sleep(10);
      this.#needsTurn = false;
      // Node reports an unhandled rejection only now, and Jest must hear of it while this test is the running one.
      await new Promise((resolve) => setImmediate(resolve));
    })();
  }

  /** The failures of one owner, or of all, that nothing has asked for. Each is given once. */
  take(owner?: Owner): { owner: Owner; error: unknown }[] {
    if (this.#failed.size === 0) return [];
    return [...this.#failed].flatMap(([watched, failure]) => {
      if (owner && failure.owner !== owner) return [];
      this.#failed.delete(watched);
      return watched.isHandled ? [] : { owner: failure.owner, error: withHint(failure.error) };
    });
  }

  /** No verdict can change any more. */
  close(): void {
    this.#isOver = true;
  }
}
