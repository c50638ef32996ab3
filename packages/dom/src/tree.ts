// The flat tree: the document as it is drawn, with shadow roots opened and slots filled. Nothing here uses
// `instanceof`, since a node may be another window's.

/** A form's fields shadow its properties of the same names, so these are read through the prototype. */
const link = (node: Node, name: 'parentNode' | 'firstChild' | 'nextSibling'): Node | null =>
  Reflect.get(Node.prototype, name, node);

const shadowOf = (node: Node): ShadowRoot | null =>
  isElement(node) ? Reflect.get(Element.prototype, 'shadowRoot', node) : null;

export const isElement = (node: Node): node is Element => node.nodeType === 1;
export const isText = (node: Node): node is Text => node.nodeType === 3;

export function parentOf(node: Node): Element | undefined {
  const parent = (node as Element).assignedSlot ?? link(node, 'parentNode');
  if (!parent || isElement(parent)) return parent ?? undefined;
  return parent.nodeType === 11 ? (parent as ShadowRoot).host : undefined;
}

/** The elements around a node, from the inside out. An element is the first of its own. */
export function ancestorsOf(node: Node): Element[] {
  const found = [];
  for (let next = isElement(node) ? node : parentOf(node); next; next = parentOf(next)) found.push(next);
  return found;
}

export function closest(node: Node, selector: string): Element | undefined {
  return ancestorsOf(node).find((element) => element.matches(selector));
}

export function isInside(node: Node | null | undefined, element: Element): boolean {
  return Boolean(node) && ancestorsOf(node!).includes(element);
}

function ownChildrenOf(node: Node): Node[] {
  const found = [];
  for (let child = link(node, 'firstChild'); child; child = link(child, 'nextSibling')) found.push(child);
  return found;
}

export function childrenOf(node: Node): Node[] {
  if (!isElement(node)) return ownChildrenOf(node);
  const assigned = node.localName === 'slot' ? (node as HTMLSlotElement).assignedNodes?.() : undefined;
  return assigned?.length ? assigned : ownChildrenOf(shadowOf(node) ?? node);
}

/** In the order of drawing. What no slot takes is not drawn, but is still there. */
export function descendantsOf(root: Node): Element[] {
  const found: Element[] = [];
  const visit = (node: Node): void => {
    const unslotted = shadowOf(node) ? ownChildrenOf(node).filter((child) => !(child as Element).assignedSlot) : [];
    for (const child of [...childrenOf(node), ...unslotted]) {
      if (!isElement(child)) continue;
      found.push(child);
      visit(child);
    }
  };
  visit(root);
  return found;
}

/** An element as messages name it. */
export function tagOf(element: Element): string {
  const [id, classes] = [element.getAttribute('id'), element.getAttribute('class')];
  return `<${element.localName}${id ? ` id="${id}"` : ''}${classes ? ` class="${classes.slice(0, 60)}"` : ''}>`;
}
