import type { ElementHandle } from 'puppeteer-core';
import { wantedBy } from '../by';
import { NotYet, handleOf } from '../engine/dom';
import { childPath, pathOf, type Path } from '../path';
import { glance, read } from './tasks';

/** Puppeteer's handles for one of our elements, widgets or lists, or for a `by`. See `TestFileContext.handlesOf`. */
export function handlesOf(
  subject: unknown,
  count: 'one' | 'all',
  page?: Path['page'],
): Promise<ElementHandle[]> | undefined {
  const given = wantedBy(subject) ? { ...childPath(undefined, 'element', subject), page } : pathOf(subject);
  if (!given) return undefined;
  const path = given.kind === 'page' ? childPath(given, 'element', 'body') : given;
  if (count === 'all') return glance(path, async (search) => Promise.all((await search.all(path)).map(handleOf)));
  return read(path, async (search) => {
    if (!(await search.state(path)).visible) throw new NotYet('hidden');
    return [await handleOf(await search.one(path))];
  });
}
