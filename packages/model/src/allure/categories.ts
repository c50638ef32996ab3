import type { Pattern } from '../options/patterns';
import type { Status } from './outcomes';

/** A rule that sorts failures into a named group. All of its conditions must hold; the first matching rule wins. */
export interface Category {
  name: string;
  description?: string;
  descriptionHtml?: string;
  /** A regular expression, found anywhere in the message. `.` also matches a line break. */
  messageRegex?: Pattern;
  /** Like `messageRegex`, for the trace. */
  traceRegex?: Pattern;
  matchedStatuses?: readonly `${Status | 'unknown'}`[];
  flaky?: boolean;
}

export const DEFAULT_CATEGORIES: readonly Category[] = [
  {
    name: 'Browser crash',
    matchedStatuses: ['broken'],
    messageRegex: 'Page crashed|Target closed|Session closed|Connection closed|browser has disconnected',
  },
  {
    name: 'Element not found',
    matchedStatuses: ['failed', 'broken'],
    messageRegex:
      '^(No element found for selector|Waiting for selector|Error: failed to find element)|\nLast seen: +no such element',
  },
  {
    name: 'Navigation',
    matchedStatuses: ['broken'],
    messageRegex: 'net::ERR_|NS_ERROR_|Navigation timeout of|Navigating frame was detached|Cannot navigate to',
  },
  {
    name: 'Timeout',
    matchedStatuses: ['broken'],
    messageRegex: 'Exceeded timeout of|Timed out after|ms exceeded|timed out',
  },
  {
    name: 'Snapshot',
    matchedStatuses: ['failed'],
    messageRegex: 'toMatch(Inline)?Snapshot|toThrowErrorMatching(Inline)?Snapshot|toMatchScreenshot',
  },
  { name: 'Assertion', matchedStatuses: ['failed'] },
];

const TOKEN =
  /\\(?:u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[A-Za-z]|k<\w+>|[pP]\{[^}]*\}|[\s\S])|\(\?<\w+>|\[(?:\\[\s\S]|[^\]\\])*\]|[\s\S]/gu;

function otherCase(letter: string): string {
  const other = letter === letter.toLowerCase() ? letter.toUpperCase() : letter.toLowerCase();
  return other.length === letter.length ? other : letter;
}

function caselessClass(token: string): string {
  const body = token
    .slice(1, -1)
    .replace(/\\(?:u[\da-fA-F]{4}|x[\da-fA-F]{2}|.)|\p{L}(?:-\p{L})?/gu, (part) =>
      part.startsWith('\\') ? part : part + part.replace(/\p{L}/gu, otherCase),
    );
  return `[${body}]`;
}

/**
 * Rewrites a pattern so that it matches alike in Allure 2 (Java, whole text, dot matches all) and Allure 3
 * (JavaScript, anywhere, dot stops at a line). Neither takes flags, so `i` and `m` are spelled out.
 */
export function portableRegex(pattern: Pattern): string {
  const { source, flags } = typeof pattern === 'string' ? { source: pattern, flags: '' } : pattern;
  const inline = /^\(\?([ims]+)\)/.exec(source);
  const has = (flag: string): boolean => (flags + (inline?.[1] ?? '')).includes(flag);
  const body = source.slice(inline?.[0].length ?? 0).replace(TOKEN, (token) => {
    if (token === '.') return '[\\s\\S]';
    if (has('m') && token === '^') return '(?<![^\\n])';
    if (has('m') && token === '$') return '(?![^\\n])';
    if (!has('i')) return token;
    if (token.startsWith('[') && token.length > 1) return caselessClass(token);
    return /^\p{L}$/u.test(token) && otherCase(token) !== token ? `[${token}${otherCase(token)}]` : token;
  });
  return `^[\\s\\S]*?(?:${body})[\\s\\S]*`;
}
