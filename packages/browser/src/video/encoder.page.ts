import type { Frame, Slot } from './frames';
import { toI420 } from './i420';
import { CAPTION_HEIGHT, drawOverlay } from './overlay';

export interface Packet extends Slot {
  base64: string;
}

export interface Encoded {
  codec: string;
  width: number;
  height: number;
  /** H.264's parameter sets, as base64. */
  description?: string;
  packets: Packet[];
}

export interface PageEncoder {
  /** Takes more frames. One with no data is a blank page. */
  add(frames: Frame[]): void;
  encode(slots: Slot[], codecs: string[], largest: { width: number; height: number }): Promise<Encoded>;
}

function toBase64(bytes: Uint8Array): string {
  let text = '';
  for (let index = 0; index < bytes.length; index += 0x8000)
    text += String.fromCharCode(...bytes.subarray(index, index + 0x8000));
  return btoa(text);
}

async function supported(codecs: string[], width: number, height: number): Promise<VideoEncoderConfig> {
  if (typeof VideoEncoder === 'undefined') throw new Error('this browser has no WebCodecs encoder');
  for (const codec of codecs) {
    const config: VideoEncoderConfig = {
      codec,
      width,
      height,
      framerate: 5,
      bitrate: Math.max(200_000, width * height * 2),
      latencyMode: 'quality',
    };
    if ((await VideoEncoder.isConfigSupported(config)).supported) return config;
  }
  throw new Error(`this browser can encode none of ${codecs.join(', ')}`);
}

/** Runs in a page of its own and turns JPEGs into video packets. */
export default function createEncoder(): PageEncoder {
  const frames: Frame[] = [];
  const decode = (data: string): Promise<ImageBitmap> => {
    const [binary, bytes] = [atob(data), new Uint8Array(data.length)];
    for (let index = 0; index < binary.length; index++) bytes[index] = binary.charCodeAt(index);
    return createImageBitmap(new Blob([bytes.subarray(0, binary.length)]));
  };
  return {
    add: (more) => void frames.push(...more),
    async encode(slots, codecs, largest) {
      // The last picture, which shows the failure, sets the shape. Encoders take only even sizes.
      const last = await decode(frames.at(-1)!.data);
      const bar = frames.at(-1)!.overlay && largest.height > 3 * CAPTION_HEIGHT ? CAPTION_HEIGHT : 0;
      const shrink = Math.min(1, largest.width / last.width, (largest.height - bar) / last.height);
      const [width, room] = [last.width, last.height].map((side) =>
        Math.max(16, 2 * Math.floor((side * shrink) / 2 + 0.01)),
      ) as [number, number];
      const height = room + bar;
      const config = await supported(codecs, width, height);
      const result: Encoded = { codec: config.codec, width, height, packets: [] };
      const byTime = new Map(slots.map((slot) => [slot.time * 1000, slot]));
      let failure: Error | undefined;
      const encoder = new VideoEncoder({
        error: (error) => (failure = error),
        output(chunk, metadata) {
          const bytes = new Uint8Array(chunk.byteLength);
          chunk.copyTo(bytes);
          result.packets.push({ ...byTime.get(chunk.timestamp)!, key: chunk.type === 'key', base64: toBase64(bytes) });
          const description = metadata?.decoderConfig?.description;
          if (description) result.description ??= toBase64(new Uint8Array(description as ArrayBuffer));
        },
      });
      encoder.configure(config);
      const canvas = new OffscreenCanvas(width, height);
      const paint = canvas.getContext('2d', { alpha: false, willReadFrequently: true })!;
      paint.imageSmoothingQuality = 'high';
      let [shown, image] = [frames.at(-1)!.data, last];
      const planesOf = async ({ data, overlay }: Frame): Promise<Uint8Array> => {
        if (data && data !== shown) {
          if (image !== last) image.close();
          image = (shown = data) === frames.at(-1)!.data ? last : await decode(data);
        }
        const fit = Math.min(width / image.width, room / image.height);
        const box = new DOMRect(
          (width - image.width * fit) / 2,
          (room - image.height * fit) / 2,
          image.width * fit,
          image.height * fit,
        );
        paint.fillStyle = data ? '#000' : '#fff';
        paint.fillRect(0, 0, width, room);
        // Smoothing is slow even where nothing is scaled.
        paint.imageSmoothingEnabled = fit !== 1;
        if (data) paint.drawImage(image, box.x, box.y, box.width, box.height);
        if (overlay) drawOverlay(paint, overlay, box, room);
        return toI420(paint.getImageData(0, 0, width, height));
      };
      let latest: { frame: number; planes: Uint8Array } | undefined;
      for (const { frame, time, duration, key } of slots) {
        if (latest?.frame !== frame) latest = { frame, planes: await planesOf(frames[frame]!) };
        const videoFrame = new VideoFrame(latest.planes, {
          format: 'I420',
          codedWidth: width,
          codedHeight: height,
          colorSpace: { matrix: 'smpte170m', primaries: 'bt709', transfer: 'bt709', fullRange: false },
          timestamp: time * 1000,
          duration: duration * 1000,
        });
        encoder.encode(videoFrame, { keyFrame: key });
        videoFrame.close();
        while (!failure && encoder.encodeQueueSize > 4) await new Promise((resolve) => setTimeout(resolve, 4));
        if (failure) throw failure;
      }
      await encoder.flush();
      if (result.packets.length === 0) throw new Error('the encoder gave no frame');
      return result;
    },
  };
}
