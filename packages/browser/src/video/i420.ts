// Runs in the encoder's page.

function lumaOf(pixels: Uint32Array, planes: Uint8Array): void {
  for (let at = 0; at < pixels.length; at++) {
    const pixel = pixels[at]!;
    planes[at] = ((66 * (pixel & 255) + 129 * ((pixel >> 8) & 255) + 25 * ((pixel >> 16) & 255) + 128) >> 8) + 16;
  }
}

/** The colour of two rows, of which each square of four pixels has one. */
function chromaOf(pixels: Uint32Array, planes: Uint8Array, width: number, y: number): void {
  const quarter = pixels.length >> 2;
  let to = pixels.length + (y >> 1) * (width >> 1);
  for (let at = y * width, end = at + width; at < end; at += 2, to++) {
    const a = pixels[at]! | 0;
    const b = pixels[at + 1]! | 0;
    const c = pixels[at + width]! | 0;
    const d = pixels[at + width + 1]! | 0;
    const redAndBlue = (a & 0xff00ff) + (b & 0xff00ff) + (c & 0xff00ff) + (d & 0xff00ff);
    const red = redAndBlue & 0xffff;
    const green = ((a & 0xff00) + (b & 0xff00) + (c & 0xff00) + (d & 0xff00)) >> 8;
    const blue = redAndBlue >> 16;
    planes[to] = ((-38 * red - 74 * green + 112 * blue + 512) >> 10) + 128;
    planes[to + quarter] = ((112 * red - 94 * green - 18 * blue + 512) >> 10) + 128;
  }
}

/** In the range that players assume. Left to itself, Chrome uses the full one, and light greys then play as white. */
export function toI420({ data, width, height }: ImageData): Uint8Array {
  const pixels = new Uint32Array(data.buffer);
  const planes = new Uint8Array(pixels.length * 1.5);
  lumaOf(pixels, planes);
  for (let y = 0; y < height; y += 2) chromaOf(pixels, planes, width, y);
  return planes;
}
