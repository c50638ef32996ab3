import { decodeText } from '../text/text';

const CONTROLS: Record<string, string> = { t: '\t', n: '\n', r: '\r', f: '\f' };

function escape(text: string, special: RegExp): string {
  return text
    .replace(special, '\\$&')
    .replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** Java properties in pure ASCII, the one encoding that Allure 2 and 3 read alike. */
export function formatProperties(values: Map<string, unknown>): string {
  const lines = [...values].map(([key, value]) => `${escape(key, /[\\ =:#!]/g)}=${escape(String(value), /\\|^ /g)}\n`);
  return lines.join('');
}

function unescape(text: string): string {
  return text.replace(/\\(?:u([\da-fA-F]{4})|([\s\S]))/g, (_, hex: string | undefined, character: string) =>
    hex ? String.fromCharCode(parseInt(hex, 16)) : (CONTROLS[character] ?? character),
  );
}

const MARK = '# Each run of jest-limelight writes these anew: ';

/**
 * A file of properties with `values` at its end, in place of those that were put there before. Every other line stays
 * as it was typed. `unmarked` are the keys that a release which left no mark had written.
 */
export function withProperties(
  bytes: Buffer,
  values: (theirs: Map<string, string>) => Map<string, string>,
  unmarked: string[],
): Buffer {
  const isWide = bytes.includes(0);
  // Latin-1 gives each byte back as it was, whatever the file's code page is.
  const text = (isWide ? Buffer.from(decodeText(bytes, 'windows-1252')) : bytes).toString('latin1');
  const lines = text.replace(/\r\n?/g, '\n').match(/.*\n|.+$/g) ?? [];
  const at = lines.findIndex((line) => line.startsWith(MARK));
  const old = at < 0 ? unmarked : lines[at]!.slice(MARK.length).trim().split(',').map(decodeURIComponent);
  const isOurs = (line: string): boolean => old.includes([...parseProperties(Buffer.from(line, 'latin1')).keys()][0]!);
  const kept = lines
    .filter((line, index) => index < at || (index > at && !isOurs(line)))
    .join('')
    .replace(/(?<=\n)\s+$|^\s+$/, '');
  const ours = values(parseProperties(Buffer.from(kept, 'latin1')));
  // The empty line ends a value of theirs that ends in a backslash.
  const gap = kept === '' ? '' : kept.endsWith('\n') ? '\n' : '\n\n';
  return Buffer.from(
    `${kept}${gap}${MARK}${[...ours.keys()].map(encodeURIComponent).join()}\n${formatProperties(ours)}`,
    'latin1',
  );
}

/** Reads Java properties, in UTF-8, UTF-16 or the Latin code page of older tools. */
export function parseProperties(bytes: Uint8Array): Map<string, string> {
  const values = new Map<string, string>();
  let line = '';
  for (const piece of [...decodeText(bytes, 'windows-1252').split(/\r\n?|\n/), '']) {
    const trimmed = piece.replace(/^[ \t\f]+/, '');
    if (line === '' && /^($|[#!])/.test(trimmed)) continue;
    line += trimmed;
    let backslashes = 0;
    while (line[line.length - 1 - backslashes] === '\\') backslashes++;
    if (backslashes % 2 === 1) {
      line = line.slice(0, -1);
      continue;
    }
    const [, key = '', value = ''] = /^((?:\\.|[^\\=: \t])*)[ \t]*[=:]?[ \t]*(.*)$/s.exec(line) ?? [];
    values.set(unescape(key), unescape(value));
    line = '';
  }
  return values;
}
