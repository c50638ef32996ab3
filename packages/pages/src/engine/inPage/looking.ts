// Runs in the page: what an element shows, and what state it is in.

export type Control = HTMLInputElement;
export type Miss = { miss: string };

export const tidy = (text: string): string => text.replace(/\s+/g, ' ').trim();

/** `innerText` stops at shadow roots and slots. */
function composedText(node: Node): string {
  if (!(node instanceof Element)) return node instanceof Text ? node.data : '';
  const { display } = getComputedStyle(node);
  const children =
    node instanceof HTMLSlotElement ? node.assignedNodes({ flatten: true }) : [...(node.shadowRoot ?? node).childNodes];
  const text = display === 'none' ? '' : children.map(composedText).join('');
  return /^(inline|contents|none)/.test(display) && node.localName !== 'br' ? text : ` ${text} `;
}

export function textOf(element: Element): string {
  const isComposed = [element, ...element.querySelectorAll('*')].some(
    (inner) => inner.shadowRoot ?? inner.localName === 'slot',
  );
  return tidy(isComposed ? composedText(element) : ((element as HTMLElement).innerText ?? element.textContent));
}

/** Whether some of it is on the screen, and not scrolled out of a box around it. */
export function isInViewport(element: Element): Promise<boolean> {
  const { top, left, bottom, right } = element.getBoundingClientRect();
  return new Promise((resolve) => {
    const observer = new IntersectionObserver(([entry]) => (observer.disconnect(), resolve(entry!.isIntersecting)));
    observer.observe(element);
    // A tab in the background draws no frames, and so reports no intersections.
    setTimeout(resolve, 500, bottom > 0 && right > 0 && top < innerHeight && left < innerWidth);
  });
}

export function isVisible(element: Element): boolean {
  const { visibility, display } = getComputedStyle(element);
  if (display === 'contents') return [...element.children].some(isVisible) || textOf(element) !== '';
  const { width, height } = element.getBoundingClientRect();
  return visibility === 'visible' && width > 0 && height > 0 && element.checkVisibility();
}

export const isEnabled = (element: Element): boolean =>
  !element.matches(':disabled') && !element.closest('[aria-disabled="true"], [inert]');
export const isEditable = (element: Element): boolean =>
  isEnabled(element) &&
  ((element as HTMLElement).isContentEditable ||
    (element.matches('input, textarea, select') && !(element as Control).readOnly));

export function isFocused(element: Element): boolean {
  return (element.getRootNode() as Document).activeElement === element;
}

export function isInside(node: Node | null, element: Element): boolean {
  return (
    node !== null &&
    (node === element ||
      isInside((node as Element).assignedSlot ?? node.parentNode ?? (node as ShadowRoot).host ?? null, element))
  );
}

export function tagOf({ localName, id, classList }: Element): string {
  return `<${localName}${id ? ` id="${id}"` : ''}${classList.length > 0 ? ` class="${classList.value.slice(0, 60)}"` : ''}>`;
}

export function hitAt(x: number, y: number): Element | null {
  let hit = document.elementFromPoint(x, y);
  for (let inner = hit; inner?.shadowRoot && (inner = inner.shadowRoot.elementFromPoint(x, y)) && inner !== hit;)
    hit = inner;
  return hit;
}

export function unready(element: Element, needs: { enabled?: boolean; editable?: boolean }): Miss | undefined {
  if (!element.isConnected) return { miss: 'it was removed from the page' };
  if (!isVisible(element)) return { miss: 'hidden' };
  if (needs.enabled && !isEnabled(element)) return { miss: 'disabled' };
  return needs.editable && !isEditable(element)
    ? { miss: element.matches('input, textarea') ? 'read-only' : `${tagOf(element)}, which takes no text` }
    : undefined;
}
