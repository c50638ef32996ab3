import type { PNG } from 'pngjs';

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface Comparison {
  /** How many pixels differ. */
  pixels: number;
  total: number;
  /** Set when the sizes differ, such as `800×600 instead of 1280×720`. */
  resized?: string;
  diff(): Buffer;
}

function pngClass(): typeof PNG {
  return (require('pngjs') as typeof import('pngjs')).PNG;
}

/** Paints boxes, given in the picture's own pixels, over a PNG. */
export function paintOver(bytes: Buffer, boxes: Box[]): Buffer {
  if (boxes.length === 0) return bytes;
  const image = pngClass().sync.read(bytes);
  const colour = Buffer.from([255, 0, 255, 255]);
  for (const { x, y, width, height } of boxes) {
    const [left, right] = [Math.max(0, Math.floor(x)), Math.min(image.width, Math.ceil(x + width))];
    for (let row = Math.max(0, Math.floor(y)); left < right && row < Math.min(image.height, y + height); row++) {
      image.data.fill(colour, 4 * (row * image.width + left), 4 * (row * image.width + right));
    }
  }
  return pngClass().sync.write(image);
}

/** Compares two PNGs. `threshold`, from 0 to 1, is how far two pixels' colours may be apart and still count as one. */
export function comparePictures(expected: Buffer, actual: Buffer, threshold: number): Comparison {
  const Png = pngClass();
  const pixelmatch = require('pixelmatch') as typeof import('pixelmatch');
  const [before, after] = [Png.sync.read(expected), Png.sync.read(actual)];
  const [width, height] = [Math.max(before.width, after.width), Math.max(before.height, after.height)];
  const [first, second] = [before, after].map((image) => {
    const padded = new Png({ width, height });
    Png.bitblt(image, padded, 0, 0, image.width, image.height, 0, 0);
    return padded.data;
  });
  const output = new Png({ width, height });
  const pixels = pixelmatch(first!, second!, output.data, width, height, { threshold });
  const isResized = before.width !== after.width || before.height !== after.height;
  const resized = isResized ? `${after.width}×${after.height} instead of ${before.width}×${before.height}` : undefined;
  return { pixels, total: width * height, resized, diff: () => Png.sync.write(output) };
}
