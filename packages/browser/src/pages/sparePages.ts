import { inScope, type TestFileContext } from '@limelight/lifecycle';
import { UsageError, fromRoot } from '@limelight/model';
import { warnOncePerRun } from '@limelight/session';
import { fs, ignore, withinTime } from '@limelight/system';
import type { WorkerBrowser } from '../launch/workerBrowser';
import { ContextPages, type PageOptions } from './contextPages';

const CREATE_MS = 30_000;

/** Has untouched pages ready, since the `page` getter cannot wait for one. */
export class SparePages {
  /** Why there is no page. It is thrown at the first touch, so tests that need no browser still run. */
  #failure: { error: unknown } | undefined;
  #filling: Promise<void> = Promise.resolve();

  constructor(
    private readonly testFile: TestFileContext,
    private readonly workerBrowser: WorkerBrowser,
    private readonly base: PageOptions,
  ) {}

  /**
   * Makes sure of `count` spares. Called only between hooks and tests, so that no test sees a page appear that it did
   * not open. Returns nothing when there is nothing to wait for.
   */
  ensure(count: number): Promise<void> | undefined {
    if (this.#failure) return undefined;
    const pageOptions = this.#pageOptions();
    const wanted = JSON.stringify(pageOptions);
    const isGood = (group: ContextPages): boolean => group.isUsable && JSON.stringify(group.pageOptions) === wanted;
    const { workerBrowser } = this;
    if (workerBrowser.spares.length >= count && workerBrowser.spares.every(isGood)) return undefined;
    const fill = async (): Promise<void> => {
      const stale = workerBrowser.spares.filter((group) => !isGood(group));
      workerBrowser.spares = workerBrowser.spares.filter(isGood);
      await Promise.all(stale.map((group) => group.close()));
      while (!this.#failure && workerBrowser.spares.length < count) {
        const group = await this.#create(pageOptions);
        workerBrowser.spares.push(group);
      }
    };
    this.#filling = inScope(undefined, () => this.#filling.then(fill)).catch(
      (error: unknown) => void (this.#failure = { error }),
    );
    return this.#filling;
  }

  take(): ContextPages {
    const group = this.workerBrowser.spares.shift();
    if (group) return group;
    throw (
      this.failure ??
      new UsageError('no page is ready here. Use "page" in a test or hook, or at the top of a test file.')
    );
  }

  get failure(): unknown {
    return this.#failure?.error;
  }

  async #create(pageOptions: PageOptions): Promise<ContextPages> {
    const create = async (): Promise<ContextPages> => {
      const browser = await this.workerBrowser.open();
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

  #pageOptions(): PageOptions {
    const { browser, rootDir } = this.testFile.recorder.settings;
    const { device, storageState } = browser || {};
    if (!storageState) return { ...this.base, device };
    const path = fromRoot(rootDir, storageState);
    const changed = fs.statSync(path, { throwIfNoEntry: false })?.mtimeMs;
    if (changed === undefined) {
      warnOncePerRun(
        this.testFile.session,
        `${path} does not exist yet, so pages start signed out. saveStorageState() writes it.`,
      );
    }
    return { ...this.base, device, storageState: changed === undefined ? undefined : { path, changed } };
  }

  /** Waits for a page that is still being made. */
  async settle(): Promise<void> {
    await this.#filling.catch(ignore);
  }
}
