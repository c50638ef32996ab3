import { bestMatches, matches, tidy, type Matches, type TextMatch } from './matching';
import type { Roles } from './roles';
import { TextReader, hasNoText, textOf } from './text';
import { ancestorsOf, closest, descendantsOf, isElement, parentOf, tagOf } from './tree';
import { isRendered } from './visibility';

/** The states that `by.role` can ask for. */
export interface RoleStates {
  /** Of a heading, row, list item or tree item. */
  level?: number;
  checked?: boolean;
  selected?: boolean;
  expanded?: boolean;
  pressed?: boolean;
}

/** What to look for, as data. */
export type Query =
  | { by: 'css'; selector: string }
  | { by: 'role'; role: string; text?: TextMatch; exact?: boolean; states: RoleStates }
  | { by: 'label' | 'text'; text: TextMatch; exact?: boolean }
  | { by: 'attribute'; name: string; text: TextMatch; exact?: boolean };

export type Finding = Matches<Element>;

/** Something that is there, in place of what was looked for. */
export interface Candidate {
  text: string;
  role?: string;
  /** Why it was passed over, if not for its text. */
  remark?: string;
}

type Texts = (element: Element) => string[];

function remembered(read: Texts): Texts {
  const known = new Map<Element, string[]>();
  return (element) => known.get(element) ?? known.set(element, read(element)).get(element)!;
}

function isHiddenFromAssistance(element: Element): boolean {
  return !isRendered(element) || closest(element, '[aria-hidden="true"], [inert]') !== undefined;
}

export function labelsOf(element: Element): string[] {
  const root = element.getRootNode() as Document;
  const ids = element.getAttribute('aria-labelledby')?.split(/\s+/) ?? [];
  const naming = ids.flatMap((id) => root.getElementById?.(id) ?? []);
  const own = element.localName === 'form' ? [] : [...((element as HTMLInputElement).labels ?? [])];
  const read = (label: Element): string => new TextReader(element).read(label);
  const texts = [
    naming.map(read).join(' '),
    element.getAttribute('aria-label') ?? '',
    ...[...naming, ...own].map(read),
  ];
  return [...new Set(texts.map(tidy))].filter(Boolean);
}

function shownTexts(): Texts {
  const reader = new TextReader();
  return (element) =>
    element.matches('input[type=submit], input[type=button], input[type=reset]')
      ? [tidy((element as HTMLInputElement).value)]
      : textOf(element, reader);
}

/** Of elements that have a text, those that have it from no other. Slotted text is its host's. */
function innermost(found: Element[]): Element[] {
  const around = new Set<Element>();
  for (const element of found)
    for (let parent = parentOf(element); parent && !around.has(parent); parent = parentOf(parent)) around.add(parent);
  const holderOf = (element: Element): Element =>
    (element as HTMLSlotElement).assignedNodes?.({ flatten: true })[0]?.parentElement ?? element;
  return [...new Set(found.filter((element) => !around.has(element)).map(holderOf))];
}

/** The elements that a query weighs, and what it reads of each. */
function weighed(root: Node, query: Exclude<Query, { by: 'css' | 'role' }>): [Element[], Texts] {
  const elements = descendantsOf(root);
  if (query.by === 'attribute') {
    const { name } = query;
    return [elements.filter((element) => element.hasAttribute(name)), (element) => [tidy(element.getAttribute(name)!)]];
  }
  if (query.by === 'label') return [elements, remembered(labelsOf)];
  const readable = elements.filter((element) => !hasNoText(element) && !element.parentElement?.closest('head'));
  // The text of a list's item may be its own, with no element around it.
  return [isElement(root) ? [root, ...readable] : readable, remembered(shownTexts())];
}

function otherState(element: Element, states: RoleStates, roles: Roles): keyof RoleStates | undefined {
  return (Object.keys(states) as (keyof RoleStates)[]).find((name) => roles.states[name](element) !== states[name]);
}

/** All that a query finds under a root. `roles` is needed for a role only. */
export function findAll(root: ParentNode, query: Query, roles?: Roles): Finding {
  if (query.by === 'css') return { found: [...root.querySelectorAll(query.selector)] };
  if (query.by !== 'role') {
    const narrow = query.by === 'text' ? innermost : undefined;
    return bestMatches(...weighed(root, query), query.text, { exact: query.exact, narrow });
  }
  return roles!.during(() => {
    const found = descendantsOf(root).filter(
      (element) =>
        roles!.roleOf(element) === query.role &&
        !isHiddenFromAssistance(element) &&
        !otherState(element, query.states, roles!),
    );
    const names = remembered((element) => {
      const name = tidy(roles!.nameOf(element, false));
      return [name, ...textOf(element).filter((text) => text !== name && text.toUpperCase() === name.toUpperCase())];
    });
    return query.text === undefined ? { found } : bestMatches(found, names, query.text, { exact: query.exact });
  });
}

const MOST_CANDIDATES = 1_000;

/** What a query that found nothing might have meant: others of its kind, and for a role, the same name in any role. */
export function nearby(root: ParentNode, query: Query, roles?: Roles): Candidate[] {
  if (query.by === 'css') {
    const remark = 'in a shadow root, which only >>> and by see into';
    const inside = descendantsOf(root).filter((element) => element.getRootNode() !== root.getRootNode());
    return inside
      .filter((element) => element.matches(query.selector))
      .map((element) => ({ text: tagOf(element), remark }));
  }
  if (query.by !== 'role') {
    const [elements, textsOf] = weighed(root, query);
    const having = elements.filter((element) => textsOf(element)[0]);
    return (query.by === 'text' ? innermost(having).filter(isRendered) : having)
      .slice(0, MOST_CANDIDATES)
      .map((element) => ({ text: textsOf(element)[0]! }));
  }
  const candidateOf = (element: Element): Candidate[] => {
    const role = roles!.roleOf(element);
    if (!role || (role !== query.role && query.text === undefined)) return [];
    const isHidden = isHiddenFromAssistance(element);
    const text = tidy(roles!.nameOf(element, isHidden));
    if (role !== query.role) return matches(text, query.text!, { ignoreCase: true }) ? [{ text, role }] : [];
    const state = otherState(element, query.states, roles!);
    const isMuted = ancestorsOf(element).some((around) => around.matches('[aria-hidden="true"], [inert]'));
    const why = isMuted ? 'aria-hidden or inert' : 'hidden';
    return [{ text, role, remark: isHidden ? why : state && `${state}: ${String(roles!.states[state](element))}` }];
  };
  return roles!.during(() => descendantsOf(root).flatMap(candidateOf).slice(0, MOST_CANDIDATES));
}
