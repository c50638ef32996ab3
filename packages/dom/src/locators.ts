import { findAll, labelsOf, type Query, type RoleStates } from './finding';
import { tidy, type TextMatch } from './matching';
import type { Roles } from './roles';
import { textOf } from './text';
import { ancestorsOf } from './tree';

/** A way to find an element, and how a test writes it. */
interface Way {
  query: Query;
  code: string;
}

const LONGEST = 80;
const ATTRIBUTES = { placeholder: 'placeholder', altText: 'alt', title: 'title' };

const literal = (text: string): string => `'${text.replace(/[\\']/g, '\\$&')}'`;

/** The best first. */
function waysTo(element: Element, roles: Roles, testIdAttribute: string): Way[] {
  const role = roles.roleOf(element)?.replace(/^(generic|none|presentation|paragraph)$/, '');
  const usable = (text: string | null | undefined): string[] =>
    text && text.length <= LONGEST ? [tidy(text)].filter(Boolean) : [];
  const ofAttribute = (way: string, name: string): Way[] =>
    usable(element.getAttribute(name)).map((text) => ({
      query: { by: 'attribute', name, text },
      code: `by.${way}(${literal(text)})`,
    }));
  const byLabel = usable(labelsOf(element)[0]).map((text): Way => ({
    query: { by: 'label', text },
    code: `by.label(${literal(text)})`,
  }));
  const byName = (role ? usable(roles.nameOf(element, false)) : []).map((text): Way => ({
    query: { by: 'role', role: role!, text, states: {} },
    code: `by.role('${role}', { name: ${literal(text)} })`,
  }));
  const id = element.getAttribute('id');
  const css = (selector: string): Way => ({ query: { by: 'css', selector }, code: literal(selector) });
  return [
    ...(role === 'textbox'
      ? [...byLabel, ...ofAttribute('placeholder', 'placeholder'), ...byName]
      : [...byName, ...byLabel]),
    ...Object.entries({ ...ATTRIBUTES, testId: testIdAttribute }).flatMap(([way, name]) => ofAttribute(way, name)),
    ...usable(textOf(element).at(-1)).map((text): Way => ({
      query: { by: 'text', text },
      code: `by.text(${literal(text)})`,
    })),
    ...(role ? [{ query: { by: 'role', role, states: {} }, code: `by.role('${role}')` } satisfies Way] : []),
    ...(id && /^[a-z][a-z_-]*$/i.test(id) ? [css(`#${id}`)] : []),
  ];
}

/** The expression that finds just this element, as a test would write it. */
export function locatorFor(element: Element, roles: Roles, testIdAttribute: string): string {
  const page = element.ownerDocument;
  const find = (root: ParentNode, { query }: Way): Element[] => findAll(root, query, roles).found;
  const soleWay = (one: Element, root: ParentNode): Way | undefined =>
    waysTo(one, roles, testIdAttribute).find((way) => find(root, way).length === 1 && find(root, way)[0] === one);
  const direct = soleWay(element, page);
  if (direct) return `$(${direct.code})`;
  for (const outer of ancestorsOf(element).slice(1, 9)) {
    const inner = soleWay(element, outer);
    if (!inner) break;
    const way = soleWay(outer, page);
    if (way) return `$(${way.code}).$(${inner.code})`;
    const role = roles.roleOf(outer);
    if (role !== 'listitem' && role !== 'row') continue;
    const others = findAll(page, { by: 'role', role, states: {} }, roles).found.filter((item) => item !== outer);
    const texts = [outer, ...outer.querySelectorAll('*')]
      .map((part) => textOf(part)[0]!)
      .filter((text) => text && text.length <= LONGEST);
    const key = texts.findLast((text) => others.every((item) => !textOf(item)[0]!.includes(text)));
    if (key) return `$$(by.role('${role}')).get(${literal(key)}).$(${inner.code})`;
  }
  const tag: Way = { query: { by: 'css', selector: element.localName }, code: literal(element.localName) };
  const way = [...waysTo(element, roles, testIdAttribute), tag].find((one) => find(page, one).includes(element));
  if (way) return `$$(${way.code}).at(${find(page, way).indexOf(element)})`;
  const { host } = element.getRootNode() as ShadowRoot;
  // It is a nameless part of a web component, which a test would address as a whole.
  return locatorFor(host, roles, testIdAttribute);
}

/** A link of a typed expression: a query, or a pick among what the last one found. */
export type LocatorLink = Query | { by: 'index'; index: number } | { by: 'key'; text: TextMatch };

const VALUE = String.raw`'(?:\\.|[^\\'])*'|"(?:\\.|[^\\"])*"|/(?:\\.|[^\\/])+/[a-z]*|true|false|-?\d+`;
const LINK = new RegExp(
  String.raw`\s*\.?(?:\$\$?\(\s*)?(?:by\.(\w+)\(\s*(${VALUE})\s*(?:,\s*\{((?:${VALUE}|[^}])*)\}\s*)?\)|(get|at|first|last)\(\s*(${VALUE})?|(${VALUE}))\s*\)?;?\s*`,
  'gy',
);

function valueOf(code: string): unknown {
  if (/^['"]/.test(code)) return code.slice(1, -1).replace(/\\(.)/g, '$1');
  const end = code.lastIndexOf('/');
  return end > 0 ? new RegExp(code.slice(1, end), code.slice(end + 1)) : JSON.parse(code);
}

/** Reads CSS, or an expression such as `locatorFor` writes, without running it. */
export function parseLocator(source: string, testIdAttribute: string): LocatorLink[] {
  const css = (selector: string): Query => ({
    by: 'css',
    selector: selector.startsWith('@') ? `[${testIdAttribute}=${JSON.stringify(selector.slice(1))}]` : selector,
  });
  if (!/^\s*(\$|by\.)/.test(source)) return [css(source)];
  const links = [...source.matchAll(LINK)];
  if (links.map(([whole]) => whole).join('') !== source) throw new SyntaxError(source);
  return links.map(([, way, first = '', given = '', pick, argument, selector]): LocatorLink => {
    if (selector) return css(String(valueOf(selector)));
    if (pick === 'get') return { by: 'key', text: valueOf(argument!) as TextMatch };
    if (pick) return { by: 'index', index: pick === 'at' ? Number(argument) : pick === 'first' ? 0 : -1 };
    const pairs = [...given.matchAll(new RegExp(String.raw`(\w+)\s*:\s*(${VALUE})`, 'g'))];
    const { name, exact, ...states } = Object.fromEntries(
      pairs.map(([, key, value]) => [key, valueOf(value!)]),
    ) as RoleStates & { name?: TextMatch; exact?: boolean };
    const text = valueOf(first) as TextMatch;
    if (way === 'role') return { by: 'role', role: String(text), text: name, exact, states };
    if (way === 'label' || way === 'text') return { by: way, text, exact };
    const attribute = { ...ATTRIBUTES, testId: testIdAttribute }[way!];
    if (!attribute) throw new SyntaxError(source);
    return { by: 'attribute', name: attribute, text, exact: exact ?? way === 'testId' };
  });
}
