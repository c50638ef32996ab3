import { types } from 'node:util';
import type { Query, RoleStates, TextMatch } from '@limelight/dom';
import { UsageError, checkOptions, suggestion } from '@limelight/model';

/** A way to find elements as a person does. `by` makes one, and it goes wherever a selector does. */
export interface By {
  readonly limelightBy: unique symbol;
  toString(): string;
}

/** Any of Puppeteer's selectors, `@` and a test id, or what `by` makes. */
export type Selector = string | By;

export interface TextOptions {
  /** Only the whole text matches, in its own letter case. */
  exact?: boolean;
}

export interface RoleOptions extends TextOptions, RoleStates {
  /** The accessible name. */
  name?: TextMatch;
}

/** Each looks into open shadow roots. An exact match of a text wins, or else a lone partial one in any letter case. */
export interface ByFunctions {
  /** By ARIA role, explicit or implied. It skips what is hidden from assistive technology. */
  role(role: string, options?: RoleOptions): By;
  /** By `<label>`, `aria-labelledby` or `aria-label`. */
  label(text: TextMatch, options?: TextOptions): By;
  placeholder(text: TextMatch, options?: TextOptions): By;
  /** The innermost element that has the text. */
  text(text: TextMatch, options?: TextOptions): By;
  altText(text: TextMatch, options?: TextOptions): By;
  title(text: TextMatch, options?: TextOptions): By;
  /** By the attribute that `elements.testIdAttribute` names. A string is always the whole id. */
  testId(id: TextMatch): By;
}

type Way = keyof ByFunctions;

/** What a `by` was given. */
export interface Wanted {
  way: Way;
  role?: string;
  text?: TextMatch;
  exact?: boolean;
  states: RoleStates;
}

const wanted = new WeakMap<object, Wanted>();

export const wantedBy = (selector: unknown): Wanted | undefined => wanted.get(selector as object);

export function queryOf(selector: By, testIdAttribute: string): Query {
  const { way, role, text, exact, states } = wantedBy(selector)!;
  if (way === 'role') return { by: 'role', role: role!, text, exact, states };
  if (way === 'label' || way === 'text') return { by: way, text: text!, exact };
  const name = { placeholder: 'placeholder', altText: 'alt', title: 'title', testId: testIdAttribute }[way];
  return { by: 'attribute', name, text: text!, exact: exact ?? way === 'testId' };
}

const code = (value: unknown): string => (typeof value === 'string' ? JSON.stringify(value) : String(value));

function make(what: Wanted, first: unknown, options: object = {}): By {
  const given = Object.entries(options).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}: ${code(value)}`,
  );
  const source = `by.${what.way}(${code(first)}${given.length > 0 ? `, { ${given.join(', ')} }` : ''})`;
  const selector = Object.defineProperty({ source }, 'toString', { value: () => source });
  wanted.set(selector, what);
  return Object.freeze(selector) as unknown as By;
}

function byText(way: Exclude<Way, 'role'>): (text: TextMatch, options?: TextOptions) => By {
  return (text, options) => {
    if (!types.isRegExp(text) && (typeof text !== 'string' || text.trim() === ''))
      throw new UsageError(`by.${way}() takes a text or a regular expression, but got ${code(text)}.`);
    checkOptions(`by.${way}()`, options, way === 'testId' ? {} : { exact: 'boolean' });
    return make({ way, text, exact: options?.exact, states: {} }, text, options);
  };
}

function byRole(role: string, options?: RoleOptions): By {
  const { roles } = require('aria-query') as typeof import('aria-query');
  const definition = roles.get(role as never);
  if (!definition || definition.abstract) {
    const known = roles.entries().flatMap(([name, { abstract }]) => (abstract ? [] : name));
    const usual = { image: 'img', input: 'textbox', select: 'combobox', dropdown: 'combobox' }[String(role)];
    const hint = suggestion(usual ?? String(role), known) || ' Roles are such as "button", "link" and "textbox".';
    throw new UsageError(`by.role() was given ${code(role)}, which is no ARIA role.${hint}`);
  }
  const flags = {
    exact: 'boolean',
    checked: 'boolean',
    selected: 'boolean',
    expanded: 'boolean',
    pressed: 'boolean',
  } as const;
  checkOptions('by.role()', options, { name: 'text', level: 'number', ...flags });
  const { name, exact, ...rest } = options ?? {};
  const states = Object.entries(rest).filter(([, value]) => value !== undefined);
  const [lacking] = states.find(([state]) => !(`aria-${state}` in definition.props)) ?? [];
  if (lacking) throw new UsageError(`by.role() was given "${lacking}", which the role "${role}" does not have.`);
  return make({ way: 'role', role, text: name, exact, states: Object.fromEntries(states) }, role, options);
}

export const by: ByFunctions = {
  role: byRole,
  label: byText('label'),
  placeholder: byText('placeholder'),
  text: byText('text'),
  altText: byText('altText'),
  title: byText('title'),
  testId: byText('testId'),
};
