import type { Page } from 'puppeteer-core';
import type { Owner, Work } from '@limelight/lifecycle';
import { ignore } from '@limelight/system';
import { noteDevices, stepsWaitFor } from '../steps/autoSteps';
import { UsedPages } from './usedPages';

/** The attempts, and the blocks with a hook, that are running, and the pages that each has used. */
export class PageUse {
  readonly listeners: ((page: Page, owner: Owner) => Work)[] = [];
  readonly #running = new Map<Owner, UsedPages | undefined>();

  constructor(
    /** Hears that a test or hook is about to use its first page. */
    private readonly onFirstUse: (owner: Owner, pages: UsedPages) => void,
    private readonly onPopup: (popup: Page, owner: Owner) => void,
  ) {}

  get owners(): Owner[] {
    return [...this.#running.keys()];
  }

  /** Returns whether it was not running yet. */
  begin(owner: Owner): boolean {
    return !this.#running.has(owner) && Boolean(this.#running.set(owner, undefined));
  }

  end(owner: Owner): void {
    this.#running.get(owner)?.release();
    this.#running.delete(owner);
  }

  openPagesOf(owner: Owner): Page[] {
    return this.#running.get(owner)?.open ?? [];
  }

  add(owner: Owner, page: Page): void {
    if (this.#running.has(owner)) (this.#running.get(owner) ?? this.#first(owner)).add(page);
  }

  #first(owner: Owner): UsedPages {
    const pages = new UsedPages();
    const watch = (page: Page): void => {
      noteDevices(page);
      pages.on(page, 'popup', (popup) => popup && this.onPopup(popup, owner));
      const work = this.listeners.flatMap((listener) => listener(page, owner) ?? []);
      if (work.length > 0) stepsWaitFor(page, Promise.all(work).catch(ignore));
    };
    pages.listeners.push({ watch });
    this.#running.set(owner, pages);
    this.onFirstUse(owner, pages);
    return pages;
  }
}
