import { UsageError, escapeRegExp, type AnyFunction } from '@limelight/model';
import { ignore, withinTime } from '@limelight/system';
import type { Recorder } from './recorder';
import type { Scope } from './scope';
import { bracketItems, parameterSources, sourceOf } from './signatures';

/** The fixtures that a function asks for by destructuring its parameter at `index`. `subject` names it in errors. */
export function fixtureNames(fn: AnyFunction, index: number, subject: () => string): string[] {
  const source = parameterSources(fn)[index];
  if (source === undefined) return [];
  if (source.startsWith('{')) {
    return bracketItems(source).map((item) => {
      const match = /^(?:(["'])(.*?)\1|[\p{L}$_][\p{L}\d$_]*)/u.exec(item);
      if (match) return match[2] ?? match[0];
      throw new UsageError(`${subject()} has "${item}" among its fixtures. Name each one, as in ({ page, db }).`);
    });
  }
  const mentions = sourceOf(fn).match(new RegExp(`(?<![\\w$])(${escapeRegExp(source)}|arguments)(?![\\w$])`, 'g'));
  // A parameter that is never read, as in `(_, use)`, asks for nothing.
  if (/^_\w*$/.test(source) && mentions?.length === 1) return [];
  throw new UsageError(
    `${subject()} must destructure its fixtures, as in ({ page }), but takes "${source}"; there is no "done" callback. ` +
      'If you did write it so, your transform has removed the pattern: raise its target to ES2017 or later, ' +
      "or list the names in the options, as in { use: ['page'] }.",
  );
}

/** One run of a fixture function, which is paused in its call of `use` between set-up and tear-down. */
export class FixtureCall {
  /** Settles with the set-up. */
  readonly value: Promise<{ value: unknown }>;
  #finished: Promise<unknown> = Promise.resolve();
  #resume: () => void = ignore;
  #state: 'setting up' | 'in use' | 'failed' = 'setting up';

  constructor(
    private readonly recorder: Recorder,
    private readonly scope: Scope,
    /** Says which fixture this is, and where it is defined. */
    private readonly subject: () => string,
    call: (use: (value: unknown) => Promise<void>) => unknown,
  ) {
    const resumed = new Promise<void>((resolve) => (this.#resume = resolve));
    const setUp = (): Promise<{ value: unknown }> =>
      new Promise((resolve, reject) => {
        const use = (value: unknown): Promise<void> => {
          if (this.#state === 'in use')
            throw new UsageError(`${subject()} called use() twice. Call it once; "params" gives several values.`);
          this.#state = 'in use';
          resolve({ value });
          return resumed;
        };
        this.#finished = new Promise((done) => done(call(use)));
        const neverUsed = (): unknown =>
          this.#state === 'in use' ||
          reject(new UsageError(`${subject()} ended without calling use(). Add "await use(value)".`));
        this.#finished.then(neverUsed, reject);
      });
    this.value = recorder.run(scope, setUp);
    this.value.catch(() => (this.#state = 'failed'));
  }

  get hasFailed(): boolean {
    return this.#state === 'failed';
  }

  /** Runs the rest of the function as a hook of its own. Resolves to what went wrong, if anything did. */
  async tearDown(name: string, timeout: number): Promise<{ error: unknown; scope: Scope } | undefined> {
    // A set-up that timed out may yet get as far as `use`, and has then made something that must be torn down.
    if (this.#state === 'setting up') await withinTime(Math.min(timeout, 3_000), this.value).catch(ignore);
    if (this.#state !== 'in use') return void this.#resume();
    const scope = (this.scope.next = this.recorder.hookScope(this.scope.owner, 'after', name));
    Object.assign(scope.unit, { timeout, deadline: Date.now() + timeout });
    this.#resume();
    let isLate = false;
    const late = (): Error => {
      isLate = true;
      return new Error(`Exceeded timeout of ${timeout} ms in the tear-down of ${this.subject()}.`);
    };
    try {
      await this.recorder.run(scope, () => withinTime(timeout, this.#finished, late));
      return undefined;
    } catch (error) {
      if (isLate) this.recorder.abandon(scope, error);
      return { error, scope };
    }
  }
}
