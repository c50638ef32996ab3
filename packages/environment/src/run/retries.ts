import type { Settings } from '@limelight/model';
import { sleep } from '@limelight/system';
import { RETRY_TIMES, blocksUnder, type Describe, type Test } from '../circus';
import type { Declarations } from '../declare/declarations';

/**
 * Gives tests their own number of retries. Jest reads one number for each describe block, so such a test is put in a
 * block of its own. Its `parent` is left alone, and so are its name and its hooks.
 */
export class Retries {
  /** The retries that the tests in each of our blocks ask for themselves. */
  readonly #wrappers = new Map<Describe, number | undefined>();
  readonly #planned = new Map<Test, { block: Describe; delay: number; fn: Test['fn'] | undefined }>();
  /** The number that Jest has read for each block that has begun. */
  readonly #inForce = new Map<Describe, number>();
  #byOption = 0;
  #jestsOwn: unknown;

  constructor(private readonly global: Record<symbol, unknown>) {}

  arrange(root: Describe, { tests }: Declarations, settings: Settings): void {
    this.#byOption = settings.retries;
    const isByOption = this.global[RETRY_TIMES] === undefined && settings.retries > 0;
    for (const block of blocksUnder(root)) {
      const concurrent = new Map<number | undefined, Describe>();
      block.children = block.children.flatMap((child) => {
        if (child.type !== 'test') return child;
        const { retries: own, retryDelay, serial } = tests.get(child)?.declaredOptions ?? {};
        const delay = retryDelay ?? settings.retryDelay;
        this.#planned.set(child, { block, delay, fn: undefined });
        // In a serial block, a retry must come before the next test rather than at the end.
        if (own === undefined && !isByOption && !serial) return child;
        const shared = child.concurrent ? concurrent.get(own) : undefined;
        const wrapper = shared ?? { ...block, children: [], hooks: [], tests: [], name: '', parent: block };
        wrapper.children.push(child);
        this.#wrappers.set(wrapper, own);
        this.#planned.set(child, { block: wrapper, delay, fn: child.fn });
        if (child.concurrent) concurrent.set(own, wrapper);
        return shared ? [] : wrapper;
      });
    }
  }

  /** Returns whether the block is one of ours. */
  entered(block: Describe): boolean {
    const isOurs = this.#wrappers.has(block);
    if (isOurs) {
      this.#jestsOwn = this.global[RETRY_TIMES];
      this.global[RETRY_TIMES] = this.#retriesFor(block);
    }
    this.noteInForce(block);
    return isOurs;
  }

  /** Jest reads a block's number after its `beforeAll` hooks, any of which may call `jest.retryTimes`. */
  noteInForce(block: Describe): void {
    this.#inForce.set(block, parseInt(String(this.global[RETRY_TIMES])) || 0);
  }

  left(block: Describe): boolean {
    const isOurs = this.#wrappers.has(block);
    if (isOurs && this.global[RETRY_TIMES] === this.#inForce.get(block)) this.global[RETRY_TIMES] = this.#jestsOwn;
    return isOurs;
  }

  hasRetriesLeft(test: Test): boolean {
    const { block } = this.#planned.get(test)!;
    // Jest 30.0 ends a concurrent test before its block has begun.
    return test.invocations <= (this.#inForce.get(block) ?? this.#retriesFor(block));
  }

  #retriesFor(block: Describe): number {
    const jests = this.global[RETRY_TIMES] as string | undefined;
    return this.#wrappers.get(block) ?? (jests === undefined ? this.#byOption : parseInt(jests) || 0);
  }

  async beforeRetry(test: Test): Promise<void> {
    const { fn, delay } = this.#planned.get(test) ?? {};
    // Jest 29 has replaced a concurrent test's function with the promise of its first run.
    if (fn) test.fn = fn;
    if (delay) await sleep(delay);
  }
}
