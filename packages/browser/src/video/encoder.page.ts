import type { Slot } from './frames';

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
  /** Takes more JPEGs, as base64. */
  add(frames: string[]): void;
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
  const jpegs: Blob[] = [];
  const decode = (index: number): Promise<ImageBitmap> => createImageBitmap(jpegs[index]!);
  return {
    add(frames) {
      for (const frame of frames)
        jpegs.push(new Blob([Uint8Array.from(atob(frame), (character) => character.charCodeAt(0))]));
    },
    async encode(slots, codecs, largest) {
      // The last picture, which shows the failure, sets the shape. Encoders take only even sizes.
      const last = await decode(jpegs.length - 1);
      const shrink = Math.min(1, largest.width / last.width, largest.height / last.height);
      const [width, height] = [last.width, last.height].map((side) =>
        Math.max(16, 2 * Math.floor((side * shrink) / 2 + 0.01)),
      ) as [number, number];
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
      let shown = -1;
      for (const { frame, time, duration, key } of slots) {
        if (frame !== shown) {
          const image = await decode((shown = frame));
          const fit = Math.min(width / image.width, height / image.height);
          paint.fillRect(0, 0, width, height);
          paint.drawImage(
            image,
            (width - image.width * fit) / 2,
            (height - image.height * fit) / 2,
            image.width * fit,
            image.height * fit,
          );
          image.close();
        }
        const videoFrame = new VideoFrame(canvas, { timestamp: time * 1000, duration: duration * 1000 });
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
