import type { Pattern } from '../options/patterns';
import { escapeRegExp } from '../text/text';

const ESCAPE = String.raw`\\(?:u\{[\da-fA-F]+\}|u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[A-Za-z]|k<[\w$]+>|[pP]\{[^}]*\}|[\s\S])`;
const TOKEN = new RegExp(
  String.raw`\\Q[\s\S]*?(?:\\E|$)|${ESCAPE}|\(\?<[\w$]+>|\(\?<?[=!:]|\{\d+(?:,\d*)?\}|\[(?:\\[\s\S]|[^\]\\])*\]|[\s\S]`,
  'gu',
);
const IN_CLASS = new RegExp(String.raw`${ESCAPE}|\p{L}-\p{L}|[\s\S]`, 'gu');

/** Java's own, which a string from a categories.json may hold. */
const OF_JAVA: Record<string, string | undefined> = {
  '\\A': '^',
  '\\z': '$',
  '\\Z': '(?=\\n?$)',
  '\\R': '(?:\\r\\n|[\\n\\r])',
  '\\h': '[ \\t\\u00a0]',
};
const POSIX: Record<string, string | undefined> = {
  Alnum: 'a-zA-Z0-9',
  Blank: ' \\t',
  Digit: '0-9',
  Punct: '!-/:-@\\[-`{-~',
  Space: '\\s',
  XDigit: '0-9a-fA-F',
};

/** A part of a pattern that has no form which both generators read alike. */
export class Untranslatable extends Error {}

const unit = (code: number): string => `\\u${code.toString(16).padStart(4, '0')}`;

/** Allure 3 sets no `u` flag, so a Unicode property is spelt out, as the inside of a class. */
function rangesOf(token: string, ignoresCase: boolean): string {
  const name = token.slice(3, -1).replace(/^Is(?=\p{Lu})/u, '');
  const forms = [POSIX[name] ?? `\\p{${name}}`, `\\p{Script=${name}}`];
  const [has] = forms.flatMap((form) => {
    try {
      return new RegExp(`[${form}]`, ignoresCase ? 'iu' : 'u');
    } catch {
      return [];
    }
  });
  if (!has) throw new Untranslatable(token);
  let [ranges, from] = ['', -1];
  for (let code = 0; code <= 0x10000; code++) {
    const isIn =
      code < 0x10000 && (code < 0xd800 || code > 0xdfff) && has.test(String.fromCharCode(code)) === (token[1] === 'p');
    if (isIn && from < 0) from = code;
    if (isIn || from < 0) continue;
    ranges += from === code - 1 ? unit(from) : `${unit(from)}-${unit(code - 1)}`;
    from = -1;
  }
  // Emoji are beyond what a class can hold without that flag.
  if (/^(Emoji|Extended_Pictographic)/.test(name) || ranges === '') throw new Untranslatable(token);
  return ranges;
}

function otherCase(letter: string): string {
  const other = letter === letter.toLowerCase() ? letter.toUpperCase() : letter.toLowerCase();
  return other.length === letter.length ? other : letter;
}

/** An escape that stands for one character. Java gives its own meaning to most letters, or refuses them. */
function character(token: string): string {
  if (token.startsWith('\\u{')) return escapeRegExp(String.fromCodePoint(parseInt(token.slice(3), 16)));
  if (token === '\\v' || token === '\\0') return unit(token === '\\v' ? 11 : 0);
  return /^\\(?![dDwWsSbBfnrt])\p{L}$/u.test(token) ? token.slice(1) : token;
}

function portableClass(token: string, ignoresCase: boolean): string {
  if (token === '[^]' || token === '[]') return token === '[]' ? '(?!)' : '[\\s\\S]';
  const parts = token.slice(1, -1).match(IN_CLASS)!;
  const isSet = (part = ''): boolean => /^\\([dDwWsS]$|[pP]\{)/.test(part);
  const translated = parts.map((part, index) => {
    if (/^\\[pP]\{/.test(part)) return rangesOf(part, ignoresCase);
    if (part === '[' || part === '&' || (part === '-' && (isSet(parts[index - 1]) || isSet(parts[index + 1]))))
      return `\\${part}`;
    const plain = part === '\\b' ? unit(8) : part.startsWith('\\') ? character(part) : part;
    if (/[\ud800-\udfff]/.test(plain)) throw new Untranslatable(`${plain} in a class`);
    return ignoresCase && !plain.startsWith('\\') && /\p{L}/u.test(plain)
      ? plain + plain.replace(/\p{L}/gu, otherCase)
      : plain;
  });
  return `[${translated.join('')}]`;
}

/** Java looks behind only as far as it can tell in advance. */
function checkLookBehinds(tokens: string[]): void {
  const open: string[] = [];
  tokens.forEach((token, index) => {
    if (token.startsWith('(')) open.push(token);
    if (token === ')') open.pop();
    const isEndless = /^\\([1-9]|k<)/.test(token) || (tokens[index - 1] === ')' && /^([*+]|\{\d+,\})$/.test(token));
    if (isEndless && open.some((group) => /^\(\?<[=!]$/.test(group)))
      throw new Untranslatable('a repeated group or a back-reference in a look-behind');
  });
}

/**
 * Rewrites a pattern so that it matches alike in Allure 2 (Java, whole text, dot matches all) and Allure 3
 * (JavaScript, anywhere, dot stops at a line). Neither takes flags, so `i`, `m` and `u` are spelt out. One pattern that
 * Java cannot read makes Allure 2 write no report at all.
 */
export function portableRegex(pattern: Pattern): string {
  const { source, flags } = typeof pattern === 'string' ? { source: pattern, flags: '' } : pattern;
  const inline = /^\(\?([ims]+)\)/.exec(source);
  const has = (flag: string): boolean => (flags + (inline?.[1] ?? '')).includes(flag);
  if (has('v')) throw new Untranslatable('the flag v');
  const tokens = source.slice(inline?.[0].length ?? 0).match(TOKEN) ?? [];
  checkLookBehinds(tokens);
  const groups = tokens.filter((token) => /^\((\?<[\w$]+>)?$/.test(token));
  const literal = (text: string): string => {
    if (text.length > 1 && [...text].length === 1) return `(?:${text})`;
    return has('i') && /^\p{L}$/u.test(text) && otherCase(text) !== text ? `[${text}${otherCase(text)}]` : text;
  };
  const translate = (token: string): string => {
    if (token === '.') return '[\\s\\S]';
    if (has('m') && token === '^') return '(?<![^\\n])';
    if (has('m') && token === '$') return '(?![^\\n])';
    if (/^[{}\]]$/.test(token)) return `\\${token}`;
    if (token.startsWith('[') && token.length > 1) return portableClass(token, has('i'));
    // Java allows fewer names, so groups go by their numbers.
    if (groups.includes(token)) return '(';
    if (token.startsWith('\\k<'))
      return translate(`\\${groups.indexOf(`(?${token.slice(2)}`) + 1 || 9}`).replace(/.+/, '(?:$&)');
    if (/^\\[1-9]$/.test(token) && Number(token[1]) > groups.length)
      throw new Untranslatable(`${token}, which names no group`);
    if (/^\\[pP]\{/.test(token)) return `[${rangesOf(token, has('i'))}]`;
    if (token.startsWith('\\Q'))
      return [...token.slice(2).replace(/\\E$/, '')].map((one) => literal(escapeRegExp(one))).join('');
    return (
      (typeof pattern === 'string' && OF_JAVA[token]) || literal(token.startsWith('\\') ? character(token) : token)
    );
  };
  return `^[\\s\\S]*?(?:${tokens.map(translate).join('')})[\\s\\S]*`;
}
