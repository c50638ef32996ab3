// Runs in the page around a frame.
import { ancestorsOf, tagOf } from '@limelight/dom';
import { hitAt, type Point } from './aiming';

/** How an element and those around it are turned, scaled and skewed, without where that moves them. */
function distortionOf(element: Element): DOMMatrix {
  const total = new DOMMatrix();
  for (const outer of ancestorsOf(element)) {
    const { rotate, scale, transform } = getComputedStyle(outer);
    const steps = [
      /^-?[\d.]+deg$/.test(rotate) && `rotate(${rotate})`,
      scale !== 'none' && `scale(${scale.split(' ').slice(0, 2).join()})`,
      transform !== 'none' && transform,
    ];
    total.preMultiplySelf(new DOMMatrix(steps.filter(Boolean).join(' ')));
  }
  return new DOMMatrix([total.a, total.b, total.c, total.d, 0, 0]);
}

/** Where a point of a frame is in this document. `share` is the point as a share of the frame's viewport. */
export function throughFrame(frame: Element, share: Point, anyHit: boolean): Point | { cover: string } {
  const { offsetWidth, offsetHeight, clientWidth, clientHeight, clientLeft, clientTop } = frame as HTMLElement;
  const style = getComputedStyle(frame);
  const [left, right, top, bottom] = [style.paddingLeft, style.paddingRight, style.paddingTop, style.paddingBottom].map(
    parseFloat,
  ) as [number, number, number, number];
  const matrix = distortionOf(frame);
  const offset = matrix.transformPoint({
    x: clientLeft + left + share.x * (clientWidth - left - right) - offsetWidth / 2,
    y: clientTop + top + share.y * (clientHeight - top - bottom) - offsetHeight / 2,
  });
  // The middle of a box stays the middle of its bounds under any of these, and the bounds also tell of a zoom.
  const bounds = frame.getBoundingClientRect();
  const zoom = bounds.width / (Math.abs(matrix.a) * offsetWidth + Math.abs(matrix.c) * offsetHeight);
  const point = {
    x: bounds.left + bounds.width / 2 + offset.x * zoom,
    y: bounds.top + bounds.height / 2 + offset.y * zoom,
  };
  const hit = hitAt(point);
  if (hit === frame || (hit && anyHit)) return point;
  return { cover: hit ? `its frame is covered by ${tagOf(ancestorsOf(hit)[0]!)}` : 'its frame is not in view' };
}

export const shareOfViewport = ({ x, y }: Point): Point => ({ x: x / innerWidth, y: y / innerHeight });
