import nodeFs from 'node:fs';
import { dirname } from 'node:path';
import { codeOf, messageOf } from '@limelight/model';
import { patiently } from './locks';

/**
 * Node's file functions as they were at load. Tests share the real `fs` module with us, so a spy of theirs would
 * otherwise count our calls or swallow our writes.
 */
export const fs: typeof nodeFs = { ...nodeFs };

export function writeAll(descriptor: number, content: Uint8Array | string): void {
  // Text nearly always goes out in one call, which spares making a buffer of it.
  const first = typeof content === 'string' ? fs.writeSync(descriptor, content) : 0;
  if (typeof content === 'string' && first === Buffer.byteLength(content)) return;
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  for (let done = first; done < bytes.length;) done += fs.writeSync(descriptor, bytes, done);
}

/** Opens a file for the length of `use`. */
export function withFile<T>(path: string, flags: string, use: (descriptor: number) => T, mode?: number): T {
  const descriptor = patiently(() => fs.openSync(path, flags, mode));
  try {
    return use(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

export function writeFile(path: string, content: Uint8Array | string, flags = 'w'): void {
  withFile(path, flags, (descriptor) => writeAll(descriptor, content));
}

export function copyFile(from: string, to: string): void {
  patiently(() => fs.copyFileSync(from, to, fs.constants.COPYFILE_FICLONE));
}

export function removeFile(path: string): void {
  patiently(() => fs.rmSync(path, { force: true }));
}

/** Renames a file or, where that is refused, copies it. If this throws, `from` is still there. */
export function moveFile(from: string, to: string): void {
  try {
    patiently(() => fs.renameSync(from, to));
  } catch (error) {
    if (codeOf(error) === 'ENOENT') throw error;
    copyFile(from, to);
    try {
      fs.rmSync(from);
    } catch {
      // A copy too many does no harm.
    }
  }
}

/** Writes a file so that a reader sees all of it or none. If only the last step fails, the error says where it is. */
export function writeWhole(
  path: string,
  content: string | Buffer,
  { scratch = `${path}.${process.pid}.tmp`, mode }: { scratch?: string; mode?: number } = {},
): void {
  const write = (): void => withFile(scratch, 'w', (descriptor) => writeAll(descriptor, content), mode);
  try {
    inFolder(dirname(scratch), write);
  } catch (error) {
    if (fs.existsSync(scratch)) fs.rmSync(scratch);
    throw error;
  }
  try {
    moveFile(scratch, path);
  } catch (error) {
    throw new Error(`${messageOf(error)}. Its content is in ${scratch}`, { cause: error });
  }
}

/** Runs `write`, and again after making the folder if that is missing: a test or another tool may have removed it. */
export function inFolder<T>(folder: string, write: () => T): T {
  try {
    return write();
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw error;
    fs.mkdirSync(folder, { recursive: true });
    return write();
  }
}

/** The names in a folder; none when it is missing. */
export function listFolder(path: string): string[] {
  try {
    return fs.readdirSync(path);
  } catch {
    return [];
  }
}

export function readIfPresent(path: string): Buffer | undefined {
  return fs.existsSync(path) ? patiently(() => fs.readFileSync(path)) : undefined;
}

/** Parses a file of JSON lines. A line that a kill or a full disk cut short is passed over. */
export function readJsonLines<T>(path: string, prepare = (line: string): string => line): T[] {
  const bytes = readIfPresent(path) ?? Buffer.alloc(0);
  const items: T[] = [];
  for (let start = 0; start < bytes.length;) {
    const newline = bytes.indexOf(10, start);
    const end = newline < 0 ? bytes.length : newline;
    try {
      if (end > start) items.push(JSON.parse(prepare(bytes.toString('utf8', start, end))) as T);
    } catch {
      // Every line stands alone, so the rest are still good.
    }
    start = end + 1;
  }
  return items;
}
