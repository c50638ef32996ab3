import nodeFs from 'node:fs';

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
export function withFile<T>(path: string, flags: string, use: (descriptor: number) => T): T {
  const descriptor = fs.openSync(path, flags);
  try {
    return use(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

export function writeFile(path: string, content: Uint8Array | string, flags = 'w'): void {
  withFile(path, flags, (descriptor) => writeAll(descriptor, content));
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
  return fs.existsSync(path) ? fs.readFileSync(path) : undefined;
}

/** Parses a file of JSON lines. A line that a kill or a full disk cut short is passed over. */
export function readJsonLines<T>(path: string): T[] {
  const bytes = readIfPresent(path) ?? Buffer.alloc(0);
  const items: T[] = [];
  for (let start = 0; start < bytes.length;) {
    const newline = bytes.indexOf(10, start);
    const end = newline < 0 ? bytes.length : newline;
    try {
      if (end > start) items.push(JSON.parse(bytes.toString('utf8', start, end)) as T);
    } catch {
      // Every line stands alone, so the rest are still good.
    }
    start = end + 1;
  }
  return items;
}
