import { extname } from 'node:path';
import { decodeText } from '@limelight/model';

const mime = (): typeof import('mime-types') => require('mime-types') as typeof import('mime-types');

/** Whether an adapter's word for a type says anything. */
export const isType = (type: string): boolean =>
  /^[\w.+-]+\/[\w.+-]+$/.test(type) && type !== 'application/octet-stream';

/** The type of an attachment that names none: by its first bytes, or else by its file's extension. */
export function typeOf(start: Buffer, source: string): string {
  const { filetypemime } = require('magic-bytes.js') as typeof import('magic-bytes.js');
  // The start may end inside a character.
  const text = [0, 1, 2, 3]
    .map((cut) => decodeText(start.subarray(0, start.length - cut)))
    .find((one) => one !== undefined);
  const isText = text !== undefined && !/[^\P{Cc}\s\x1b]/u.test(text); // eslint-disable-line no-control-regex -- colour codes are text
  const found = isText ? [] : filetypemime(start);
  const byContent = found.find((type) => /^(image|video)\/(png|jpeg|gif|webp|avif|bmp|webm|mp4)$/.test(type));
  const byName = mime().lookup(extname(source)) || '';
  if (byContent ?? isType(byName)) return byContent ?? byName;
  if (!isText) return found.find((type) => type === 'application/zip') ?? found[0] ?? 'application/octet-stream';
  if (/^\s*(<\?xml[^>]*>\s*)?<svg\b/.test(text)) return 'image/svg+xml';
  return /^\s*<(!doctype html|html)\b/i.test(text)
    ? 'text/html'
    : start.toString('latin1', 0, 5) === '%PDF-'
      ? 'application/pdf'
      : 'text/plain';
}

export function extensionOf(type: string, source: string): string {
  return /^\.(\w{1,5})$/.exec(extname(source))?.[1] ?? (mime().extension(type) || 'bin');
}
