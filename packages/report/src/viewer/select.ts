import type { TestData } from '../data';
import { fullTitle, isFailure } from '../wording';
import { data } from './report';
import { listOf, type View } from './state';

const texts = new Map<TestData, string>();

export function labelsOf(test: TestData, name: string): string[] {
  return data.labels[test.labels]!.flatMap(([label, value]) => (label === name ? value : []));
}

function searchText(test: TestData): string {
  let text = texts.get(test);
  if (text === undefined) {
    const parts = [
      fullTitle(data, test),
      test.error?.message.slice(0, 2_000),
      test.category,
      ...data.labels[test.labels]!.map(([name, value]) => (name === 'tag' ? `@${value}` : `${name}:${value}`)),
      ...(test.parameters ?? []).map(([, value]) => value),
      ...(test.cells ?? []),
      ...[test.result, ...(test.marks ?? [])].map((mark) => `is:${mark}`),
    ];
    texts.set(test, (text = parts.join('\n').toLowerCase()));
  }
  return text;
}

/** The tests that the filters and the search let through. Every word must be found, except one that begins with `!`. */
export function selected(tests: TestData[], { visible, q, cause, test: id }: View): TestData[] {
  if (id) return tests.filter((test) => test.id === id);
  const shown = new Set(listOf(visible));
  const terms = [...q.toLowerCase().matchAll(/(!?)(?:"([^"]+)"|([^\s"]+))/g)].map(([, not, phrase, word]) => ({
    wanted: !not,
    text: (phrase ?? word)!,
  }));
  return tests.filter(
    (test) =>
      (shown.has(test.result) || (test.earlier !== undefined && shown.has('rerun'))) &&
      (cause === '' || test.cause === Number(cause)) &&
      terms.every(({ wanted, text }) => searchText(test).includes(text) === wanted),
  );
}

const behaviour = (test: TestData): string =>
  ['epic', 'feature', 'story'].flatMap((name) => labelsOf(test, name).join(', ') || []).join(' › ');

/** The ways to group, each with its name, and the name of a test's group. */
export const GROUPINGS: Record<string, [string, (test: TestData) => string]> = {
  file: ['File', ({ place }) => data.places[place]!.file || 'No file'],
  suite: ['Suite', ({ place }) => data.places[place]!.suites.join(' › ') || 'No suite'],
  feature: ['Epic, feature, story', (test) => behaviour(test) || 'No epic, feature or story'],
  category: ['Category', ({ category }) => category ?? 'No category'],
  error: ['Same error', ({ cause }) => (cause === undefined ? 'No error' : data.causes[cause]!)],
};

export interface Group {
  key: string;
  title: string;
  tests: TestData[];
  failures: number;
}

/** Those with the most failures come first. */
export function grouped(tests: TestData[], by: string): Group[] | undefined {
  if (!Object.hasOwn(GROUPINGS, by)) return undefined;
  const groups = new Map<string, Group>();
  for (const test of tests) {
    const title = GROUPINGS[by]![1](test);
    const key = `${by} ${by === 'error' ? test.cause : title}`;
    if (!groups.has(key)) groups.set(key, { key, title, tests: [], failures: 0 });
    const group = groups.get(key)!;
    group.tests.push(test);
    group.failures += Number(isFailure(test));
  }
  return [...groups.values()].sort((a, b) => b.failures - a.failures);
}
