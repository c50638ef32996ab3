import type { Page } from 'puppeteer-core';
import { addAttachment, recorderOf, type Scope } from '@limelight/lifecycle';
import { messageOf } from '@limelight/model';
import { warn } from '@limelight/system';
import { CaptureTimeout } from '../pages/asking';
import { whyBlocked } from '../pages/recovery';
import { UsedPages } from '../pages/usedPages';

/** Says, in the result and in the terminal, that a piece of evidence could not be had. */
export function noteMissing(scope: Scope, name: string, why: string, { quietly = false } = {}): void {
  addAttachment(recorderOf(scope), `${name} could not be captured: ${why}.`, { name: `Missing: ${name}`, on: scope });
  const subject = scope.owner.kind === 'test' ? `"${scope.owner.title}"` : 'a hook';
  if (!quietly) warn(`could not capture "${name}" for ${subject}: ${why}.`);
}

/** Asks pages for evidence on behalf of all collectors, and remembers which pages gave none. */
export class Captures {
  /** Pages on which a capture has run out of time. Steps do not wait for those again. */
  readonly slow = new Set<Page>();
  /** How many pieces could not be got. */
  missed = 0;

  constructor(private readonly pages: UsedPages) {}

  /** The page that was driven last, of those that answer. */
  get front(): Page | undefined {
    return this.pages.open.findLast((page) => !this.slow.has(page) && !whyBlocked(page));
  }

  /** The pages to capture, each with the end of its attachments' names. */
  targets(failed: boolean): { page: Page; suffix: string }[] {
    const { all, open } = this.pages;
    // A page that was closed is missed only by a failure that has no other.
    const pages = open.length > 0 || !failed ? all.filter((page) => open.includes(page)) : all.slice(-1);
    return pages.map((page, index) => ({ page, suffix: pages.length > 1 ? ` (page ${index + 1})` : '' }));
  }

  /** Gets one piece, or notes why not. A page that is navigating fails a call, so each gets a second try. */
  async ask<T>(page: Page, scope: Scope, name: string, work: () => Promise<T>): Promise<T | undefined> {
    let why = whyBlocked(page);
    try {
      if (!why)
        return await work().catch((error: unknown) =>
          error instanceof CaptureTimeout ? Promise.reject(error) : work(),
        );
    } catch (error) {
      if (error instanceof CaptureTimeout) this.slow.add(page);
      why = whyBlocked(page) ?? messageOf(error);
    }
    this.missed += 1;
    return void noteMissing(scope, name, why, { quietly: !this.pages.open.includes(page) });
  }
}
