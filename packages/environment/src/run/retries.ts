import { sleep } from '@limelight/lifecycle';
import type { Settings } from '@limelight/model';
import { RETRY_TIMES, blocksUnder, type Describe, type Test } from '../circus';
import type { Declarations } from '../declare/declarations';

/**
 * Gives tests their own number of retries. Jest reads one number for each describe block, so such a test is put in a
 * block of its own. Its `parent` is left alone, and so are its name and its hooks.
 */
export class Retries {
  readonly #wrappers = new Map<Describe, number>();
  readonly #planned = new Map<Test, { retries: number; delay: number; fn: Test['fn'] | undefined }>();
  #jestsOwn: unknown;

  constructor(private readonly global: Record<symbol, unknown>) {}

  arrange(root: Describe, { tests }: Declarations, settings: Settings): void {
    this.#jestsOwn = this.global[RETRY_TIMES];
    const fromJest = this.#jestsOwn === undefined ? undefined : Number(this.#jestsOwn) || 0;
    for (const block of blocksUnder(root)) {
      const concurrent = new Map<number, Describe>();
      block.children = block.children.flatMap((child) => {
        if (child.type !== 'test') return child;
        const { retries: own, retryDelay, serial } = tests.get(child)?.traits ?? {};
        const retries = own ?? fromJest ?? settings.retries;
        // In a serial block, a retry must come before the next test rather than at the end.
        const isOurs = retries !== (fromJest ?? 0) || (retries > 0 && (own !== undefined || serial === true));
        this.#planned.set(child, {
          retries,
          delay: retryDelay ?? settings.retryDelay,
          fn: isOurs ? child.fn : undefined,
        });
        if (!isOurs) return child;
        const shared = child.concurrent ? concurrent.get(retries) : undefined;
        const wrapper = shared ?? { ...block, children: [], hooks: [], tests: [], name: '', parent: block };
        wrapper.children.push(child);
        this.#wrappers.set(wrapper, retries);
        if (child.concurrent) concurrent.set(retries, wrapper);
        return shared ? [] : wrapper;
      });
    }
  }

  /** Returns whether the block is one of ours. */
  entered(block: Describe): boolean {
    if (this.#wrappers.has(block)) this.global[RETRY_TIMES] = this.#wrappers.get(block);
    return this.#wrappers.has(block);
  }

  left(block: Describe): boolean {
    if (this.#wrappers.has(block)) this.global[RETRY_TIMES] = this.#jestsOwn;
    return this.#wrappers.has(block);
  }

  hasRetriesLeft(test: Test): boolean {
    return test.invocations <= (this.#planned.get(test)?.retries ?? 0);
  }

  async beforeRetry(test: Test): Promise<void> {
    const { fn, delay } = this.#planned.get(test) ?? {};
    // Jest 29 has replaced a concurrent test's function with the promise of its first run.
    if (fn) test.fn = fn;
    if (delay) await sleep(delay);
  }
}
