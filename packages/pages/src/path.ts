import type { Page } from 'puppeteer-core';
import type { TextMatch } from '@limelight/dom';
import type { Phrase } from '@limelight/lifecycle';
import { UsageError } from '@limelight/model';
import { wantedBy, type Selector } from './by';
import { currentFile } from './currentFile';

export type Kind =
  | 'element'
  | 'text'
  | 'button'
  | 'link'
  | 'image'
  | 'field'
  | 'checkbox'
  | 'radio'
  | 'select'
  | 'upload'
  | 'frame'
  | 'widget'
  | 'list'
  | 'page';

/** Which items of a list are meant. */
export type Pick = { key: TextMatch } | { index: number } | { filter: TextMatch | ((item: Path) => Promise<boolean>) };

/** Where something is, as a chain from its page down. It is looked up anew on every use, so it never goes stale. */
export interface Path {
  kind: Kind;
  /** The word for a user's own kind of element. */
  kindName?: string;
  parent: Path | undefined;
  /** Absent for a page, and for a pick among the parent's matches. */
  selector?: Selector;
  pick?: Pick;
  /** Reads the key of a list's item, where that is not its text. */
  keyOf?: (item: Path) => Promise<string>;
  /** The part of an item that is its key, where it is one. */
  keyPart?: (item: Path) => Path | undefined;
  name: () => string | undefined;
  /** Set on a page object or element that was given its own page. */
  page?: Page;
}

/** The path of each element, list, widget and page object. Kept here, where no field of a user's can shadow it. */
const paths = new WeakMap<object, Path>();

/** What Jest's `toEqual` compares and prints. Without it, all elements would be equal. */
const SELECTOR = Symbol('selector');

export function setPath(subject: object, path: Path): void {
  paths.set(subject, path);
  Object.defineProperty(subject, SELECTOR, { get: () => selectorsOf(path), enumerable: true });
}

export function pathOf(subject: object): Path;
export function pathOf(subject: unknown): Path | undefined;
export function pathOf(subject: unknown): Path | undefined {
  return paths.get(subject as object);
}

export function childPath(parent: Path | undefined, kind: Kind, selector: unknown, name?: string): Path {
  if (typeof selector === 'string' ? selector.trim() === '' : !wantedBy(selector))
    throw new UsageError(
      `an element needs a selector, such as by.label('Name'), '#name' or '@test-id', but got ${JSON.stringify(selector)}.`,
    );
  return { kind, parent, selector: selector as Selector, name: () => name };
}

export function itemAt(list: Path, index: number): Path {
  return { kind: 'element', parent: list, pick: { index }, name: () => undefined };
}

export function pageOf(path: Path | undefined): Page {
  return path ? (path.page ?? pageOf(path.parent)) : currentFile().pages.page();
}

/** `newTask` becomes "New task", and `saveAsPDF` "Save as PDF". */
export function humanized(identifier: string): string {
  const words = identifier.match(/\p{Lu}{2,}(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{Lo}]+|\p{Lu}|\d+/gu) ?? [identifier];
  const text = words.map((word) => (/^\p{Lu}{2,}$/u.test(word) ? word : word.toLowerCase())).join(' ');
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function shownMatch(match: unknown): string {
  return typeof match === 'string' ? currentFile().recorder.wording.quote(match) : String(match);
}

/** The kind that a way of finding, or a role, tells of. Any other role is its own word. */
const IMPLIED: Record<string, Kind | undefined> = {
  label: 'field',
  placeholder: 'field',
  text: 'text',
  altText: 'image',
  button: 'button',
  link: 'link',
  img: 'image',
  textbox: 'field',
  searchbox: 'field',
  spinbutton: 'field',
  combobox: 'select',
  checkbox: 'checkbox',
  radio: 'radio',
};

function declaredWords({ kind, kindName, selector, name }: Path): string {
  const { wording } = currentFile().recorder;
  const wanted = wantedBy(selector);
  const implied = kind === 'element' && !kindName ? wanted : undefined;
  const known = IMPLIED[implied?.role ?? implied?.way ?? ''];
  const word = kindName ?? (known ? undefined : implied?.role);
  const text = name() ?? (wanted ? (wanted.text ?? (implied ? undefined : wanted.role)) : selector);
  return wording.say(word ? 'kind.custom' : (`kind.${known ?? kind}` satisfies Phrase), {
    name: text === undefined && wanted ? undefined : typeof text === 'object' ? shownMatch(text) : wording.quote(text),
    kind: word,
  });
}

function ownWords(path: Path): string {
  const { wording } = currentFile().recorder;
  const { pick, parent } = path;
  if (!pick) return declaredWords(path);
  if ('key' in pick) return wording.say('item.key', { name: shownMatch(pick.key) });
  if ('index' in pick)
    return pick.index === -1
      ? wording.say('item.last')
      : pick.index === 0
        ? wording.say('item.first')
        : wording.say('item.at', { number: pick.index + Number(pick.index > 0) });
  const list = ownWords(parent!);
  return typeof pick.filter === 'function'
    ? list
    : wording.say('list.filtered', { element: list, text: shownMatch(pick.filter) });
}

const isFilter = ({ pick }: Path): boolean => pick !== undefined && 'filter' in pick;

/** What something is in. A filtered list stands in the place of the list that it was made from. */
function ownerOf(path: Path): Path | undefined {
  return isFilter(path) ? ownerOf(path.parent!) : path.parent;
}

/** How a step names something, with as many of its owners as `steps.detail` asks for. */
export function describe(path: Path, detail = currentFile().recorder.wording.options.detail): string {
  const words = (link: Path, owners: number): string => {
    const owner = ownerOf(link);
    if (!owner || owners === 0) return ownWords(link);
    const relation = owner.kind === 'page' ? 'on.page' : owner.pick && !isFilter(owner) ? 'of.item' : 'in.parent';
    return currentFile().recorder.wording.say(relation, { element: ownWords(link), parent: words(owner, owners - 1) });
  };
  return words(path, { name: 0, parent: 1, full: Infinity }[detail]);
}

/** The selectors that lead to something, as in `li ["Milk"] › .destroy`. */
export function selectorsOf({ parent, selector, pick }: Path): string {
  const before = parent ? selectorsOf(parent) : '';
  if (!pick) return [before, selector?.toString()].filter(Boolean).join(' › ');
  const choice = 'key' in pick ? pick.key : 'index' in pick ? pick.index : pick.filter;
  return `${before} [${typeof choice === 'function' ? 'filter' : shownMatch(choice)}]`;
}
