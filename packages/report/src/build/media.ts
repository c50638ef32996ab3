import { readFileSync, realpathSync, statSync } from 'node:fs';
import { extname, isAbsolute, relative, resolve, sep } from 'node:path';
import { IMAGE_DIFF_TYPE, TRACE_TYPE, causeOf, codeOf, decodeText, isTextType, parseJsonFile } from '@limelight/model';
import { patiently, posixRelative } from '@limelight/system';
import type { MediaData, MediaKind } from '../data';
import { readStart } from '../read/files';
import type { AttachmentRef } from '../read/shapes';
import { extensionOf, isType, typeOf } from './contentTypes';
import { TraceAssets, readTrace } from './traces';

/** Of a longer text, only the start is in the file. */
const TEXT_BYTES = 2 * 1024 ** 2;
const PREVIEW_BYTES = 16 * 1024;
const DIFF_BYTES = 128 * 1024 ** 2;

/** Puts a file beside the report, and returns its address from there. */
export type PutBeside = (content: { path: string } | { bytes: Buffer }, extension: string) => string;

function kindOf(type: string): MediaKind {
  if (type === IMAGE_DIFF_TYPE) return 'diff';
  if (type === TRACE_TYPE) return 'trace';
  if (type === 'image/svg+xml') return 'svg';
  if (/^image\/(png|jpe?g|gif|webp|avif|bmp)$/.test(type)) return 'image';
  if (/^video\/(webm|mp4|ogg)$/.test(type)) return 'video';
  if (type === 'text/uri-list') return 'links';
  if (type === 'text/html' || type === 'application/xhtml+xml') return 'html';
  return isTextType(type) ? 'text' : 'file';
}

/** A file beside the report gets no extension under which a browser would run it. */
function safeExtension({ kind, type }: MediaData, source: string): string {
  if (kind === 'image' || kind === 'video') return type.split('/')[1]!;
  const own = extname(source).slice(1).toLowerCase();
  if (/^(zip|gz|tar|pdf|csv|json|har|xlsx|docx|log)$/.test(own)) return own;
  return kind === 'file' ? 'bin' : 'txt';
}

/** The real path of an attachment, which links and `..` must not lead out of its folder. */
function locate({ dir, source }: AttachmentRef): string {
  const isInside = (folder: string, path: string): boolean => {
    const way = relative(folder, path);
    return way !== '' && way.split(sep)[0] !== '..' && !isAbsolute(way);
  };
  const path = isInside(dir, resolve(dir, source)) ? realpathSync(resolve(dir, source)) : undefined;
  if (!path || !isInside(realpathSync(dir), path))
    throw new Error(`"${source}" was refused: it is outside its results folder.`);
  if (!statSync(path).isFile()) throw new Error(`"${source}" is not a file.`);
  return path;
}

function toldType(ref: AttachmentRef): string {
  try {
    return typeOf(readStart(locate(ref)), ref.source);
  } catch {
    // Loading it says what is wrong.
    return '';
  }
}

/** The attachments of a report: inside the file while the budget lasts, and beside it after that. */
export class MediaStore {
  readonly items: MediaData[] = [];
  readonly traceAssets = new TraceAssets();
  /** How many went beside the file for lack of room. */
  overflow = 0;
  readonly #waiting: { ref: AttachmentRef; item: MediaData; urgent: boolean }[] = [];

  constructor(
    private budget: number,
    private readonly selfContained: boolean,
    private readonly rootDir: string,
  ) {}

  /** `urgent` ones, those of failures, get their room first. */
  add(ref: AttachmentRef, urgent: boolean): number {
    const given = ref.type.split(';')[0]!.trim().toLowerCase();
    const type = isType(given) ? given : toldType(ref);
    const item: MediaData = { name: ref.name, kind: kindOf(type), type, role: ref.role, start: ref.start };
    // A path that leads out of the project would tell of the machine that made the report.
    const path = posixRelative(this.rootDir, resolve(ref.dir, ref.source));
    if (urgent && ref.content === undefined) item.path = path.startsWith('../') || isAbsolute(path) ? ref.source : path;
    this.#waiting.push({ ref, item, urgent });
    return this.items.push(item) - 1;
  }

  load(putBeside: PutBeside, isWanted: (item: MediaData) => boolean = () => true): void {
    const rank = ({ urgent, item }: { urgent: boolean; item: MediaData }): number =>
      (urgent ? 0 : 3) + (item.kind === 'video' ? 2 : Number(item.kind === 'trace'));
    for (const { ref, item } of this.#waiting.filter((one) => isWanted(one.item)).sort((a, b) => rank(a) - rank(b))) {
      try {
        patiently(() => this.#load(ref, item, putBeside));
      } catch (error) {
        item.problem = codeOf(error) === 'ENOENT' ? `"${ref.source}" is missing from the results.` : causeOf(error);
      }
    }
  }

  #hasRoom(item: MediaData, size: number): boolean {
    if (!this.selfContained && ['image', 'video', 'file'].includes(item.kind)) return false;
    const fits = size <= this.budget;
    if (fits) this.budget -= size;
    else this.overflow += 1;
    return fits;
  }

  #load(ref: AttachmentRef, item: MediaData, putBeside: PutBeside): void {
    if (ref.content !== undefined) return this.#loadText(ref.content, item, putBeside);
    const path = locate(ref);
    if (item.kind === 'file') item.extension = extensionOf(item.type, ref.source);
    const size = (item.size = statSync(path).size);
    const isText = ['text', 'html', 'links'].includes(item.kind);
    if (item.kind === 'diff' && size <= DIFF_BYTES) return this.#loadDiff(path, item, putBeside);
    if (item.kind === 'trace') return this.#loadTrace(path, item, putBeside);
    // A short text, such as a page's address, takes less room than a link to it would.
    if (
      (isText && size < 200) ||
      this.#hasRoom(item, (isText && size > TEXT_BYTES) || item.kind === 'diff' ? Infinity : size)
    ) {
      const bytes = readFileSync(path);
      if (isText) item.text = decodeText(bytes) ?? bytes.toString();
      else item.base64 = bytes.toString('base64');
      return;
    }
    item.href = putBeside({ path }, safeExtension(item, ref.source));
    if (item.kind === 'text' && this.budget >= PREVIEW_BYTES) {
      this.budget -= PREVIEW_BYTES;
      item.text = readStart(path).toString();
    } else if (item.kind !== 'image' && item.kind !== 'video') item.kind = 'file';
  }

  #loadText(text: string, item: MediaData, putBeside: PutBeside): void {
    item.size = Buffer.byteLength(text);
    if (this.#hasRoom(item, item.size > TEXT_BYTES ? Infinity : item.size)) item.text = text;
    else Object.assign(item, { kind: 'file', href: putBeside({ bytes: Buffer.from(text) }, 'txt') });
  }

  #loadTrace(path: string, item: MediaData, putBeside: PutBeside): void {
    if (item.size! > DIFF_BYTES) throw new Error('It is over the limit of 128 MiB.');
    const trace = readTrace(readFileSync(path));
    item.outline = typeof trace.outline === 'string' ? trace.outline : undefined;
    if (this.traceAssets.embed(trace, item, (size) => this.#hasRoom(item, size))) return;
    Object.assign(item, {
      kind: 'file',
      name: `${item.name} (raise "report.mediaBudget" to see it here)`,
      href: putBeside({ path }, 'json'),
    });
  }

  #loadDiff(path: string, item: MediaData, putBeside: PutBeside): void {
    const images = parseJsonFile(readFileSync(path), 'The screen diff') as Record<string, unknown>;
    item.parts = ['diff', 'expected', 'actual'].flatMap((name) => {
      const [, type, base64] = /^data:(image\/(?:png|jpeg));base64,(.*)$/s.exec(String(images[name])) ?? [];
      if (!type || !base64) return [];
      const part: MediaData = { name, kind: 'image', type };
      const bytes = Buffer.from(base64, 'base64');
      return this.#hasRoom(part, bytes.length)
        ? { ...part, base64 }
        : { ...part, href: putBeside({ bytes }, safeExtension(part, '')) };
    });
  }
}
