import type { JSHandle, Page } from 'puppeteer-core';
import { pageFunction, recorderOf, type Scope } from '@limelight/lifecycle';
import type { Masker, Settings } from '@limelight/model';
import { ignore } from '@limelight/system';
import type { WorkerBrowser } from '../launch/workerBrowser';
import { picture } from '../pages/asking';
import type { Tracer } from '../trace/tracer';
import { attachVideo } from './encoder';
import { FrameBuffer, type Overlay } from './frames';
import type { Video } from './recording';
import type { Staged } from './stage.page';
import stageSource from './stage.page?source';
import { scenesOf, type Scene } from './storyboard';

/** A video has the last states that can be drawn in this time. */
const DRAWING_MS = 20_000;

type Stage = (shotJson: string) => Promise<Staged>;
type Drawn = Staged & { data: string };

const show = pageFunction<(stage: Stage, shotJson: string) => Promise<Staged>>('(stage, shot) => stage(shot)');

/** Films nothing. A video that is kept is drawn from the trace's snapshots, and ends on a real picture of the page. */
export class DrawnVideo implements Video {
  #ending: Promise<{ at: number; data: string | undefined }> | undefined;

  constructor(
    private readonly options: Settings['video'],
    private readonly workerBrowser: WorkerBrowser,
    private readonly tracer: Tracer,
  ) {}

  async stop(page: Page | undefined): Promise<void> {
    const end = async (): Promise<{ at: number; data: string | undefined }> => ({
      at: Date.now(),
      data: page && (await picture(page, { type: 'jpeg' }).catch(ignore)),
    });
    await (this.#ending ??= end());
  }

  async finish(scope: Scope | undefined): Promise<void> {
    if (!scope) return;
    const [end, traced] = await Promise.all([this.#ending!, this.tracer.pack()]);
    const { masker } = recorderOf(scope).redaction;
    await attachVideo(scope, this.workerBrowser, this.options, async (page) => {
      // What `afterEach` did is after the end.
      const count = traced.trace.entries.findLastIndex(({ at }) => at <= end.at) + 1;
      const scenes = scenesOf({ ...traced, trace: { ...traced.trace, entries: traced.trace.entries.slice(0, count) } });
      const last = end.data && scenes.at(-1)?.isFailure ? scenes.pop() : undefined;
      const pictures = await this.#draw(page, masker.json(traced.trace), scenes, end.at);
      const buffer = this.#framesOf(scenes, pictures, masker);
      const previous = buffer.frames.at(-1);
      const at = Math.max(last?.at ?? end.at, (previous?.at ?? 0) + 1);
      const caption = masker.text((last ?? scenes.at(-1))?.caption ?? '');
      if (end.data)
        buffer.add({
          at,
          data: end.data,
          overlay: { caption, isFailure: last?.isFailure, pointer: previous?.overlay?.pointer },
        });
      return { buffer, end: Math.max(at, end.at) };
    });
  }

  /** Draws each state once, from the last backwards. */
  async #draw(page: Page, traceJson: string, scenes: Scene[], end: number): Promise<Map<string, Drawn>> {
    const { size, maxSeconds } = this.options;
    const pictures = new Map<string, Drawn>();
    const stage = (await page.evaluateHandle(
      `(${stageSource})(${JSON.stringify(traceJson)}, ${JSON.stringify(size)})`,
    )) as JSHandle<Stage>;
    const until = Date.now() + DRAWING_MS;
    let window = '';
    for (const { at, shot } of scenes.toReversed()) {
      if (shot && !pictures.has(shot.key)) {
        const staged = await stage.evaluate(show, JSON.stringify(shot));
        const { width, height } = staged;
        if (window !== (window = `${width} ${height}`)) await page.setViewport({ width, height });
        pictures.set(shot.key, { ...staged, data: await picture(page, { type: 'jpeg' }) });
      }
      if (at <= end - maxSeconds * 1000 || Date.now() > until) break;
    }
    return pictures;
  }

  #framesOf(scenes: Scene[], pictures: Map<string, Drawn>, masker: Masker): FrameBuffer {
    const buffer = new FrameBuffer(this.options.maxSeconds);
    const first = scenes.findLastIndex(({ shot }) => shot && !pictures.has(shot.key)) + 1;
    let pointer: Overlay['pointer'];
    for (const { at, shot, caption, isFailure, pressedIn } of scenes.slice(first)) {
      const drawn = shot && pictures.get(shot.key);
      if (drawn && pressedIn !== undefined) {
        const [[x, y], [left, top] = [0, 0]] = [shot.frames[pressedIn]!.point!, drawn.corners[pressedIn]];
        pointer = [((left + x) * drawn.scale) / drawn.width, ((top + y) * drawn.scale) / drawn.height];
      }
      buffer.add({
        at,
        data: drawn?.data ?? '',
        overlay: { caption: masker.text(caption), isFailure, pointer, isPressed: pressedIn !== undefined },
      });
    }
    return buffer;
  }
}
