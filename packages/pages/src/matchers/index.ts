import { types } from 'node:util';
import type { Page } from 'puppeteer-core';
import { LINKS_OF_EXPECT, type JestGlobals } from '@limelight/lifecycle';
import { MASK, UsageError, type AnyFunction } from '@limelight/model';
import { withText } from '../actions/tasks';
import { NotYet } from '../engine/dom';
import { perform, watched, type Task } from '../engine/perform';
import { RULES, type WaitOptions } from '../options';
import { describe, pathOf, type Path } from '../path';
import { currentFile } from '../currentFile';
import { CONDITIONS, dataCondition, type Condition } from './conditions';

const SUBJECTS: Record<Condition['subject'], [description: string, fits: (path: Path) => boolean]> = {
  element: ['an element or a widget', ({ kind }) => kind !== 'list' && kind !== 'page'],
  list: ['a list', ({ kind }) => kind === 'list'],
  any: ['an element, a widget or a list', ({ kind }) => kind !== 'page'],
  page: ['a page or a page object', ({ kind }) => kind === 'page'],
  owner: ['a widget or a page object', ({ kind }) => kind !== 'list'],
};

const NAMES = [...Object.keys(CONDITIONS), 'toMatchData'];

function pathFor(received: unknown, name: string): Path | undefined {
  const isPage =
    typeof (received as Partial<Page> | null | undefined)?.mainFrame === 'function' && /URL|Title/.test(name);
  return isPage ? { kind: 'page', parent: undefined, page: received as Page, name: () => undefined } : pathOf(received);
}

function words({ phrase, what, values = [] }: Condition, wanted: boolean, show: (value: unknown) => string): string {
  const { wording } = currentFile().recorder;
  const one = (value: unknown): string => {
    if (Array.isArray(value)) return `[${value.map(one).join(', ')}]`;
    if (types.isRegExp(value) || typeof value === 'number') return String(value);
    return typeof value === 'string' ? wording.say('quote', { text: show(value) }) : show(value);
  };
  return wording.say(wanted ? phrase : `not.${phrase}`, {
    what: what && wording.say(what, { value: values.map(one).join(' = ') }),
  });
}

function waitFor(name: string, condition: Condition, path: Path, isNot: boolean, options: unknown): Promise<void> {
  const { wording, redaction } = currentFile().recorder;
  const wanted = isNot === Boolean(condition.inverse);
  const element = path.kind === 'page' && !path.name() ? wording.say('thePage') : describe(path);
  const title = (show: (value: unknown) => string): string =>
    wording.say('expect', { element, condition: words(condition, wanted, show) });
  const build = (learn?: Parameters<Parameters<typeof withText>[2]>[0]): Task<void> => {
    const task: Task<void> = {
      path,
      options: options as WaitOptions,
      takes: [name, { ...RULES.wait, ...condition.takes }],
      takesPartial: condition.phrase === 'visible' || condition.phrase === 'exists',
      // The same words as the title's, masked or not as those are by then.
      expected: () =>
        words(condition, wanted, (value) =>
          task.title === title((item) => redaction.show(item)) ? redaction.show(value) : MASK,
        ),
      async attempt({ search, step }) {
        const { holds, seen, isPassword = false } = await condition.look(search, path);
        learn?.(isPassword, step);
        if (holds !== wanted) throw new NotYet(seen);
      },
    };
    return task;
  };
  if (condition.mayBeSecret) return withText(condition.values?.[0], title, build);
  return perform(Object.assign(build(), { title: title((value) => redaction.show(value)) }));
}

function matcher(name: string, theirs: AnyFunction | undefined): AnyFunction {
  return function match(this: { isNot?: boolean }, received: unknown, ...args: unknown[]): unknown {
    const path = pathFor(received, name);
    if (!path && theirs) return theirs.call(this, received, ...args);
    const isData = name === 'toMatchData';
    const make: (...given: unknown[]) => Condition = isData
      ? (data) => dataCondition(received as object, data)
      : CONDITIONS[name as keyof typeof CONDITIONS];
    const condition = make(...args);
    const [description, fits] = SUBJECTS[condition.subject];
    if (!path || !fits(path))
      throw new UsageError(
        `${name} needs ${description}${path ? '' : ', declared in a page object or with $() or $$()'}.${path?.kind === 'list' ? ' For a list, use toHaveTexts or toHaveItem, or pick an item.' : ''}`,
      );
    const isNot = Boolean(this.isNot);
    const options = args.slice(condition.values?.length ?? 0).find((given) => given !== undefined);
    // A failure is thrown rather than returned, so that it is the same error that failed the step.
    const waiting = waitFor(name, condition, path, isNot, options);
    return watched(
      waiting.then(() => ({ pass: !isNot, message: () => '' })),
      LINKS_OF_EXPECT,
    );
  };
}

/** Adds our matchers. One of the same name that is added later, such as jest-dom's, gets whatever is not ours. */
export function installMatchers(expect: JestGlobals['expect']): void {
  const extend = expect.extend.bind(expect);
  extend(Object.fromEntries(NAMES.map((name) => [name, matcher(name, undefined)])));
  expect.extend = (matchers: object) => {
    const entries = Object.entries(matchers) as [string, AnyFunction][];
    extend(
      Object.fromEntries(
        entries.map(([name, fn]) => [name, NAMES.includes(name) && typeof fn === 'function' ? matcher(name, fn) : fn]),
      ),
    );
  };
}
