import type { Page } from 'puppeteer-core';
import type { Owner, Scope, TestFileContext } from '@limelight/lifecycle';
import { warnOncePerRun } from '@limelight/session';
import type { WorkerBrowser } from '../launch/workerBrowser';
import { Screencast } from './screencast';
import { startScreenRecorder } from './screenRecorder';

/** The recording of one attempt or hook. No method rejects. */
export interface Video {
  /** Shows this page from now on. */
  follow(page: Page): void;
  /** A step has ended: takes the next frame early, so that a short step is seen too. */
  hurry?(): void;
  /** Ends the recording, on a fresh picture of `page` if one is given. Later calls do nothing. */
  stop(page: Page | undefined): Promise<void>;
  /** Attaches the video to `scope`, or throws it away. */
  finish(scope: Scope | undefined): Promise<void>;
}

export function startVideo(testFile: TestFileContext, owner: Owner, workerBrowser: WorkerBrowser): Video | undefined {
  const { video } = testFile.recorder.settings;
  if (video.mode === 'off' || (video.mode === 'on-retry' && (owner.kind === 'block' || owner.retry === 0)))
    return undefined;
  if (/firefox/i.test(workerBrowser.version ?? '')) {
    warnOncePerRun(
      testFile.session,
      'video is off in Firefox, which has no screencast. Set "video: \'off\'" to silence this.',
    );
    return undefined;
  }
  return video.engine === 'webcodecs' ? new Screencast(video, workerBrowser) : startScreenRecorder(testFile);
}
