import type { Page } from 'puppeteer-core';
import type { Scope } from '@limelight/lifecycle';

/** The recording of one attempt or hook. No method rejects. */
export interface Video {
  /** Shows this page from now on. */
  follow?(page: Page): void;
  /** A step has ended: takes the next frame early, so that a short step is seen too. */
  hurry?(): void;
  /** Ends the recording, on a fresh picture of `page` if one is given. Later calls do nothing. */
  stop(page: Page | undefined): Promise<void>;
  /** Attaches the video to `scope`, or throws it away. */
  finish(scope: Scope | undefined): Promise<void>;
}
