import { keeps } from '@limelight/model';
import { warnOncePerRun } from '@limelight/session';
import { DrawnVideo } from '../../video/drawn';
import type { Video } from '../../video/recording';
import { Screencast } from '../../video/screencast';
import { startScreenRecorder } from '../../video/screenRecorder';
import { isOff, type CollectorFactory, type Subject } from '../collector';

function startVideo({ testFile, owner, workerBrowser, tracer }: Subject): Video | undefined {
  const { video } = testFile.recorder.settings;
  if (isOff(video.mode, owner)) return undefined;
  if (video.engine === 'trace') {
    tracer.keepers.push((failed) => keeps(video.mode, failed));
    return new DrawnVideo(video, workerBrowser, tracer);
  }
  if (/firefox/i.test(workerBrowser.version ?? '')) {
    warnOncePerRun(
      testFile.session,
      'video is off in Firefox, which has no screencast. Set "video: { engine: \'trace\' }" to draw it, or "video: \'off\'".',
    );
    return undefined;
  }
  return video.engine === 'webcodecs' ? new Screencast(video, workerBrowser) : startScreenRecorder(testFile);
}

export const video: CollectorFactory = (subject) => {
  const { testFile, captures } = subject;
  const recording = startVideo(subject);
  if (!recording) return undefined;
  return {
    follow: (page) => recording.follow?.(page),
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
