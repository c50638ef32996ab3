import { types } from 'node:util';
import { UsageError } from '../errors';
import { isRecord, suggestion } from '../values';

/** What an option must be, in words, and the test of that. */
export type OptionRule = readonly [description: string, test: (value: unknown) => boolean];

const RULES = {
  boolean: ['true or false', (value) => typeof value === 'boolean'],
  number: ['a number, 0 or more', (value) => typeof value === 'number' && value >= 0],
  string: ['a string', (value) => typeof value === 'string'],
  text: ['a string or a regular expression', (value) => typeof value === 'string' || types.isRegExp(value)],
  list: ['a list', Array.isArray],
} satisfies Record<string, OptionRule>;

export type OptionRules = Record<string, keyof typeof RULES | OptionRule>;

export function oneOf(...choices: string[]): OptionRule {
  return [`one of ${choices.join(', ')}`, (value) => choices.includes(value as string)];
}

const shown = (value: unknown): string => JSON.stringify(value) ?? String(value);

/** Refuses the options of a call that it does not have, since one that is dropped changes what a test says. */
export function checkOptions(call: string, options: unknown, rules: OptionRules): void {
  if (options === undefined || options === null) return;
  const names = Object.keys(rules);
  const known = names.length > 0 ? ` It takes: ${names.join(', ')}.` : ' It takes none.';
  if (!isRecord(options) || types.isRegExp(options))
    throw new UsageError(`${call} takes its options as an object, but got ${shown(options)}.${known}`);
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    const rule = Object.hasOwn(rules, name) ? rules[name] : undefined;
    if (!rule) throw new UsageError(`${call} has no option "${name}".${suggestion(name, names)}${known}`);
    const [description, test] = typeof rule === 'string' ? RULES[rule] : rule;
    if (!test(value))
      throw new UsageError(`the option "${name}" of ${call} must be ${description}, but got ${shown(value)}.`);
  }
}
