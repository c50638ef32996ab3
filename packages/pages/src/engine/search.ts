import type { Frame } from 'puppeteer-core';
import { bestMatches, listed, matches, tidy, type Matches, type Query, type TextMatch } from '@limelight/dom';
import { describe, itemAt, pageOf, shownMatch, type Path } from '../path';
import {
  A_MOMENT_MS,
  NotYet,
  inFrame,
  ownHandleOf,
  unlessChanging,
  whileDrawing,
  withHandle,
  type Found,
  type Result,
} from './dom';
import type { ElementState, StateRequest } from './inPage/controls';
import type { KeyRoute } from './inPage/lists';
import { asQuery, lookFor, unlessInvalid, type Root } from './selectors';

/** Thrown for a partial match while an exact one may still come. */
export class OnlyPartly extends NotYet {}

/** The partial match that a path has settled for, so that it waits only once. */
const settled = new WeakMap<Path, string>();

const isAbsence = (error: unknown): boolean => error instanceof NotYet && error.details.absent === true;

/** How the page can read a list's keys by itself, if they are elements that plain selectors lead to. */
function keyRoute(list: Path): KeyRoute | undefined {
  const item = itemAt(list, 0);
  const key = list.keyPart?.(item);
  const queries = [];
  for (let link = key; link !== item; link = link.parent) {
    const query = link?.selector !== undefined && link.kind !== 'frame' && asQuery(link.selector);
    if (!link || !query) return undefined;
    queries.unshift(query);
  }
  return { queries, isField: key?.kind === 'field' };
}

/** One look at the page. It asks for each path once, however many items of it are then read. */
export class Search {
  /** The texts of what was taken for only a part of its text. */
  readonly partialMatches = new Set<string>();
  /** The last selector that found nothing. */
  missed: { root: Root; query: Query } | undefined;
  readonly #found = new Map<Path, Promise<Matches<Found>>>();
  readonly #frames = new Map<Path, Promise<Frame>>();
  readonly #iframes = new Map<Frame, Found>();

  constructor(private readonly takesPartial = true) {}

  /** Every element that a path matches now. There are none when something above it is missing. */
  async all(path: Path): Promise<Found[]> {
    try {
      const { found, partly } = await this.#find(path);
      if (path.kind !== 'list' && found.length === 1) this.#accept(path, partly);
      return found;
    } catch (error) {
      if (isAbsence(error)) return [];
      throw error;
    }
  }

  /** The one element that a path matches. `target` is what is being looked for, if that is further down. */
  async one(path: Path, target = path): Promise<Found> {
    const { found, partly } = await this.#find(path, target);
    if (found.length === 1) return (this.#accept(path, partly), found[0]!);
    const where = path === target ? '' : ` for ${describe(path, 'name')}`;
    if (found.length === 0) throw new NotYet(`no such element${where}`, { absent: true });
    const fix = 'Make the selector match one element, or declare a list and pick an item of it.';
    throw this.#several(`${found.length} elements match${where}: ${listed(await this.texts(found))}`, fix, partly);
  }

  /** The `<iframe>` elements that a frame is in, innermost first. */
  framesAround(frame: Frame): Found[] {
    const element = this.#iframes.get(frame);
    return element ? [element, ...this.framesAround(element.frame)] : [];
  }

  async state(path: Path, request: StateRequest = {}): Promise<ElementState> {
    const element = await this.one(path);
    const [state, ...around] = await Promise.all([
      inFrame(element.frame, 'stateOf', element, request),
      ...this.framesAround(element.frame).map((frame) => inFrame(frame.frame, 'stateOf', frame, {})),
    ]);
    return { ...state, visible: state.visible && around.every(({ visible }) => visible) };
  }

  async isInViewport(path: Path): Promise<boolean> {
    const element = await this.one(path);
    for (const one of [element, ...this.framesAround(element.frame)].reverse()) {
      if (!(await inFrame(one.frame, 'overlapsViewport', one))) return false;
      if ((await whileDrawing(one.frame, A_MOMENT_MS, 'intersectsViewport', one)) === false) return false;
    }
    return true;
  }

  /** Each element's text, as it is shown and then as it is written. */
  async spellings(elements: Found[]): Promise<string[][]> {
    return elements[0] ? (await inFrame(elements[0].frame, 'readItems', elements, null)).keys : [];
  }

  async texts(elements: Found[]): Promise<string[]> {
    return (await this.spellings(elements)).map(([shown]) => shown!);
  }

  /** A list's items and their keys: what its widget defines, or else their texts. Mostly in one round trip. */
  async items(list: Path, inner?: string): Promise<Result<'readItems'>> {
    const { keyOf, selector } = list;
    const route = keyOf ? keyRoute(list) : null;
    const query = route !== undefined && selector !== undefined && !this.#found.has(list) && asQuery(selector);
    try {
      if (query) {
        const root = await this.#root(list, list);
        const reading = inFrame(root.frame, 'readItems', { root: root.element ?? null, query }, route, inner);
        const read = await unlessInvalid(selector, reading);
        this.#found.set(list, Promise.resolve(this.#noted(root, query, { found: read.items })));
        return read;
      }
    } catch (error) {
      if (!isAbsence(error)) throw error;
    }
    const items = await this.all(list);
    if (!items[0]) return { items, keys: [], holding: [] };
    if (route !== undefined) return inFrame(items[0].frame, 'readItems', items, route, inner);
    const read = (index: number): Promise<string[]> =>
      keyOf!(itemAt(list, index)).then(
        (key) => [tidy(key)],
        (error: unknown) => (isAbsence(error) ? [''] : Promise.reject(error)),
      );
    return { items, keys: await Promise.all(items.map((_, index) => read(index))), holding: [] };
  }

  /** The items that have a key. An exact match wins: of the whole text, then of the text of something in the item. */
  async withKey(list: Path, key: TextMatch, exact: boolean): Promise<Matches<Found> & { keys: Map<Found, string> }> {
    const { items, keys, holding } = await this.items(list, typeof key === 'string' && !list.keyOf ? tidy(key) : '');
    const spellings = new Map(items.map((item, index) => [item, keys[index]!]));
    const holders = items.filter((_, index) => holding[index]);
    return {
      ...(holders.length > 0
        ? { found: holders }
        : bestMatches(items, (item) => spellings.get(item)!, key, { exact, caseFirst: true })),
      keys: new Map(items.map((item, index) => [item, keys[index]![0]!])),
    };
  }

  #accept(path: Path, partly: string | undefined): void {
    if (partly === undefined) return;
    if (!this.takesPartial && settled.get(path) !== partly)
      throw new OnlyPartly(`only the partial match ${listed([partly])}`);
    settled.set(path, partly);
    this.partialMatches.add(partly);
  }

  /** Several partial matches, too, may be followed by an exact one. */
  #several(seen: string, fix: string, partly: string | undefined): NotYet {
    return new NotYet(seen, { patience: partly === undefined ? A_MOMENT_MS : 3 * A_MOMENT_MS, fix });
  }

  #noted(root: Root, query: Query | undefined, result: Matches<Found>): Matches<Found> {
    if (query && result.found.length === 0) this.missed = { root, query };
    return result;
  }

  #find(path: Path, target = path): Promise<Matches<Found>> {
    if (!this.#found.has(path)) this.#found.set(path, this.#lookUp(path, target));
    return this.#found.get(path)!;
  }

  async #lookUp(path: Path, target: Path): Promise<Matches<Found>> {
    const { parent, pick, selector } = path;
    if (!pick) {
      const root = await this.#root(path, target);
      return this.#noted(root, asQuery(selector!), await lookFor(root, selector!, this.framesAround(root.frame)));
    }
    if ('key' in pick) {
      await this.#root(parent!, target);
      const { found, partly, keys } = await this.withKey(parent!, pick.key, false);
      if (found.length === 1) return { found, partly };
      const key = shownMatch(pick.key);
      if (found.length === 0)
        throw new NotYet(`no such element: no item is ${key} among ${listed([...keys.values()])}`, { absent: true });
      const fix = 'The key is ambiguous. Give a more exact one, or use filter() and at().';
      throw this.#several(
        `${found.length} items match ${key}: ${listed(found.map((item) => keys.get(item)!))}`,
        fix,
        partly,
      );
    }
    const { found: items } = await this.#find(parent!, target);
    if ('index' in pick) {
      const item = items.at(pick.index);
      if (!item) throw new NotYet(`no such element: the list has ${items.length} items`, { absent: true });
      return { found: [item] };
    }
    const { filter } = pick;
    const verdicts =
      typeof filter === 'function'
        ? await Promise.all(items.map((_, index) => filter(itemAt(parent!, index))))
        : (await this.spellings(items)).map((texts) => texts.some((text) => matches(text, filter, { partly: true })));
    return { found: items.filter((_, index) => verdicts[index]) };
  }

  /** Where a path's selector is looked for. */
  async #root(path: Path, target: Path): Promise<Root> {
    const { parent } = path;
    if (path.pick) return this.#root(parent!, target);
    if (!parent || parent.kind === 'page') return { frame: pageOf(path).mainFrame() };
    const element = await this.one(parent, target);
    if (parent.kind !== 'frame') return { frame: element.frame, element };
    if (!this.#frames.has(parent)) this.#frames.set(parent, this.#contentOf(element, parent));
    return { frame: await this.#frames.get(parent)! };
  }

  async #contentOf(iframe: Found, path: Path): Promise<Frame> {
    const frame = await withHandle(await ownHandleOf(iframe.frame, iframe), (handle) =>
      unlessChanging(iframe.frame, handle.contentFrame()),
    );
    if (!frame) throw new NotYet(`${describe(path, 'name')} has no document`);
    this.#iframes.set(frame, iframe);
    return frame;
  }
}
