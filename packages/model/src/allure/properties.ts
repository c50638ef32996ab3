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
