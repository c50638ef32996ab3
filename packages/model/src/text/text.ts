import { UsageError } from '../errors';

function encodingOf(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  // Without a byte-order mark, UTF-16 shows in the zero halves of its ASCII characters.
  const zero = bytes.subarray(0, 256).indexOf(0);
  if (zero >= 0 && bytes.includes(0, zero + 1) && bytes.length % 2 === 0)
    return zero % 2 === 1 ? 'utf-16le' : 'utf-16be';
  return 'utf-8';
}

/**
 * Decodes a user's file: UTF-8 or UTF-16, with or without a byte-order mark. Anything else is read as `fallback`,
 * and gives `undefined` when there is none.
 */
export function decodeText(bytes: Uint8Array, fallback: string): string;
export function decodeText(bytes: Uint8Array, fallback?: string): string | undefined;
export function decodeText(bytes: Uint8Array, fallback?: string): string | undefined {
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    if (fallback === undefined) return undefined;
    // Node's own decoder reads windows-1252 as Latin-1, and loses the euro sign and curly quotes.
    return (require('iconv-lite') as typeof import('iconv-lite')).decode(Buffer.from(bytes), fallback);
  }
}

/** Parses a user's JSON file, however it was saved. `name` is how errors refer to it. */
export function parseJsonFile(bytes: Uint8Array, name: string): unknown {
  const text = decodeText(bytes);
  if (text === undefined) throw new UsageError(`${name} is neither UTF-8 nor UTF-16. Save it as UTF-8.`);
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new UsageError(`${name} is not valid JSON: ${(error as Error).message}`);
  }
}

// eslint-disable-next-line no-control-regex -- colour codes begin with ESC
const ANSI = /\u001b\[[0-9;?]*[ -/]*[@-~]/g;

export function stripAnsi(text: string): string {
  return text.replace(ANSI, '');
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** Whether an attachment of this content type is text, and so can hold a secret that we can mask. */
export function isTextType(type: string): boolean {
  return /^text\/|[/+](json|xml|yaml|x-yaml|x-ndjson|javascript|x-www-form-urlencoded|sql)\b/i.test(type);
}
