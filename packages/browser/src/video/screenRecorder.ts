import { join } from 'node:path';
import type { Page } from 'puppeteer-core';
import { addAttachment, type TestFileContext } from '@limelight/lifecycle';
import { LIMITS, messageOf } from '@limelight/model';
import { warnOncePerRun } from '@limelight/session';
import { makeTempFolder, removeTempFolder, resolveFrom, warn, withinTime } from '@limelight/system';
import { findOnPath } from '../launch/find';
import type { Video } from './recording';

const PACKAGE = 'puppeteer-screen-recorder';

export const RECORDER_MISSING =
  `video is off: the engine "${PACKAGE}" is not installed. It pins an old Puppeteer as its peer, so install it with ` +
  `"npm install --save-dev --legacy-peer-deps ${PACKAGE}".`;

interface ScreenRecorder {
  start(path: string): Promise<unknown>;
  stop(): Promise<unknown>;
}

export function screenRecorderPath(rootDir: string): string | undefined {
  return resolveFrom(rootDir, PACKAGE);
}

/** Records a test's first page through puppeteer-screen-recorder, which encodes with ffmpeg as it goes. */
export function startScreenRecorder({ recorder, session }: TestFileContext): Video | undefined {
  const { rootDir, video } = recorder.settings;
  const path = screenRecorderPath(rootDir);
  if (!path) return void warnOncePerRun(session, RECORDER_MISSING);
  let folder: string | undefined;
  let start = 0;
  let started: Promise<ScreenRecorder> | undefined;
  let stopped: Promise<boolean> | undefined;
  const file = (): string => join((folder ??= makeTempFolder()), `video.${video.format}`);

  const begin = async (page: Page): Promise<ScreenRecorder> => {
    const { PuppeteerScreenRecorder } = require(path) as {
      PuppeteerScreenRecorder: new (page: Page, options: object) => ScreenRecorder;
    };
    // Its way of following tabs leaves listeners behind that can fail a later test.
    const options = {
      followNewTab: false,
      fps: video.fps,
      ffmpeg_Path: process.env.FFMPEG_PATH ?? findOnPath(['ffmpeg']),
    };
    const instance = new PuppeteerScreenRecorder(page, options);
    await instance.start(file());
    start = Date.now();
    return instance;
  };
  const fail = (error: unknown): false => {
    warn(`could not record with ${PACKAGE}: ${messageOf(error)}`, PACKAGE);
    return false;
  };
  return {
    follow(page) {
      if (!stopped) (started ??= begin(page)).catch(fail);
    },
    async stop() {
      const stopping = async (): Promise<boolean> => Boolean(started && (await (await started).stop(), true));
      await (stopped ??= withinTime(LIMITS.encodeMs, stopping()).catch(fail));
    },
    async finish(scope) {
      const request = {
        name: 'Video',
        type: `video/${video.format}`,
        on: scope,
        note: { role: 'video', start },
      } as const;
      if ((await stopped) && scope) addAttachment(recorder, { path: file() }, request);
      if (folder) removeTempFolder(folder);
    },
  };
}
