import type { CDPSession, Page, Protocol } from 'puppeteer-core';
import type { Scope } from '@limelight/lifecycle';
import type { Settings } from '@limelight/model';
import { ignore } from '@limelight/system';
import type { WorkerBrowser } from '../launch/workerBrowser';
import { picture } from '../pages/asking';
import { attachVideo } from './encoder';
import { FrameBuffer } from './frames';
import type { Video } from './recording';

const QUALITY = 70;
/** The time that a page gets to draw what a step did. It also bounds the rate of frames when steps end fast. */
const DRAW_MS = 33;
/** A session of our own, so that a test can still use `page.screencast()`. */
const sessions = new WeakMap<Page, Promise<CDPSession>>();

/**
 * Keeps paced frames in memory and encodes them only if the video is kept. The screencast is stopped after each new
 * frame and started again when the next is due: while it runs, the browser copies every frame that it draws, whether
 * or not we acknowledge them.
 */
export class Screencast implements Video {
  readonly #buffer: FrameBuffer;
  #page: Page | undefined;
  #leave: (() => void) | undefined;
  #hurry: (() => void) | undefined;
  #stopping: Promise<void> | undefined;
  #end = 0;

  constructor(
    private readonly options: Settings['video'],
    private readonly workerBrowser: WorkerBrowser,
  ) {
    this.#buffer = new FrameBuffer(options.maxSeconds);
  }

  follow(page: Page): void {
    if (page === this.#page || this.#stopping) return;
    this.#leave?.();
    this.#page = page;
    const opening = sessions.get(page) ?? page.createCDPSession();
    sessions.set(page, opening);
    let left = false;
    this.#leave = () => (left = true);
    opening.then((session) => left || (this.#leave = this.#record(session))).catch(ignore);
  }

  hurry(): void {
    this.#hurry?.();
  }

  stop(page: Page | undefined): Promise<void> {
    return (this.#stopping ??= this.#stop(page));
  }

  async finish(scope: Scope | undefined): Promise<void> {
    if (scope)
      await attachVideo(scope, this.workerBrowser, this.options, () =>
        Promise.resolve({ buffer: this.#buffer, end: this.#end }),
      );
  }

  async #stop(page: Page | undefined): Promise<void> {
    this.#leave?.();
    const at = (this.#end = Date.now());
    const data = page && (await picture(page, { type: 'jpeg' }).catch(ignore));
    if (data) this.#buffer.add({ at, data });
  }

  #record(session: CDPSession): () => void {
    const { size, fps } = this.options;
    let timer: NodeJS.Timeout | undefined;
    let left = false;
    // A step has ended since the screencast started, so a frame on its way may be from before that step.
    let hurried = false;
    const later = (): void => {
      if (!left && !session.detached)
        timer ??= setTimeout(start, Math.min(hurried ? DRAW_MS : Infinity, 1000 / fps)).unref();
    };
    const start = (): void => {
      timer = undefined;
      hurried = false;
      // It is refused in the middle of a navigation.
      session
        .send('Page.startScreencast', {
          format: 'jpeg',
          quality: QUALITY,
          maxWidth: size.width,
          maxHeight: size.height,
        })
        .catch(later);
    };
    const pause = (): void => void session.send('Page.stopScreencast').catch(ignore);
    const onFrame = ({ data, sessionId }: Protocol.Page.ScreencastFrameEvent): void => {
      if (data === this.#buffer.frames.at(-1)?.data) {
        // A still page sends nothing more, so it costs nothing to go on listening.
        session.send('Page.screencastFrameAck', { sessionId }).catch(ignore);
      } else if (!timer) {
        this.#buffer.add({ at: Date.now(), data });
        pause();
        later();
      }
    };
    this.#hurry = () => {
      if (hurried) return;
      hurried = true;
      if (!timer) return;
      clearTimeout(timer);
      timer = undefined;
      later();
    };
    session.on('Page.screencastFrame', onFrame);
    start();
    return () => {
      if (left) return;
      left = true;
      session.off('Page.screencastFrame', onFrame);
      if (timer) clearTimeout(timer);
      else pause();
    };
  }
}
