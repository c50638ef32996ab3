// Runs in the page: finding the point at which the pointer reaches an element.
import { ancestorsOf, closest, isInside, isText, isVisible, parentOf, rectsOf, tagOf } from '@limelight/dom';
import { CONTROLS, TOGGLES, controlOf, demand, type Field } from './controls';
import { Miss } from './miss';

export interface Point {
  x: number;
  y: number;
}

export type Side = 'center' | 'end' | 'start';

/** What is drawn at a point. The browser names the host for slotted text, though that is drawn in the slot. */
export function hitAt({ x, y }: Point): Node | undefined {
  let hit = document.elementFromPoint(x, y);
  for (const seen = new Set(); hit?.shadowRoot && !seen.has(hit);) {
    seen.add(hit);
    hit = hit.shadowRoot.elementFromPoint(x, y) ?? hit;
  }
  const isThere = ({ left, right, top, bottom }: DOMRect): boolean =>
    x >= left && x <= right && y >= top && y <= bottom;
  const text = hit?.shadowRoot && [...hit.childNodes].find((child) => isText(child) && rectsOf(child).some(isThere));
  return text ?? hit ?? undefined;
}

const labelsOf = (element: Element): Element[] =>
  element.localName === 'form' ? [] : [...((element as Field).labels ?? [])];

/** Whether a click on `hit` is a click on `element`. */
export function reaches(hit: Node | undefined, element: Element): boolean {
  if (!hit) return false;
  const control = controlOf(element);
  const isLabel = labelsOf(control).some((label) => isInside(element, label)) && !isInside(element, control);
  if (isInside(hit, control) || (!isLabel && isInside(hit, element))) return true;
  // A link in a label takes the click for itself.
  const taker = closest(hit, `${CONTROLS}, label`);
  return taker !== undefined && labelsOf(control).includes(taker);
}

/** A styled checkbox keeps the real one out of sight, and is ticked through its label. */
function surfaceOf(element: Element, isSecondTry: boolean): Element {
  const label = element.matches(TOGGLES) ? labelsOf(element).find(isVisible) : undefined;
  if (!label) return element;
  const { width, height, right, bottom } = element.getBoundingClientRect();
  const isTucked = Math.min(width, height) < 3 || right + scrollX < 0 || bottom + scrollY < 0;
  return isSecondTry || isTucked || !isVisible(element) ? label : element;
}

const boxOf = (element: Element): string => JSON.stringify(rectsOf(element)[0]);

/** The part of a box that is in the viewport, and in each box around it that scrolls or clips. */
function inView(rect: DOMRect, element: Element): DOMRect | undefined {
  const cut = (box: DOMRect, by: DOMRect): DOMRect | undefined => {
    const [left, top] = [Math.max(box.left, by.left), Math.max(box.top, by.top)];
    const [width, height] = [Math.min(box.right, by.right) - left, Math.min(box.bottom, by.bottom) - top];
    return width > 0 && height > 0 ? new DOMRect(left, top, width, height) : undefined;
  };
  let box = cut(rect, new DOMRect(0, 0, innerWidth, innerHeight));
  let position = '';
  for (const outer of ancestorsOf(element)) {
    if (!box || position === 'fixed' || outer === document.body || outer === document.documentElement) break;
    const style = getComputedStyle(outer);
    if (position === 'absolute' && style.position === 'static') continue;
    const clips = outer !== element && style.overflow !== 'visible' && !/^(inline|contents)$/.test(style.display);
    if (clips) box = cut(box, outer.getBoundingClientRect());
    position = style.position;
  }
  return box;
}

const within = (box: DOMRect, across: number, down: number): Point => ({
  x: box.left + box.width * across,
  y: box.top + box.height * down,
});

function pointAt(element: Element, position: Point): Point {
  const { left, top } = element.getBoundingClientRect();
  return { x: left + element.clientLeft + position.x, y: top + element.clientTop + position.y };
}

const boxesOf = (element: Element): DOMRect[] => rectsOf(element).flatMap((rect) => inView(rect, element) ?? []);

/** The point that the caller named, or else the middle of what can be seen. */
function firstChoice(element: Element, position: Point | undefined): Point | undefined {
  if (!position) return boxesOf(element).map((box) => within(box, 0.5, 0.5))[0];
  const point = pointAt(element, position);
  return inView(new DOMRect(point.x, point.y, 0.1, 0.1), element) && point;
}

export function scrollTo(element: Element, side: Side, position?: Point): void {
  const boxed = (node: Element): Element | undefined =>
    getComputedStyle(node).display === 'contents' ? [...node.children].map(boxed).find(Boolean) : node;
  (boxed(element) ?? parentOf(element))?.scrollIntoView({ block: side, inline: side, behavior: 'instant' });
  if (!position) return;
  // A point of a large element can be out of view while the element is in it.
  for (const outer of ancestorsOf(element).slice(1)) {
    if (firstChoice(element, position)) return;
    const isPage = outer === document.scrollingElement;
    const middle = within(
      isPage ? new DOMRect(0, 0, innerWidth, innerHeight) : outer.getBoundingClientRect(),
      0.5,
      0.5,
    );
    const { x, y } = pointAt(element, position);
    outer.scrollBy({ left: x - middle.x, top: y - middle.y, behavior: 'instant' });
  }
}

export interface Approach {
  enabled?: boolean;
  position?: Point;
  /** Scrolls the element to this side even if it is in view. */
  side?: Side;
}

/** Checks an element and brings it into view. Gives what the pointer is to aim at, and where that is. */
export function approach(
  element: Element,
  { enabled, position, side }: Approach,
): { surface: Element; box: string; didScroll: boolean } {
  demand(element, { enabled });
  const surface = position ? element : surfaceOf(element, side !== undefined);
  demand(surface, { visible: true });
  const didScroll = side !== undefined || !firstChoice(surface, position);
  if (didScroll) scrollTo(surface, side ?? 'center', position);
  return { surface, box: boxOf(surface), didScroll };
}

/** Resolves after some frames are drawn, to whether the element kept its place in each. The page cannot fake these. */
export async function staysStill(element: Element, frames: number): Promise<boolean> {
  const box = boxOf(element);
  for (let left = frames; left > 0; left--) {
    await new Promise((resolve) => requestAnimationFrame(resolve));
    if (boxOf(element) !== box) return false;
  }
  return true;
}

/** A scroll bar that lies over the content is hit as the box that scrolls. */
function isScrollBarOf(element: Element, hit: Node | undefined): boolean {
  const box = ancestorsOf(element).find((outer) => outer === hit);
  return box !== undefined && /auto|scroll/.test(getComputedStyle(box).overflow);
}

const GRID = [0.5, 0.25, 0.75, 0.08, 0.92];

export interface Aim {
  position?: Point;
  /** Where the surface was seen before. */
  box?: string;
  /** Whatever is at the point will do. */
  anyHit?: boolean;
}

/** The point at which the pointer reaches an element, or `cover`, which says what is in the way. */
export function aim(element: Element, surface: Element, { position, box, anyHit }: Aim): Point | { cover: string } {
  demand(surface, { visible: true });
  if (box !== undefined && boxOf(surface) !== box) throw new Miss('moving');
  const first = firstChoice(surface, position);
  if (!first) return { cover: 'outside the viewport' };
  const hit = hitAt(first);
  if (anyHit || reaches(hit, element)) return first;
  // The middle of a label may be a link, and that of a shape may be a hole. Neither is a cover, nor is a scroll bar.
  const root = surface.getRootNode() as Document;
  const isCovered =
    !isInside(hit, surface) &&
    !isScrollBarOf(surface, hit) &&
    root.elementsFromPoint(first.x, first.y).includes(surface);
  const others =
    position || isCovered
      ? []
      : boxesOf(surface).flatMap((part) => GRID.flatMap((down) => GRID.map((across) => within(part, across, down))));
  const point = others.find((other) => reaches(hitAt(other), element));
  if (point) return point;
  if (getComputedStyle(surface).pointerEvents === 'none') return { cover: 'it has pointer-events: none' };
  return { cover: hit ? `covered by ${tagOf(ancestorsOf(hit)[0]!)}` : 'outside the viewport' };
}
