import { MASK, isPasswordField } from '@limelight/model';
import { quoted, tidy } from './matching';
import type { Roles } from './roles';
import { hasNoText, textOf } from './text';
import { childrenOf, descendantsOf, isElement, isText } from './tree';
import { isRendered } from './visibility';

const MOST_LINES = 300;
const LONGEST = 100;
/** These say nothing that their content does not. */
const PLAIN = /^(generic|none|presentation|document|rowgroup|paragraph|strong|emphasis|code|time)$/;
/** These are named by all that is in them, so the name is given only where that is all there is. */
const CONTAINERS = /^(row|cell|gridcell|listitem|treeitem)$/;

const cut = (text: string): string => quoted(text.length > LONGEST ? `${text.slice(0, LONGEST)}…` : text);

function remarksOn(element: Element, roles: Roles): string {
  const states = Object.entries(roles.states).flatMap(([name, read]) => {
    const value = read(element);
    return value === true
      ? name
      : name === 'level' && roles.roleOf(element) === 'heading'
        ? `level ${String(value)}`
        : [];
  });
  if (element.matches(':disabled, [aria-disabled=true]')) states.push('disabled');
  const value = element.matches(
    'textarea, select, input:not([type=checkbox], [type=radio], [type=submit], [type=button])',
  )
    ? (element as HTMLInputElement).value
    : '';
  return `${states.length > 0 ? ` [${states.join(', ')}]` : ''}${value && ` = ${cut(isPasswordField(element) ? MASK : value)}`}`;
}

/** A page by role and name, a line for each thing, indented by what it is in. */
export function outlineOf(root: Element, roles: Roles): string {
  const lines: string[] = [];
  const roleOf = (element: Element): string | undefined => roles.roleOf(element)?.replace(PLAIN, '') || undefined;
  const visit = (node: Node, depth: number): void => {
    const add = (line: string): unknown => lines.push('  '.repeat(depth) + line);
    if (lines.length > MOST_LINES) return;
    if (isText(node) && tidy(node.data)) add(`text ${cut(tidy(node.data))}`);
    if (
      !isElement(node) ||
      (hasNoText(node) && node.localName !== 'textarea') ||
      !isRendered(node) ||
      node.ariaHidden === 'true'
    )
      return;
    const role = roleOf(node);
    const isLeaf = node.localName === 'select' || !descendantsOf(node).some(roleOf);
    const text = isLeaf && !node.matches('select, textarea') ? textOf(node)[0]! : '';
    const name = role && (isLeaf || !CONTAINERS.test(role)) ? tidy(roles.nameOf(node, false)) || text : '';
    if (role) add(`${role}${name && ` ${cut(name)}`}${remarksOn(node, roles)}`);
    const isOneLine = isLeaf && childrenOf(node).some((child) => isText(child) && tidy(child.data));
    if (role ? isLeaf && name.toLowerCase().includes(text.toLowerCase()) : isOneLine && add(`text ${cut(text)}`))
      return;
    for (const child of childrenOf(node)) visit(child, role ? depth + 1 : depth);
  };
  roles.during(() => visit(root, 0));
  return lines.join('\n');
}
