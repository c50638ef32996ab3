import type { Owner, TestFileContext } from '@limelight/lifecycle';
import { keeps } from '@limelight/model';
import { warnOncePerRun } from '@limelight/session';
import type { WorkerBrowser } from '../../launch/workerBrowser';
import type { Video } from '../../video/recording';
import { Screencast } from '../../video/screencast';
import { startScreenRecorder } from '../../video/screenRecorder';
import type { CollectorFactory } from '../collector';

function startVideo(testFile: TestFileContext, owner: Owner, workerBrowser: WorkerBrowser): Video | undefined {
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

export const video: CollectorFactory = ({ testFile, owner, workerBrowser, captures }) => {
  const recording = startVideo(testFile, owner, workerBrowser);
  if (!recording) return undefined;
  return {
    follow: (page) => recording.follow(page),
    stepPassed: () => void recording.hurry?.(),
    capture: ({ isFinal }) => (isFinal ? recording.stop(captures.front) : undefined),
    async end(scope, failed) {
      const isKept = keeps(testFile.recorder.settings.video.mode, failed);
      await recording.stop(isKept ? captures.front : undefined);
      await recording.finish(isKept ? scope : undefined);
    },
    abort: () => void recording.stop(undefined),
  };
};
