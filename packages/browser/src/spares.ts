import { inScope, type TestFileContext } from '@limelight/lifecycle';
import { UsageError, fromRoot } from '@limelight/model';
import { warnOncePerRun } from '@limelight/session';
import { fs, ignore, withinTime } from '@limelight/system';
import { PageGroup, type Recipe } from './groups';
import type { Keeper } from './keeper';

const CREATE_MS = 30_000;

/** Has untouched pages ready, since the `page` getter cannot wait for one. */
export class Spares {
  /** Why there is no page. It is thrown at the first touch, so tests that need no browser still run. */
  #failure: { error: unknown } | undefined;
  #filling: Promise<void> = Promise.resolve();

  constructor(
    private readonly testFile: TestFileContext,
    private readonly keeper: Keeper,
    private readonly base: Recipe,
  ) {}

  /**
   * Makes sure of `count` spares. Called only between hooks and tests, so that no test sees a page appear that it did
   * not open. Returns nothing when there is nothing to wait for.
   */
  ensure(count: number): Promise<void> | undefined {
    if (this.#failure) return undefined;
    const recipe = this.#recipe();
    const wanted = JSON.stringify(recipe);
    const isGood = (group: PageGroup): boolean => group.isUsable && JSON.stringify(group.recipe) === wanted;
    const { keeper } = this;
    if (keeper.spares.length >= count && keeper.spares.every(isGood)) return undefined;
    const fill = async (): Promise<void> => {
      const stale = keeper.spares.filter((group) => !isGood(group));
      keeper.spares = keeper.spares.filter(isGood);
      await Promise.all(stale.map((group) => group.close()));
      while (!this.#failure && keeper.spares.length < count) {
        const group = await this.#create(recipe);
        keeper.spares.push(group);
      }
    };
    this.#filling = inScope(undefined, () => this.#filling.then(fill)).catch(
      (error: unknown) => void (this.#failure = { error }),
    );
    return this.#filling;
  }

  take(): PageGroup {
    const group = this.keeper.spares.shift();
    if (group) return group;
    throw (
      this.failure ??
      new UsageError('no page is ready here. Use "page" in a test or hook, or at the top of a test file.')
    );
  }

  get failure(): unknown {
    return this.#failure?.error;
  }

  async #create(recipe: Recipe): Promise<PageGroup> {
    const create = async (): Promise<PageGroup> => {
      const browser = await this.keeper.open();
      return withinTime(CREATE_MS, PageGroup.create(this.keeper.puppeteer!, browser, recipe));
    };
    try {
      return await create();
    } catch (error) {
      if (error instanceof UsageError) throw error;
      // The browser hangs, or died a moment ago and has not said so yet.
      this.keeper.destroy();
      return create();
    }
  }

  #recipe(): Recipe {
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
