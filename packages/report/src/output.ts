import { createHash } from 'node:crypto';
import {
  constants,
  copyFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  rmdirSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { PutBeside } from './build/media';

const MANIFEST = '.written';
const OUR_NAME = /^[\da-f]{24}\.\w+$/;

/** Writes a file so that a reader sees all of it or none. */
export function writeWhole(path: string, content: string): void {
  mkdirSync(dirname(path), { recursive: true });
  // A device or pipe, such as /dev/stdout, must be written to rather than replaced.
  if (statSync(path, { throwIfNoEntry: false })?.isFile() === false) return writeFileSync(path, content);
  const scratch = `${path}.${process.pid}.tmp`;
  try {
    writeFileSync(scratch, content);
    renameSync(scratch, path);
  } finally {
    rmSync(scratch, { force: true });
  }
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
    const identity = 'path' in content ? `${content.path} ${statSync(content.path).mtimeMs}` : content.bytes;
    const name = `${createHash('sha256').update(identity).digest('hex').slice(0, 24)}.${extension}`;
    mkdirSync(this.#dir, { recursive: true });
    if ('path' in content) copyFileSync(content.path, join(this.#dir, name), constants.COPYFILE_FICLONE);
    else writeFileSync(join(this.#dir, name), content.bytes);
    this.#written.add(name);
    return `${encodeURIComponent(this.name)}/${name}`;
  };

  /** Removes what we wrote for the previous report, and nothing else. */
  prune(): void {
    const manifest = join(this.#dir, MANIFEST);
    const before = existsSync(manifest) ? readFileSync(manifest, 'utf8').split('\n') : undefined;
    for (const name of before ?? [])
      if (OUR_NAME.test(name) && !this.#written.has(name)) rmSync(join(this.#dir, name), { force: true });
    if (this.#written.size > 0) return writeFileSync(manifest, [...this.#written].join('\n'));
    if (!before) return;
    rmSync(manifest);
    try {
      rmdirSync(this.#dir);
    } catch {
      // It holds something of the user's.
    }
  }
}
