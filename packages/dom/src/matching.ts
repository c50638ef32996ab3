import { escapeRegExp } from '@limelight/model';

/** Text to look for: a string, or a regular expression. */
export type TextMatch = string | RegExp;

/** Soft hyphens, spaces of no width and marks of direction. Joiners stay, since they change what is drawn. */
const UNSEEN = /[\u00ad\u061c\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]/g;

export const tidy = (text: string): string => text.replace(UNSEEN, '').replace(/\s+/g, ' ').trim().normalize();

/** A string is the whole text, or with `partly` any part of it. */
export function matches(text: string, match: TextMatch, { partly = false, ignoreCase = false } = {}): boolean {
  if (typeof match !== 'string')
    return text.search(ignoreCase && !match.ignoreCase ? new RegExp(match, `${match.flags}i`) : match) >= 0;
  const [whole, part] = ignoreCase ? [text.toLowerCase(), tidy(match).toLowerCase()] : [text, tidy(match)];
  return partly ? whole.includes(part) : whole === part;
}

/** A part may not be empty, nor a part of a number: "Order 1" is not "Order 12". */
function asPart(part: string, flags: string): RegExp {
  if (part === '') return /(?!)/;
  return new RegExp(
    `${/^\d/.test(part) ? '(?<!\\d)' : ''}${escapeRegExp(part)}${/\d$/.test(part) ? '(?!\\d)' : ''}`,
    flags,
  );
}

const bare = (text: string): string => text.toLowerCase().replace(/^[\s*]+|[\s*:…]+$/g, '');

export interface Matches<T> {
  found: T[];
  /** The text of the first, if it has more to it than letter case and the marks of a label. */
  partly?: string;
}

/** The items with exactly this text, or else those that have it as a part, in any letter case. */
export function bestMatches<T>(
  items: T[],
  textsOf: (item: T) => string[],
  match: TextMatch,
  { exact = false, caseFirst = false, narrow = (found: T[]): T[] => found } = {},
): Matches<T> {
  const having = (test: (text: string) => boolean): T[] => narrow(items.filter((item) => textsOf(item).some(test)));
  const wanted = typeof match === 'string' ? tidy(match) : undefined;
  const whole = having((text) => (wanted === undefined ? matches(text, match) : text === wanted));
  if (whole.length > 0 || exact || wanted === undefined) return { found: whole };
  for (const flags of caseFirst ? ['u', 'iu'] : ['iu']) {
    const part = asPart(wanted, flags);
    const found = having((text) => part.test(text));
    if (found.length === 0) continue;
    const texts = textsOf(found[0]!);
    const isWhole = texts.some((text) => bare(text) === bare(wanted));
    return { found, partly: isWhole ? undefined : texts.find((text) => part.test(text)) };
  }
  return { found: [] };
}

/** A text for a message, in which every character can be seen. */
export function quoted(text: string): string {
  return JSON.stringify(text).replace(
    /(?! )[\p{Cf}\p{Z}\p{Variation_Selector}]/gu,
    (character) => `\\u{${character.codePointAt(0)!.toString(16)}}`,
  );
}

export function listed(texts: string[]): string {
  const shown = texts.slice(0, 20).map((text) => quoted(text.slice(0, 200)));
  return `[${shown.join(', ')}${texts.length > 20 ? `, and ${texts.length - 20} more` : ''}]`;
}
