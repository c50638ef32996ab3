import type { BrowserContext, JSHandle } from 'puppeteer-core';
import { inScope, pageFunction } from '@limelight/lifecycle';
import { LIMITS, type Settings } from '@limelight/model';
import { withinTime } from '@limelight/system';
import type { WorkerBrowser } from '../launch/workerBrowser';
import { closeQuietly } from '../pages/contextPages';
import { openOfflinePage } from '../pages/storageState';
import type { Encoded, PageEncoder } from './encoder.page';
import encoderSource from './encoder.page?source';
import type { Frame, Slot } from './frames';

type Options = Pick<Settings['video'], 'format' | 'size'>;

const VP9 = 'vp09.00.50.08';
const CODECS = { webm: ['vp8', VP9], mp4: ['avc1.420028', 'avc1.420034', VP9] };
const BATCH = 20;

const add = pageFunction<(encoder: PageEncoder, frames: string[]) => void>('(encoder, frames) => encoder.add(frames)');
const run = pageFunction<(encoder: PageEncoder, ...args: Parameters<PageEncoder['encode']>) => Promise<Encoded>>(
  '(encoder, ...args) => encoder.encode(...args)',
);

async function encodeIn(
  context: BrowserContext,
  frames: Frame[],
  slots: Slot[],
  { format, size }: Options,
): Promise<Encoded> {
  const page = await openOfflinePage(context);
  const crashed = new Promise<never>((_, reject) => page.once('error', reject));
  const work = async (): Promise<Encoded> => {
    // WebCodecs needs a secure origin. The request is answered by us, and never leaves the browser.
    await page.goto('http://localhost/jest-limelight-encoder');
    const encoder = (await page.evaluateHandle(`(${encoderSource})()`)) as JSHandle<PageEncoder>;
    for (let index = 0; index < frames.length; index += BATCH) {
      await encoder.evaluate(
        add,
        frames.slice(index, index + BATCH).map(({ data }) => data),
      );
    }
    return encoder.evaluate(run, slots, CODECS[format], size);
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
export function encode(
  workerBrowser: Pick<WorkerBrowser, 'open'>,
  frames: Frame[],
  slots: Slot[],
  options: Options,
): Promise<ArrayBuffer> {
  return inScope(undefined, async () => {
    const newContext = async (): Promise<BrowserContext> =>
      withinTime(LIMITS.captureMs, (await workerBrowser.open()).createBrowserContext());
    // A browser that died a moment ago fails the first call.
    const context = await newContext().catch(newContext);
    try {
      return await mux(await withinTime(LIMITS.encodeMs, encodeIn(context, frames, slots, options)), options.format);
    } finally {
      await closeQuietly(() => context.close());
    }
  });
}
