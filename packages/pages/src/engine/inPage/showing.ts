// Runs in the page: bringing elements into view for a moment, and leaving the page as it was.
import { ancestorsOf, isVisible, rectsOf } from '@limelight/dom';

let undo: (() => void)[] = [];

/** Undoes `reveal` and `outline`. */
export function restore(): void {
  for (const step of undo.reverse()) step();
  undo = [];
}

export function reveal(element: Element): void {
  for (const box of ancestorsOf(element)) {
    const [left, top] = [box.scrollLeft, box.scrollTop];
    undo.push(() => box.scrollTo({ left, top, behavior: 'instant' }));
  }
  element.scrollIntoView({ block: 'nearest', inline: 'nearest', behavior: 'instant' });
}

/** Draws a frame around elements, over whatever covers them. */
export function outline(elements: Element[]): void {
  if (elements[0]) reveal(elements[0]);
  for (const element of elements) {
    const { top, left, width, height } = element.getBoundingClientRect();
    const frame = document.documentElement.appendChild(document.createElement('limelight-outline'));
    undo.push(() => frame.remove());
    frame.popover = 'manual';
    frame.style.cssText = `all: initial; position: fixed; pointer-events: none; top: ${top - 2}px; left: ${left - 2}px; width: ${width + 4}px; height: ${height + 4}px; outline: 3px solid #f0f; box-shadow: 0 0 0 5px #fff`;
    frame.showPopover();
  }
}

/** By its place alone, which leaves out the boxes that it may be scrolled out of. */
export function overlapsViewport(element: Element): boolean {
  const overlaps = ({ top, left, bottom, right }: DOMRect): boolean =>
    bottom > 0 && right > 0 && top < innerHeight && left < innerWidth;
  return isVisible(element) && rectsOf(element).some(overlaps);
}

/** Answers once a frame is drawn. */
export function intersectsViewport(element: Element): Promise<boolean> {
  return new Promise((resolve) => {
    const observer = new IntersectionObserver(([entry]) => (observer.disconnect(), resolve(entry!.isIntersecting)));
    observer.observe(element);
  });
}
