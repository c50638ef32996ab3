import type { Page, PageEvents } from 'puppeteer-core';
import { inScope } from '@limelight/lifecycle';

/** Hears of the pages that a test or hook uses. */
export interface PageListener {
  watch?(page: Page): void;
  follow?(page: Page): void;
}

/** The pages that one attempt, or one `beforeAll` or `afterAll` hook, has used. */
export class UsedPages {
  /** In the order that they were first used. */
  readonly all: Page[] = [];
  readonly listeners: PageListener[] = [];
  /** Least recently driven first. */
  readonly #byUse = new Set<Page>();
  readonly #undo: (() => void)[] = [];

  /** Notes that a page is being driven. */
  add(page: Page): void {
    // A popup that closed as it opened has no frame, and may not say yet that it is closed.
    if (page.isClosed() || page.frames().length === 0) return;
    inScope(undefined, () => {
      if (!this.#byUse.delete(page)) this.#watch(page);
      this.#byUse.add(page);
      this.#follow(page);
    });
  }

  /** Those that are still open, least recently driven first. */
  get open(): Page[] {
    return [...this.#byUse].filter((page) => !page.isClosed() && page.browser().connected);
  }

  /** Listens to a page until the test or hook ends. */
  on<K extends keyof PageEvents>(page: Page, type: K, listener: (event: PageEvents[K]) => void): void {
    page.on(type, listener);
    this.onRelease(() => page.off(type, listener));
  }

  onRelease(undo: () => void): void {
    this.#undo.push(undo);
  }

  release(): void {
    for (const undo of this.#undo.splice(0)) undo();
  }

  #watch(page: Page): void {
    this.all.push(page);
    this.on(page, 'close', () => this.#follow(this.open.findLast((other) => other !== page)));
    for (const listener of this.listeners) listener.watch?.(page);
  }

  #follow(page: Page | undefined): void {
    if (page) for (const listener of this.listeners) listener.follow?.(page);
  }
}
