import { childrenOf, isElement, isText, parentOf } from './tree';

const hasArea = ({ width, height }: DOMRect): boolean => width > 0 && height > 0;

/** Where a node is drawn. An element with `display: contents` is where its children are. */
export function rectsOf(node: Node): DOMRect[] {
  if (isText(node)) {
    const range = node.ownerDocument.createRange();
    range.selectNodeContents(node);
    return [...range.getClientRects()].filter(hasArea);
  }
  if (!isElement(node)) return [];
  if (getComputedStyle(node).display === 'contents') return childrenOf(node).flatMap(rectsOf);
  const lines = [...node.getClientRects()].filter(hasArea);
  return lines.length > 0 ? lines : [node.getBoundingClientRect()].filter(hasArea);
}

/** Whether the page shows it at all, whatever its size. */
export function isRendered(element: Element): boolean {
  const { visibility, display } = getComputedStyle(element);
  if (visibility !== 'visible') return false;
  const parent = parentOf(element);
  const hasNoBox = display === 'contents' || (display !== 'none' && element.matches('select option, select optgroup'));
  return hasNoBox && parent ? isRendered(parent) : element.checkVisibility();
}

export function isVisible(element: Element): boolean {
  return isRendered(element) && rectsOf(element).length > 0;
}
