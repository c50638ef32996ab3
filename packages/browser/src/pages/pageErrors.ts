import type { Page } from 'puppeteer-core';
import { inScope, type Attempt } from '@limelight/lifecycle';

/**
 * jest-puppeteer's `exitOnPageError`. As there, it is one ordinary listener on the page that `page` starts as, so other
 * tabs may throw, and `page.removeAllListeners('pageerror')` turns it off. Returns the way to remove it.
 */
export function failOnPageErrors(page: Page, runningTest: () => Attempt | undefined): () => void {
  const fail = (error: unknown): void => {
    const attempt = runningTest();
    // Outside a test it is the file that fails, as for any error that nothing caught.
    if (!attempt || attempt.isDecided) return void process.emit('uncaughtException', error as Error);
    attempt.softErrors.push(error);
    (attempt.unexpected ??= []).push(error);
  };
  inScope(undefined, () => page.on('pageerror', fail));
  return () => void page.off('pageerror', fail);
}
