import { createHash } from 'node:crypto';
import { basename, dirname, join } from 'node:path';
import { copyFile, fs, readIfPresent, removeFile, writeFile, writeWhole } from '@limelight/system';
import type { PutBeside } from './build/media';

const MANIFEST = '.written';
const OUR_NAME = /^[\da-f]{24}\.\w+$/;

/** Writes one of a report's files. */
export function writeOutput(path: string, content: string): void {
  // A device or pipe, such as /dev/stdout, must be written to rather than replaced.
  if (fs.statSync(path, { throwIfNoEntry: false })?.isFile() === false) writeFile(path, content);
  else writeWhole(path, content);
}

/** The folder beside an HTML report. */
export class AssetFolder {
  readonly name: string;
  readonly #dir: string;
  readonly #written = new Set<string>();

  constructor(reportPath: string) {
    this.name = `${basename(reportPath).replace(/\.html?$/i, '')}.assets`;
    this.#dir = join(dirname(reportPath), this.name);
  }

  readonly put: PutBeside = (content, extension) => {
    const identity = 'path' in content ? `${content.path} ${fs.statSync(content.path).mtimeMs}` : content.bytes;
    const name = `${createHash('sha256').update(identity).digest('hex').slice(0, 24)}.${extension}`;
    fs.mkdirSync(this.#dir, { recursive: true });
    if ('path' in content) copyFile(content.path, join(this.#dir, name));
    else writeFile(join(this.#dir, name), content.bytes);
    this.#written.add(name);
    return `${encodeURIComponent(this.name)}/${name}`;
  };

  /** Removes what we wrote for the previous report, and nothing else. */
  prune(): void {
    const manifest = join(this.#dir, MANIFEST);
    const before = readIfPresent(manifest)?.toString().split('\n');
    for (const name of before ?? [])
      if (OUR_NAME.test(name) && !this.#written.has(name)) removeFile(join(this.#dir, name));
    if (this.#written.size > 0) return writeFile(manifest, [...this.#written].join('\n'));
    if (!before) return;
    removeFile(manifest);
    try {
      fs.rmdirSync(this.#dir);
    } catch {
      // It holds something of the user's.
    }
  }
}
