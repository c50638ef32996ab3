// Runs in the page: looking for elements, and reading a whole list at once.
import {
  TextReader,
  descendantsOf,
  findAll,
  nearby,
  textOf,
  tidy,
  type Candidate,
  type Finding,
  type Query,
  type Roles,
} from '@limelight/dom';
import { demand, fieldOf, textsOf, valueOf } from './controls';
import { Miss } from './miss';

/** `roles.page.ts` leaves it here. */
const roles = (): Roles => Reflect.get(globalThis, 'limelightRoles') as Roles;

/** An element, or `null` for the document. */
export type Root = Element | null;

function nodeOf(root: Root): ParentNode {
  if (root) demand(root);
  return root ?? document;
}

export const find = (root: Root, query: Query): Finding => findAll(nodeOf(root), query, roles());
export const findNearby = (root: Root, query: Query): Candidate[] => nearby(nodeOf(root), query, roles());

/** The way from an item to the element that is its key. */
export interface KeyRoute {
  queries: Query[];
  isField: boolean;
}

function keyOf(item: Element, { queries, isField }: KeyRoute): string[] {
  let element: Element | undefined = item;
  for (const query of queries) {
    const { found }: Finding = find(element, query);
    if (found.length > 1) throw new Miss(`${found.length} elements match the key of an item`, true);
    [element] = found;
    if (!element) return [''];
  }
  const value = isField ? valueOf(fieldOf(element)) : null;
  return value === null ? textsOf(element) : [tidy(value)];
}

export interface Items {
  items: Element[];
  /** For each item, its key or text in each of its spellings. */
  keys: string[][];
  /** For each item, whether something in it has exactly the text `inner`. */
  holding: boolean[];
}

export function readItems(source: Element[] | { root: Root; query: Query }, route: KeyRoute | null, inner = ''): Items {
  const items = Array.isArray(source) ? source : find(source.root, source.query).found;
  const reader = new TextReader();
  const keys = items.map((item) => (demand(item), route ? keyOf(item, route) : textOf(item, reader)));
  const holds = (item: Element): boolean =>
    descendantsOf(item).some((element) => textOf(element, reader).includes(inner));
  const isNeeded = inner !== '' && !keys.some((spellings) => spellings.includes(inner));
  return { items, keys, holding: isNeeded ? items.map(holds) : [] };
}
