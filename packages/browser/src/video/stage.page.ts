// Runs in the encoder's page: shows the snapshots of a trace, one at a time, to have their pictures taken.
import { documentOf, restore } from '@limelight/dom';
import type { Trace } from '@limelight/model';
import type { Shot } from './storyboard';

export interface Staged {
  /** The size that the page takes in the window. */
  width: number;
  height: number;
  scale: number;
  /** Where each of its frames begins, in its own pixels. */
  corners: [x: number, y: number][];
}

const LOADING_MS = 1_000;

function cornerOf(view: Window | null): [number, number] {
  const element = view?.frameElement;
  if (!element || view.parent === window) return [0, 0];
  const [{ left, top }, [x, y]] = [element.getBoundingClientRect(), cornerOf(view.parent)];
  return [x + left + element.clientLeft, y + top + element.clientTop];
}

/** Its values pass as JSON, which Firefox takes far faster than objects. */
export default function createStage(
  traceJson: string,
  largest: { width: number; height: number },
): (shotJson: string) => Promise<Staged> {
  const trace = JSON.parse(traceJson) as Trace;
  document.documentElement.style.overflow = 'hidden';
  // One frame serves for all, since a new one costs more than most pages do to build.
  const iframe = document.createElement('iframe');
  iframe.setAttribute('sandbox', 'allow-same-origin');
  document.body.replaceChildren(iframe);
  return async (shotJson) => {
    const { frames, side } = JSON.parse(shotJson) as Shot;
    const {
      viewport: [width, height],
      isDark,
    } = documentOf(trace, frames[0], side)!;
    const scale = Math.min(1, largest.width / width, largest.height / height);
    iframe.style.cssText = `position: fixed; left: 0; top: 0; border: 0; width: ${width}px; height: ${height}px; transform-origin: 0 0; scale: ${scale}; background: Canvas; color-scheme: ${isDark ? 'dark' : 'light'}`;
    const restored = restore(iframe, trace, frames, side);
    const loading = restored.flatMap(({ document: shown }) => [
      shown.fonts.ready,
      ...Array.from(shown.images, (image) => image.decode()),
    ]);
    await Promise.race([Promise.allSettled(loading), new Promise((resolve) => setTimeout(resolve, LOADING_MS))]);
    const corners = frames.map((frame) =>
      cornerOf(restored.find((one) => one.frame === frame)?.document.defaultView ?? null),
    );
    return { width: Math.round(width * scale), height: Math.round(height * scale), scale, corners };
  };
}
