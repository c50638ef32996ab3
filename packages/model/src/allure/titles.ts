import type { Metadata } from '../events';
import type { Label } from './allure';

const TAG = /(?<=^|\s)@(?!allure\.)([\p{L}_][\p{L}\d_:.-]*[\p{L}\d_]|\p{L})(?=$|[\s,;)])/gu;

/** The `@tag`s in a test's or describe's title. They stay in the title, and so in its ids. */
export function tagLabels(title: string): Label[] {
  return title.includes('@') ? [...title.matchAll(TAG)].map(([, value]) => ({ name: 'tag', value: value! })) : [];
}

/** Splits a title into its name and its `@allure.…` tokens, exactly as allure-jest does. */
export function parseTitle(title: string): { name: string; meta?: Metadata } {
  // Most titles have nothing to remove, and need not pay for loading the parser.
  if (!/allure\.|\s\s/.test(title)) return { name: title.trim() };
  const { extractMetadataFromString } = require('allure-js-commons/sdk') as typeof import('allure-js-commons/sdk');
  const { cleanTitle, labels, links } = extractMetadataFromString(title);
  return { name: cleanTitle, meta: { labels, links } };
}
