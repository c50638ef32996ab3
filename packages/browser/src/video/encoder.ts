import type { Browser, BrowserContext, JSHandle, Page } from 'puppeteer-core';
import { addAttachment, inScope, pageFunction, recorderOf, type Scope } from '@limelight/lifecycle';
import { LIMITS, messageOf, type Settings } from '@limelight/model';
import { warn, withinTime } from '@limelight/system';
import { noteMissing } from '../evidence/captures';
import type { WorkerBrowser } from '../launch/workerBrowser';
import { picture } from '../pages/asking';
import { closeQuietly } from '../pages/contextPages';
import { openOfflinePage } from '../pages/storageState';
import type { Encoded, PageEncoder } from './encoder.page';
import encoderSource from './encoder.page?source';
import { FrameBuffer } from './frames';

type Options = Pick<Settings['video'], 'format' | 'size'>;

/** Gives a video's frames, and when it ends. It may use the encoder's page to make them. */
type Footage = (page: Page) => Promise<{ buffer: FrameBuffer; end: number }>;

const VP9 = 'vp09.00.50.08';
const CODECS = { webm: ['vp8', VP9], mp4: ['avc1.420028', 'avc1.420034', VP9] };
const BATCH = 20;

class NoFrame extends Error {
  override message = 'the page drew no frame';
}

const add = pageFunction<(encoder: PageEncoder, json: string) => void>(
  '(encoder, json) => encoder.add(JSON.parse(json))',
);
const run = pageFunction<(encoder: PageEncoder, json: string) => Promise<Encoded>>(
  '(encoder, json) => encoder.encode(...JSON.parse(json))',
);

async function encodeIn(
  context: BrowserContext,
  footage: Footage,
  { format, size }: Options,
): Promise<Encoded & { start: number }> {
  const page = await openOfflinePage(context);
  const crashed = new Promise<never>((_, reject) => page.once('error', reject));
  const work = async (): Promise<Encoded & { start: number }> => {
    // WebCodecs needs a secure origin. The request is answered by us, and never leaves the browser.
    await page.goto('http://localhost/jest-limelight-encoder');
    const { buffer, end } = await footage(page);
    const { start, slots } = buffer.timeline(end);
    if (!buffer.frames.at(-1)?.data) throw new NoFrame();
    const encoder = (await page.evaluateHandle(`(${encoderSource})()`)) as JSHandle<PageEncoder>;
    for (let index = 0; index < buffer.frames.length; index += BATCH)
      await encoder.evaluate(add, JSON.stringify(buffer.frames.slice(index, index + BATCH)));
    return { ...(await encoder.evaluate(run, JSON.stringify([slots, CODECS[format], size]))), start };
  };
  return Promise.race([work(), crashed]);
}

async function mux(
  { codec, width, height, description, packets }: Encoded,
  format: Options['format'],
): Promise<ArrayBuffer> {
  const bunny = require('mediabunny') as typeof import('mediabunny');
  const target = new bunny.BufferTarget();
  const container =
    format === 'mp4' ? new bunny.Mp4OutputFormat({ fastStart: 'in-memory' }) : new bunny.WebMOutputFormat();
  const output = new bunny.Output({ format: container, target });
  const track = new bunny.EncodedVideoPacketSource(codec === 'vp8' ? 'vp8' : codec === VP9 ? 'vp9' : 'avc');
  output.addVideoTrack(track);
  await output.start();
  const decoderConfig = {
    codec,
    codedWidth: width,
    codedHeight: height,
    description: description ? Buffer.from(description, 'base64') : undefined,
  };
  for (const { base64, key, time, duration } of packets) {
    await track.add(
      new bunny.EncodedPacket(Buffer.from(base64, 'base64'), key ? 'key' : 'delta', time / 1000, duration / 1000),
      { decoderConfig },
    );
  }
  await output.finalize();
  return target.buffer!;
}

/** Encodes frames with the browser's own encoder, in a new browser if the one that recorded them has died. */
function encode(
  workerBrowser: Pick<WorkerBrowser, 'open'>,
  footage: Footage,
  options: Options,
): Promise<{ bytes: ArrayBuffer; start: number }> {
  return inScope(undefined, async () => {
    const newContext = async (): Promise<BrowserContext> =>
      withinTime(LIMITS.captureMs, (await workerBrowser.open()).createBrowserContext());
    // A browser that died a moment ago fails the first call.
    const context = await newContext().catch(newContext);
    try {
      const encoded = await withinTime(LIMITS.encodeMs, encodeIn(context, footage, options));
      return { bytes: await mux(encoded, options.format), start: encoded.start };
    } finally {
      await closeQuietly(() => context.close());
    }
  });
}

/** Attaches the video, or else says why there is none. */
export async function attachVideo(
  scope: Scope,
  workerBrowser: WorkerBrowser,
  options: Options,
  footage: Footage,
): Promise<void> {
  try {
    const { bytes, start } = await encode(workerBrowser, footage, options);
    addAttachment(recorderOf(scope), bytes, {
      name: 'Video',
      type: `video/${options.format}`,
      on: scope,
      note: { role: 'video', start },
    });
  } catch (error) {
    noteMissing(scope, 'Video', messageOf(error), { quietly: true });
    if (!(error instanceof NoFrame))
      warn(`could not encode a video: ${messageOf(error)}. "npx jest-limelight doctor" checks the encoder.`, 'encode');
  }
}

/** Throws if this browser cannot make a video. */
export async function tryEncoding(browser: Browser, options: Options): Promise<void> {
  const footage: Footage = async (page) => {
    const buffer = new FrameBuffer(1);
    buffer.add({ at: 0, data: await picture(page, { type: 'jpeg' }) });
    return { buffer, end: 0 };
  };
  await encode({ open: () => Promise.resolve(browser) }, footage, options);
}
