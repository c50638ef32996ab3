import { types } from 'node:util';
import type { ElementHandle, Frame } from 'puppeteer-core';
import { UsageError, escapeRegExp, messageOf } from '@limelight/model';
import { ignore } from '@limelight/system';
import { describe, pageOf, shownMatch, type Path, type TextMatch } from '../path';
import { currentFile } from '../currentFile';
import { NotYet, framesAround, inFrame, unlessMissed } from './dom';
import type { ElementState } from './dom.page';

/** A page that renders anew can hold an element twice for a moment. */
const AMBIGUITY_MS = 500;

const tidy = (text: string): string => text.replace(/\s+/g, ' ').trim();

/** A string is the whole text, or with `partly` any part of it. */
export function matches(text: string, match: TextMatch, partly = false): boolean {
  if (types.isRegExp(match)) return text.search(match) >= 0;
  return partly ? text.includes(tidy(match)) : text === tidy(match);
}

/** A part of a key may not be empty, nor a part of a number: "Order 1" is not "Order 12". */
function isPartOf(text: string, key: string): boolean {
  const part = tidy(key);
  return (
    part !== '' &&
    new RegExp(`${/^\d/.test(part) ? '(?<!\\d)' : ''}${escapeRegExp(part)}${/\d$/.test(part) ? '(?!\\d)' : ''}`).test(
      text,
    )
  );
}

export function listed(texts: string[]): string {
  return `[${texts
    .slice(0, 20)
    .map((text) => JSON.stringify(text.slice(0, 200)))
    .join(', ')}${texts.length > 20 ? `, and ${texts.length - 20} more` : ''}]`;
}

/** One look at the page. The handles that it finds live only as long as it does. */
export class Search {
  /** The keys of the items that were taken for only a part of their key. */
  readonly partialMatches = new Set<string>();
  readonly #handles: ElementHandle[] = [];

  /** Every element that a path matches now. There are none when something above it is missing. */
  async all(path: Path): Promise<ElementHandle[]> {
    try {
      return await this.#find(path);
    } catch (error) {
      if (error instanceof NotYet && error.details.absent) return [];
      throw error;
    }
  }

  /** The one element that a path matches. `target` is what is being looked for, if that is further down. */
  async one(path: Path, target = path): Promise<ElementHandle> {
    const found = await this.#find(path, target);
    if (found.length === 1) return found[0]!;
    const where = path === target ? '' : ` for ${describe(path, 'name')}`;
    if (found.length === 0) throw new NotYet(`no such element${where}`, { absent: true });
    const fix = 'Make the selector match one element, or declare a list and pick an item of it.';
    throw new NotYet(`${found.length} elements match${where}: ${listed(await this.texts(found))}`, {
      patience: AMBIGUITY_MS,
      fix,
    });
  }

  async state(path: Path, attribute?: string, property?: string): Promise<ElementState> {
    const handle = await this.one(path);
    const state = unlessMissed(await inFrame(handle.frame, 'state', handle, attribute ?? '', property ?? ''));
    for (const frame of await framesAround(handle)) {
      this.#handles.push(frame);
      state.visible &&= unlessMissed(await inFrame(frame.frame, 'state', frame, '', '')).visible;
    }
    return state;
  }

  async isInViewport(path: Path): Promise<boolean> {
    const handle = await this.one(path);
    const elements = [handle, ...(await framesAround(handle))];
    return !(await Promise.all(elements.map((element) => inFrame(element.frame, 'inViewport', element)))).includes(
      false,
    );
  }

  async texts(handles: ElementHandle[]): Promise<string[]> {
    return handles[0] ? inFrame(handles[0].frame, 'texts', ...handles) : [];
  }

  /** The keys of a list's items: what its widget defines, or else their texts. */
  async keys(list: Path, items: ElementHandle[]): Promise<string[]> {
    const { keyOf } = list;
    if (!keyOf) return this.texts(items);
    const keys = await Promise.all(items.map((_, index) => keyOf(itemAt(list, index))));
    // Each key was looked up by itself, so they belong to these items only if none has been replaced meanwhile.
    for (const item of items) unlessMissed(await inFrame(item.frame, 'state', item, '', ''));
    return keys.map(tidy);
  }

  /** The items that have a key. An exact match wins: of the whole text, then of the text of something in the item. */
  async withKey(
    list: Path,
    items: ElementHandle[],
    key: TextMatch,
    partly: boolean,
  ): Promise<{ found: ElementHandle[]; keys: string[] }> {
    const keys = await this.keys(list, items);
    let found = items.filter((_, index) => matches(keys[index]!, key));
    if (found.length === 0 && typeof key === 'string' && items[0]) {
      const holds = list.keyOf ? [] : await inFrame(items[0].frame, 'holdsText', tidy(key), ...items);
      const byPart = partly && !holds.includes(true);
      found = items.filter((_, index) => (byPart ? isPartOf(keys[index]!, key) : holds[index]));
      if (byPart && found.length === 1) this.partialMatches.add(keys[items.indexOf(found[0]!)]!);
    }
    return { found, keys };
  }

  dispose(): void {
    for (const handle of this.#handles) handle.dispose().catch(ignore);
  }

  async #find(path: Path, target = path): Promise<ElementHandle[]> {
    const { parent, pick } = path;
    if (!pick) return this.#query(await this.#root(parent, path, target), path.selector!);
    const items = await this.#find(parent!, target);
    if ('index' in pick) {
      const item = items.at(pick.index);
      if (!item) throw new NotYet(`no such element: the list has ${items.length} items`, { absent: true });
      return [item];
    }
    if ('filter' in pick) {
      const { filter } = pick;
      const verdicts =
        typeof filter === 'function'
          ? await Promise.all(items.map((_, index) => filter(itemAt(parent!, index))))
          : (await this.texts(items)).map((text) => matches(text, filter, true));
      return items.filter((_, index) => verdicts[index]);
    }
    const { found, keys } = await this.withKey(parent!, items, pick.key, true);
    if (found.length === 1) return found;
    if (found.length === 0)
      throw new NotYet(`no such element: no item is ${shownMatch(pick.key)} among ${listed(keys)}`, { absent: true });
    const ambiguous = listed(found.map((item) => keys[items.indexOf(item)]!));
    throw new NotYet(`${found.length} items match ${shownMatch(pick.key)}: ${ambiguous}`, {
      patience: AMBIGUITY_MS,
      fix: 'The key is ambiguous. Give a more exact one, or use filter() and at().',
    });
  }

  async #root(parent: Path | undefined, path: Path, target: Path): Promise<Frame | ElementHandle> {
    if (!parent || parent.kind === 'page') return pageOf(path).mainFrame();
    const handle = await this.one(parent, target);
    if (parent.kind !== 'frame') return handle;
    const frame = await handle.contentFrame();
    if (!frame) throw new NotYet(`${describe(parent, 'name')} has no document`);
    return frame;
  }

  async #query(root: Frame | ElementHandle, given: string): Promise<ElementHandle[]> {
    const { testIdAttribute } = currentFile().recorder.settings.elements;
    const selector = given.startsWith('@') ? `[${testIdAttribute}=${JSON.stringify(given.slice(1))}]` : given;
    try {
      const found = await root.$$(selector, { isolate: false });
      this.#handles.push(...found);
      return found;
    } catch (error) {
      if (
        !/not a valid (selector|XPath)|SyntaxError|Unknown aria attribute|Unknown selector type|not a legal expression/i.test(
          messageOf(error),
        )
      )
        throw error;
      throw new UsageError(`the selector ${JSON.stringify(given)} is not valid: ${messageOf(error).split('\n')[0]}`);
    }
  }
}

export function itemAt(list: Path, index: number): Path {
  return { kind: 'element', parent: list, pick: { index }, name: () => undefined };
}
