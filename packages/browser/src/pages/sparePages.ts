import { inScope, type TestFileContext } from '@limelight/lifecycle';
import { UsageError } from '@limelight/model';
import { warnOncePerRun } from '@limelight/session';
import { ignore, withinTime } from '@limelight/system';
import type { WorkerBrowser } from '../launch/workerBrowser';
import { ContextPages, type PageOptions } from './contextPages';

const CREATE_MS = 30_000;

const fits = (options: PageOptions, wanted: PageOptions): boolean => JSON.stringify(options) === JSON.stringify(wanted);

/** Pairs spares with what is wanted. Gives the spares that are of no use, and what has none. */
function match(spares: ContextPages[], wanted: PageOptions[]): { stale: ContextPages[]; missing: PageOptions[] } {
  const stale = spares.filter(
    (group) => !group.isUsable || !wanted.some((options) => fits(group.pageOptions, options)),
  );
  const free = spares.filter((group) => !stale.includes(group));
  const missing = wanted.filter((options) => {
    const index = free.findIndex((group) => fits(group.pageOptions, options));
    return index < 0 || !free.splice(index, 1);
  });
  return { stale, missing };
}

/** Has untouched pages ready, since the `page` getter cannot wait for one. */
export class SparePages {
  /** Why there is no page. It is thrown at the first touch, so tests that need no browser still run. */
  #failure: { error: unknown } | undefined;
  /** Why there is none with some options, which is no reason to fail the tests that have others. */
  readonly #refusals = new Map<string, unknown>();
  #filling: Promise<void> = Promise.resolve();

  constructor(
    private readonly testFile: TestFileContext,
    private readonly workerBrowser: WorkerBrowser,
    private readonly plain: () => PageOptions,
  ) {}

  /**
   * Makes sure of a spare for each. Called only between hooks and tests, so that no test sees a page appear that it did
   * not open. Returns nothing when there is nothing to wait for.
   */
  ensure(wanted: PageOptions[]): Promise<void> | undefined {
    const { workerBrowser } = this;
    const missing = (): PageOptions | undefined =>
      match(workerBrowser.spares, wanted).missing.find((options) => !this.#refusals.has(JSON.stringify(options)));
    if (this.#failure || !missing()) return undefined;
    const fill = async (): Promise<void> => {
      const unwanted = match(workerBrowser.spares, wanted).stale;
      // One is kept for the next test that sets nothing.
      const kept = unwanted.find(({ isUsable, pageOptions }) => isUsable && fits(pageOptions, this.plain()));
      const stale = unwanted.filter((group) => group !== kept);
      workerBrowser.spares = workerBrowser.spares.filter((group) => !stale.includes(group));
      await Promise.all(stale.map((group) => group.close()));
      for (let next; !this.#failure && (next = missing());) {
        try {
          const group = await this.create(next);
          workerBrowser.spares.push(group);
        } catch (error) {
          if (!(error instanceof UsageError) || !workerBrowser.browser) throw error;
          this.#refusals.set(JSON.stringify(next), error);
        }
      }
    };
    this.#filling = inScope(undefined, () => this.#filling.then(fill)).catch(
      (error: unknown) => void (this.#failure = { error }),
    );
    return this.#filling;
  }

  /** A sign-in that was saved since the spare was made does not keep it from being taken. */
  take(wanted: PageOptions): ContextPages {
    const { spares } = this.workerBrowser;
    const isNear = (group: ContextPages): boolean =>
      fits(group.pageOptions, { ...wanted, storageState: group.pageOptions.storageState }) &&
      (group.pageOptions.storageState?.path ?? wanted.storageState?.path) === wanted.storageState?.path &&
      !this.#refusals.has(JSON.stringify(wanted));
    const group = spares.find((spare) => spare.isUsable && fits(spare.pageOptions, wanted)) ?? spares.find(isNear);
    if (group) return spares.splice(spares.indexOf(group), 1)[0]!;
    throw (
      this.failure ??
      this.#refusals.get(JSON.stringify(wanted)) ??
      new UsageError(
        'no page is ready here. Use "page" in a test or hook, or at the top of a test file. A run fixture must ask for it, as in ({ page }, use).',
      )
    );
  }

  get failure(): unknown {
    return this.#failure?.error;
  }

  async create(pageOptions: PageOptions): Promise<ContextPages> {
    const create = async (): Promise<ContextPages> => {
      const browser = await this.workerBrowser.open();
      for (const note of this.workerBrowser.notes) warnOncePerRun(this.testFile.session, note);
      return withinTime(CREATE_MS, ContextPages.create(this.workerBrowser.puppeteer!, browser, pageOptions));
    };
    try {
      return await create();
    } catch (error) {
      if (error instanceof UsageError) throw error;
      // The browser hangs, or died a moment ago and has not said so yet.
      this.workerBrowser.destroy();
      return create();
    }
  }

  /** Waits for a page that is still being made. */
  async settle(): Promise<void> {
    await this.#filling.catch(ignore);
  }
}
