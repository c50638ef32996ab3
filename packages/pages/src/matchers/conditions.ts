import { types } from 'node:util';
import { listed, matches, quoted as shown, tidy, type TextMatch } from '@limelight/dom';
import type { Phrase } from '@limelight/lifecycle';
import { MASK, UsageError, isRecord, type OptionRules } from '@limelight/model';
import { unlessChanging } from '../engine/dom';
import type { ElementState } from '../engine/inPage/controls';
import type { Search } from '../engine/search';
import { pageOf, shownMatch, type Path } from '../path';
import { currentFile } from '../currentFile';
import { dataDifferences } from './data';

/** What one look found. */
export interface Finding {
  holds: boolean;
  seen: string;
  isPassword?: boolean;
}

export interface Condition {
  /** What it can be asked of. */
  subject: 'element' | 'list' | 'page' | 'any' | 'owner';
  phrase: Extract<
    Phrase,
    'visible' | 'exists' | 'enabled' | 'editable' | 'checked' | 'focused' | 'inViewport' | 'has' | 'contains'
  >;
  /** The opposite of its phrase, as "hidden" is. */
  inverse?: boolean;
  what?: Phrase;
  /** What is expected, for the step and the message. */
  values?: unknown[];
  /** Its value may be a password. */
  mayBeSecret?: boolean;
  /** Its options, beside `timeout`. */
  takes?: OptionRules;
  look(search: Search, path: Path): Promise<Finding>;
}

const quoted = (text: string | null): string => (text === null ? 'none' : shown(text));

function exactly(text: string | null, match: TextMatch, ignoreCase = false): boolean {
  if (text === null) return false;
  if (typeof match !== 'string') return matches(text, match, { ignoreCase });
  return ignoreCase ? text.toLowerCase() === match.toLowerCase() : text === match;
}

const ANY_CASE: OptionRules = { ignoreCase: 'boolean' };
const ignoresCase = (options: unknown): boolean => isRecord(options) && options.ignoreCase === true;

function asMatch(value: unknown): TextMatch {
  if (typeof value === 'string' || types.isRegExp(value)) return value;
  if (typeof value === 'number') return String(value);
  throw new UsageError(`this matcher takes a string or a regular expression, but got ${String(value)}.`);
}

function asName(value: unknown): string {
  if (typeof value === 'string' && value !== '') return value;
  throw new UsageError(`this matcher takes a name, but got ${String(value)}.`);
}

/** A state of one element. Where `absentIsNo`, an element that is not there does not have it; otherwise it is waited for. */
function flag(
  phrase: Extract<Condition['phrase'], keyof ElementState | 'inViewport'>,
  [yes, no]: [string, string],
  { inverse = false, absentIsNo = false, option = '' } = {},
): (options?: unknown) => Condition {
  return (options) => ({
    subject: 'element',
    phrase,
    inverse: inverse || (isRecord(options) && options[option] === false),
    takes: option ? { [option]: 'boolean' } : {},
    async look(search, path) {
      if (absentIsNo && (await search.all(path)).length === 0) return { holds: false, seen: 'no such element' };
      const state = phrase === 'inViewport' ? await search.isInViewport(path) : (await search.state(path))[phrase];
      if (state === null)
        throw new UsageError('toBeChecked needs a checkbox, a radio button or an element with aria-checked.');
      return { holds: state, seen: state ? yes : no };
    },
  });
}

function having(
  subject: Condition['subject'],
  what: Phrase,
  values: unknown[],
  look: Condition['look'],
  takes?: OptionRules,
): Condition {
  return { subject, phrase: 'has', what, values, look, takes };
}

function textOf(expected: unknown, partly: boolean, options: unknown): Condition {
  const [match, ignoreCase] = [asMatch(expected), ignoresCase(options)];
  const look: Condition['look'] = async (search, path) => {
    const { texts } = await search.state(path, { text: true });
    return { holds: texts.some((text) => matches(text, match, { partly, ignoreCase })), seen: quoted(texts[0]!) };
  };
  return { ...having('element', 'what.text', [match], look, ANY_CASE), phrase: partly ? 'contains' : 'has' };
}

/** Whether each text can be given a match of its own. */
function pairUp(texts: string[][], wanted: TextMatch[], fits: (text: string[], match: TextMatch) => boolean): boolean {
  const holders = new Map<number, TextMatch>();
  const place = (match: TextMatch, tried: Set<number>): boolean =>
    texts.some((text, index) => {
      if (tried.has(index) || !fits(text, match)) return false;
      const holder = holders.get(index);
      return (holder === undefined || place(holder, tried.add(index))) && Boolean(holders.set(index, match));
    });
  return wanted.every((match) => place(match, new Set()));
}

/** A relative address resolves as it would in `page.goto`, or else from the site that is open. */
function addressFrom(address: string, current: string): string {
  const base =
    currentFile().recorder.settings.baseURL ?? (URL.canParse('/', current) ? new URL('/', current).href : undefined);
  return URL.canParse(address, base) ? new URL(address, base).href : address;
}

const visible = ['visible', 'hidden'] satisfies [string, string];
const enabled = ['enabled', 'disabled'] satisfies [string, string];

/** Every matcher, as a function from its arguments to what it waits for. Their options come last. */
export const CONDITIONS = {
  toBeVisible: flag('visible', visible, { absentIsNo: true }),
  toBeHidden: flag('visible', visible, { absentIsNo: true, inverse: true }),
  toBeEnabled: flag('enabled', enabled),
  toBeDisabled: flag('enabled', enabled, { inverse: true }),
  toBeEditable: flag('editable', ['editable', 'not editable']),
  toBeChecked: flag('checked', ['checked', 'unchecked'], { option: 'checked' }),
  toBeFocused: flag('focused', ['focused', 'not focused']),
  toBeInViewport: flag('inViewport', ['in the viewport', 'outside the viewport'], { absentIsNo: true }),
  toExist: (): Condition => ({
    subject: 'any',
    phrase: 'exists',
    async look(search, path) {
      const { length } = await search.all(path);
      return { holds: length > 0, seen: length === 0 ? 'no such element' : `${length} in the page` };
    },
  }),
  toHaveText: (text: unknown, options?: unknown) => textOf(text, false, options),
  toContainText: (text: unknown, options?: unknown) => textOf(text, true, options),
  toHaveValue: (expected: unknown): Condition => ({
    mayBeSecret: true,
    ...having('element', 'what.value', [asMatch(expected)], async (search, path) => {
      const { value, isPassword } = await search.state(path);
      if (value === null)
        throw new UsageError('toHaveValue needs a field or a <select>. For other elements, use toHaveText.');
      return {
        holds: exactly(value, asMatch(expected)),
        seen: isPassword && value ? quoted(MASK) : quoted(value),
        isPassword,
      };
    }),
  }),
  toHaveAttribute(name: unknown, given?: unknown, options?: unknown): Condition {
    const match =
      given === undefined || (typeof given === 'object' && !types.isRegExp(given)) ? undefined : asMatch(given);
    return having(
      'element',
      'what.attribute',
      match === undefined ? [asName(name)] : [asName(name), match],
      async (search, path) => {
        const { attribute } = await search.state(path, { attribute: asName(name) });
        return {
          holds: match === undefined ? attribute !== null : exactly(attribute, match, ignoresCase(options)),
          seen: attribute === null ? 'no such attribute' : quoted(attribute),
        };
      },
      ANY_CASE,
    );
  },
  toHaveClass: (expected: unknown) =>
    having('element', 'what.class', [asMatch(expected)], async (search, path) => {
      const { attribute } = await search.state(path, { attribute: 'class' });
      const [classes, match] = [attribute?.split(/\s+/) ?? [], asMatch(expected)];
      const wanted = typeof match === 'string' ? match.trim().split(/\s+/) : [match];
      return {
        holds: wanted.every((one) => classes.some((name) => name !== '' && exactly(name, one))),
        seen: attribute ? quoted(attribute) : 'no class',
      };
    }),
  toHaveCSS: (given: unknown, expected: unknown) =>
    having('element', 'what.css', [asName(given), asMatch(expected)], async (search, path) => {
      const name = asName(given);
      const property = name.startsWith('--') ? name : name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
      const { style } = await search.state(path, { property });
      return { holds: exactly(style, asMatch(expected)), seen: quoted(style) };
    }),
  toHaveCount(count: unknown): Condition {
    if (!Number.isInteger(count))
      throw new UsageError(`toHaveCount takes a whole number, but got ${shownMatch(count)}.`);
    return having('any', 'what.count', [count], async (search, path) => {
      const items = await search.all(path);
      return { holds: items.length === count, seen: `${items.length}: ${listed(await search.texts(items))}` };
    });
  },
  toHaveTexts(texts: unknown, options?: unknown): Condition {
    if (!Array.isArray(texts)) throw new UsageError('toHaveTexts takes a list of strings or regular expressions.');
    const [wanted, anyOrder] = [texts.map(asMatch), (options as { anyOrder?: boolean } | undefined)?.anyOrder];
    const isLike = (spellings: string[], match: TextMatch): boolean =>
      spellings.some((text) => matches(text, match, { ignoreCase: ignoresCase(options) }));
    const fits = (found: string[][]): boolean =>
      found.length === wanted.length &&
      (anyOrder ? pairUp(found, wanted, isLike) : found.every((text, at) => isLike(text, wanted[at]!)));
    const look: Condition['look'] = async (search, path) => {
      const { items, keys } = await search.items(path);
      const holds = fits(keys) || (path.keyOf !== undefined && fits(await search.spellings(items)));
      return { holds, seen: listed(keys.map(([key]) => key!)) };
    };
    return having('list', anyOrder ? 'what.textsAnyOrder' : 'what.texts', [wanted], look, {
      ...ANY_CASE,
      anyOrder: 'boolean',
    });
  },
  toHaveItem: (key: unknown) =>
    having('list', 'what.item', [asMatch(key)], async (search, path) => {
      const { found, keys } = await search.withKey(path, asMatch(key), true);
      return { holds: found.length > 0, seen: listed([...keys.values()]) };
    }),
  toHaveURL(expected: unknown, options?: unknown): Condition {
    const match = asMatch(expected);
    const look: Condition['look'] = (_, path) => {
      const url = pageOf(path).url();
      const wanted = typeof match === 'string' ? addressFrom(match, url) : match;
      return Promise.resolve({ holds: exactly(url, wanted, ignoresCase(options)), seen: quoted(url) });
    };
    return having('page', 'what.url', [match], look, ANY_CASE);
  },
  toHaveTitle: (expected: unknown) =>
    having('page', 'what.title', [asMatch(expected)], async (_, path) => {
      const page = pageOf(path);
      const title = tidy(await unlessChanging(page.mainFrame(), page.title()));
      return { holds: matches(title, asMatch(expected)), seen: quoted(title) };
    }),
};

/** `toMatchData`, which unlike the others needs the object itself, for its fields. */
export function dataCondition(owner: object, data: unknown): Condition {
  return having('owner', 'what.data', [data], async (search) => {
    const differences = await dataDifferences(search, owner, data);
    return {
      holds: differences.length === 0,
      seen:
        differences.length === 0 ? 'the same data' : `${differences.length} different\n  ${differences.join('\n  ')}`,
    };
  });
}
