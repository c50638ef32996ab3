import { randomUUID } from 'node:crypto';
import { extname, join, resolve } from 'node:path';
import { types } from 'node:util';
import {
  IMAGE_DIFF_TYPE,
  LIMITS,
  TRACE_TYPE,
  causeOf,
  isRecord,
  isTextType,
  isThenable,
  type AttachOptions,
  type AttachmentNote,
} from '@limelight/model';
import { copyFile, fs, ignore, inFolder, orWarn, warn, withinTime, writeFile, writeMasked } from '@limelight/system';
import type { Work } from './plugins';
import type { Recorder } from './recorder';
import { inScope, type Scope } from './scope';
import { stringify, toJson } from './stringify';

export interface AttachmentRequest extends AttachOptions {
  name: unknown;
  /** The type to use when neither the options, the file name nor the content gives one. */
  fallbackType?: string;
  note?: AttachmentNote;
  /** By default, the current scope. */
  on?: Scope | 'run';
}

type Source = { bytes: Uint8Array; type?: string } | { path: string };

const SIGNATURES: [RegExp, string][] = [
  [/^\x89PNG/, 'image/png'],
  [/^\xff\xd8\xff/, 'image/jpeg'],
  [/^GIF8/, 'image/gif'],
  [/^RIFF.{4}WEBP/s, 'image/webp'],
  [/^.E\xdf\xa3/s, 'video/webm'],
  [/^.{4}ftyp/s, 'video/mp4'],
  [/^%PDF/, 'application/pdf'],
];

/** The types we write ourselves, so that a plain run never loads the full table. */
const EXTENSIONS: Record<string, string> = {
  'text/plain': 'txt',
  'text/html': 'html',
  'text/uri-list': 'uri',
  'application/json': 'json',
  'image/png': 'png',
  'image/jpeg': 'jpg',
  'video/webm': 'webm',
  'video/mp4': 'mp4',
  [IMAGE_DIFF_TYPE]: 'imagediff',
  [TRACE_TYPE]: 'json',
};

function mimeTypes(): typeof import('mime-types') {
  return require('mime-types') as typeof import('mime-types');
}

function sniff(bytes: Uint8Array): string | undefined {
  const head = String.fromCharCode(...bytes.subarray(0, 12));
  return SIGNATURES.find(([signature]) => signature.test(head))?.[1];
}

function findFile(path: string, rootDir: string): string {
  const found = [resolve(path), resolve(rootDir, path)].find((candidate) => fs.existsSync(candidate));
  if (found === undefined) throw new Error(`there is no file at ${resolve(path)}`);
  const stats = fs.statSync(found);
  if (!stats.isFile()) throw new Error(`${found} is not a file`);
  if (stats.size > LIMITS.attachmentBytes) throw new Error(`${found} is over the limit of 2 GiB`);
  return found;
}

function sourceOf(content: unknown, rootDir: string): Source {
  if (typeof content === 'string') return { bytes: Buffer.from(content), type: 'text/plain' };
  if (types.isAnyArrayBuffer(content)) return { bytes: new Uint8Array(content) };
  if (ArrayBuffer.isView(content))
    return { bytes: new Uint8Array(content.buffer, content.byteOffset, content.byteLength) };
  if (isRecord(content) && Object.keys(content).length === 1) {
    const { path, base64, url } = content;
    if (typeof path === 'string') return { path: findFile(path, rootDir) };
    if (typeof base64 === 'string') return { bytes: Buffer.from(base64.replace(/^data:[^,]*,/, ''), 'base64') };
    if (typeof url === 'string') return { bytes: Buffer.from(url), type: 'text/uri-list' };
  }
  if (Symbol.asyncIterator in Object(content))
    throw new Error('it is a stream. Attach what it holds, such as buffer(stream) of node:stream/consumers');
  return { bytes: Buffer.from(toJson(content, 2)), type: 'application/json' };
}

/** The bytes of any content. */
function bytesOf(content: unknown, rootDir: string): Buffer {
  const source = sourceOf(content, rootDir);
  return 'path' in source ? fs.readFileSync(source.path) : Buffer.from(source.bytes);
}

function typeAndExtension(source: Source, request: AttachmentRequest): { type: string; extension: string } {
  if ('bytes' in source && source.type === 'text/uri-list') return { type: source.type, extension: 'uri' };
  const named = request.extension ?? ('path' in source ? extname(source.path) : '');
  // Allure 2 refuses file names with other characters.
  const given = named
    .replace(/^\./, '')
    .replace(/[^\w.-]/g, '')
    .slice(0, 20);
  const type = String(
    request.type ??
      ((given && mimeTypes().lookup(given)) ||
        ('bytes' in source && (source.type ?? sniff(source.bytes))) ||
        (request.fallbackType ?? 'application/octet-stream')),
  );
  return { type, extension: given || EXTENSIONS[type] || mimeTypes().extension(type) || 'bin' };
}

/** The content itself, or a promise of it where it is still on its way: a promise, a `Blob` or a `Response`. */
function arriving(content: unknown): unknown {
  if (isThenable(content)) return content.then(arriving);
  const { arrayBuffer, path } = Object(content) as { arrayBuffer?: () => unknown; path?: unknown };
  if (isThenable(path)) return path.then((found) => ({ path: found }));
  return typeof arrayBuffer === 'function' ? Promise.resolve().then(() => arrayBuffer.call(content)) : content;
}

/**
 * Calls `attach` with the content: at once, or in the same scope when it has arrived. The test's end waits for that.
 * A failure is a warning.
 */
export function whenArrived(
  recorder: Recorder,
  name: unknown,
  content: unknown,
  attach: (content: unknown) => void,
): Work {
  const what = `attach "${stringify(name, LIMITS.nameLength)}"`;
  const given = orWarn(what, () => ({ content: arriving(content) }));
  if (!given || !isThenable(given.content)) return void (given && attach(given.content));
  const scope = recorder.current();
  const held = scope && { ...scope, open: true };
  const work = Promise.resolve(given.content)
    .then((arrived) => inScope(held, () => attach(arrived)))
    .catch((error: unknown) => warn(`could not ${what}: ${causeOf(error)}`))
    .finally(() => recorder.arriving.delete(work));
  recorder.arriving.set(work, what);
  return work;
}

/** Waits, for a while, for the attachments that are still on their way. */
export function allArrived({ arriving: all }: Recorder): Work {
  if (all.size === 0) return undefined;
  const waiting = [...all.keys()];
  return withinTime(LIMITS.captureMs, Promise.all(waiting)).then(ignore, () => {
    for (const work of waiting) {
      if (all.has(work))
        warn(
          `could not ${all.get(work)} by the end of its test: its content took over ${LIMITS.captureMs} ms. Await it.`,
        );
      all.delete(work);
    }
  });
}

/** Writes an attachment to disk at once. A failure is a warning. */
export function addAttachment(recorder: Recorder, content: unknown, request: AttachmentRequest): void {
  if (!request.on && recorder.isAbandoned) return;
  const scope = request.on === 'run' ? undefined : (request.on ?? recorder.current());
  const name = stringify(request.name, LIMITS.nameLength);
  orWarn(`attach "${name}"`, () => {
    const source = sourceOf(content, recorder.settings.rootDir);
    const { type, extension } = typeAndExtension(source, request);
    const fileName = `${randomUUID()}-attachment.${extension}`;
    const path = join(recorder.workDir, fileName);
    try {
      const from = 'path' in source ? source.path : source.bytes;
      inFolder(recorder.workDir, () => {
        if (isTextType(type)) writeMasked(from, path, recorder.redaction.masker);
        else if (typeof from === 'string') copyFile(from, path);
        else writeFile(path, from);
      });
    } catch (error) {
      // On a full disk, the results need the room that half an attachment takes.
      fs.rmSync(path, { force: true });
      throw error;
    }
    if (isTextType(type)) recorder.redaction.noteTextFile(path);
    const attachment = { name, type, source: fileName, limelight: request.note };
    recorder.emit({ type: 'attachment', on: scope?.id, attachment, at: Date.now() });
  });
}

/** Attaches PNG images in the form that both Allure reports show as a screen diff. */
export function addScreenDiff(recorder: Recorder, name: unknown, images: Record<string, unknown>): void {
  orWarn(`attach "${stringify(name)}"`, () => {
    const uris = ['expected', 'actual', 'diff']
      .filter((key) => images[key] !== undefined)
      .map((key) => [
        key,
        `data:image/png;base64,${bytesOf(images[key], recorder.settings.rootDir).toString('base64')}`,
      ]);
    addAttachment(recorder, JSON.stringify(Object.fromEntries(uris)), { name, type: IMAGE_DIFF_TYPE });
  });
}
