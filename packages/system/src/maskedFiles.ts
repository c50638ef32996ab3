import { Masker } from '@limelight/model';
import { fs, moveFile, withFile, writeAll } from './disk';
import { patiently } from './locks';

const CHUNK = 1024 ** 2;

/** A file, or some bytes, in pieces. Each is valid only until the next is asked for. */
function* chunksOf(source: string | Uint8Array): Generator<Buffer> {
  if (typeof source !== 'string') {
    const whole = Buffer.from(source.buffer, source.byteOffset, source.byteLength);
    for (let start = 0; start < whole.length; start += CHUNK) yield whole.subarray(start, start + CHUNK);
    return;
  }
  const descriptor = patiently(() => fs.openSync(source, 'r'));
  try {
    const buffer = Buffer.allocUnsafe(Math.min(CHUNK, fs.fstatSync(descriptor).size || CHUNK));
    for (let read; (read = fs.readSync(descriptor, buffer)) > 0;) yield buffer.subarray(0, read);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Writes some bytes of text, or the file at a path, to `target` with its secrets masked. */
export function writeMasked(source: string | Uint8Array, target: string, masker: Masker): void {
  withFile(target, 'w', (descriptor) => {
    for (const { bytes } of masker.bytes(chunksOf(source))) writeAll(descriptor, bytes);
  });
}

/** Masks a text file where it is. One that holds no secret is only read. */
export function maskFile(path: string, masker: Masker): void {
  let holdsSecret = false;
  for (const { isChanged } of masker.bytes(chunksOf(path))) if ((holdsSecret = isChanged)) break;
  if (!holdsSecret) return;
  writeMasked(path, `${path}.masked`, masker);
  moveFile(`${path}.masked`, path);
}
