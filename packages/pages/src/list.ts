import { types } from 'node:util';
import type { TextMatch } from '@limelight/dom';
import { UsageError, groupBy } from '@limelight/model';
import { glance, read } from './actions/tasks';
import { PageElement, placeAt, type Place } from './element';
import { itemAt, pathOf, setPath, shownMatch, type Path, type Pick } from './path';

/** A class of elements or widgets that a list can hold. */
export interface ItemClass<Item> {
  new (place: Place): Item;
  key?: string | ((item: never) => string | Promise<string>);
}

/** Reads an item's key as its class defines it: a function of the item, or the name of one of its elements. */
function keyReaders<Item>(Class: ItemClass<Item>): { keyOf?: Path['keyOf']; keyPart?: Path['keyPart'] } {
  const { key } = Class;
  if (key === undefined) return {};
  if (typeof key === 'function') return { keyOf: async (path) => String(await key(new Class(placeAt(path)) as never)) };
  const keyPart = (path: Path): Path => {
    const part = pathOf((new Class(placeAt(path)) as Record<string, unknown>)[key]);
    if (!part) throw new UsageError(`${Class.name}.key is "${key}", but ${Class.name} has no element of that name.`);
    return part;
  };
  const keyOf = async (path: Path): Promise<string> => {
    const part = keyPart(path);
    const { value, texts } = await read(part, (search) => search.state(part, { text: true }));
    return (part.kind === 'field' ? value : null) ?? texts[0]!;
  };
  return { keyOf, keyPart };
}

function asMatch(value: unknown, call: string): TextMatch {
  if (typeof value === 'number') return String(value);
  if (typeof value === 'string' || types.isRegExp(value)) return value;
  throw new UsageError(`${call}() takes a string or a regular expression, but got ${String(value)}.`);
}

/** All the elements that a selector matches. Its items are as lazy as it is. */
export class ElementList<Item = PageElement> implements AsyncIterable<Item> {
  readonly #Item: ItemClass<Item>;

  constructor(place: Place, Item: ItemClass<Item>) {
    this.#Item = Item;
    setPath(this, Object.assign(place as unknown as Path, keyReaders(Item)));
  }

  /** The item with this key, or text. An exact match wins, even one that is a second late. Several partial ones are an error. */
  get(key: TextMatch | number): Item {
    return this.#pick({ key: asMatch(key, 'get') });
  }

  /** Counts from 0, or back from -1. */
  at(index: number): Item {
    if (!Number.isInteger(index))
      throw new UsageError(`at() takes a whole number, but got ${shownMatch(index)}. For a text, use get().`);
    return this.#pick({ index });
  }

  first(): Item {
    return this.#pick({ index: 0 });
  }

  last(): Item {
    return this.#pick({ index: -1 });
  }

  /** The items whose text has this in it, or for which a function returns true. */
  filter(test: TextMatch | ((item: Item) => boolean | Promise<boolean>)): ElementList<Item> {
    const filter =
      typeof test === 'function' ? async (item: Path) => test(new this.#Item(placeAt(item))) : asMatch(test, 'filter');
    return new ElementList(
      placeAt({ kind: 'list', parent: pathOf(this), pick: { filter }, name: () => undefined }),
      this.#Item,
    );
  }

  /** How many items there are now. To wait for a number, use `expect(list).toHaveCount(n)`. */
  count(): Promise<number> {
    return glance(pathOf(this), async (search) => (await search.all(pathOf(this))).length);
  }

  /** The items' texts now. */
  texts(): Promise<string[]> {
    return glance(pathOf(this), async (search) => search.texts(await search.all(pathOf(this))));
  }

  /** The items there are now. One whose key is unique is picked by that, so it stays the same item if others go. */
  async all(): Promise<Item[]> {
    const path = pathOf(this);
    const keys = await glance(path, async (search) =>
      path.keyOf ? (await search.items(path)).keys.map(([key]) => key!) : (await search.all(path)).map(() => ''),
    );
    const alike = groupBy(keys, (key) => key);
    return keys.map((key, index) =>
      key && alike.get(key)!.length === 1 ? this.#pick({ key }) : this.#pick({ index }),
    );
  }

  async *[Symbol.asyncIterator](): AsyncIterator<Item> {
    yield* await this.all();
  }

  #pick(pick: Pick): Item {
    return new this.#Item(placeAt({ ...itemAt(pathOf(this), 0), pick }));
  }
}

export function plainList(path: Path): ElementList {
  return new ElementList(placeAt(path), PageElement);
}
