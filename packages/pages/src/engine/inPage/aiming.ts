// Runs in the page: finding where to click, and making sure that the click arrives.
import { type Control, type Miss, isVisible, isEnabled, isInside, tagOf, hitAt, unready } from './looking';

type Aim = Miss | { x: number; y: number; box: string };

const nextFrame = (): Promise<unknown> =>
  new Promise((resolve) => (requestAnimationFrame(resolve), setTimeout(resolve, 100)));
const boxOf = (element: Element): string => JSON.stringify(element.getBoundingClientRect());
/** A label stands for its control, as it does for a user: a styled checkbox often hides the real one. */
function reaches(node: Node | null, element: Element): boolean {
  return [element, ...((element as Control).labels ?? [])].some((target) => isInside(node, target));
}

/** Waits until the element could take a click, and says where. `lastBox` is where the previous try saw it. */
export async function aim(
  given: Element,
  needs: Parameters<typeof unready>[1],
  lastBox?: string,
): Promise<Aim | (Miss & { box: string })> {
  const label =
    given.matches('[type=checkbox], [type=radio]') && !isVisible(given) && isEnabled(given)
      ? (given as Control).labels?.[0]
      : undefined;
  const element = label ?? given;
  const problem = unready(element, needs);
  if (problem) return problem;
  const centre = (): { x: number; y: number } => {
    const rect =
      [...element.getClientRects()].find(({ width, height }) => width > 0 && height > 0) ??
      element.getBoundingClientRect();
    return {
      x: (Math.max(0, rect.left) + Math.min(innerWidth, rect.right)) / 2,
      y: (Math.max(0, rect.top) + Math.min(innerHeight, rect.bottom)) / 2,
    };
  };
  // A sticky header or column may cover the middle, and leave an edge free.
  for (const side of ['center', 'end', 'start', 'center'] as const) {
    if (!reaches(hitAt(centre().x, centre().y), given))
      element.scrollIntoView({ block: side, inline: side, behavior: 'instant' });
  }
  const box = boxOf(element);
  // What is where the last try saw it has been still for longer than a frame, even if it was rendered anew.
  for (let frames = box === lastBox ? 0 : 2; frames > 0; frames--) {
    await nextFrame();
    if (!element.isConnected || boxOf(element) !== box)
      return { miss: element.isConnected ? 'moving' : 'it was removed from the page', box };
  }
  const { x, y } = centre();
  const hit = hitAt(x, y);
  return reaches(hit, given) ? { x, y, box } : { miss: hit ? `covered by ${tagOf(hit)}` : 'outside the viewport', box };
}

export const GUARD = Symbol.for('jest-limelight.guard');
const GESTURE = ['pointerdown', 'mousedown', 'pointerup', 'mouseup', 'click', 'auxclick', 'contextmenu', 'dblclick'];

/**
 * Watches the click that is about to come. The page can change between our look and the click, or between the press and
 * the release; such a click is held back from whatever it hit, and reported, so that it can be tried again.
 */
export function guard(element: Element): void {
  let [press, lost, landed]: [Event | undefined, boolean, boolean] = [undefined, false, false];
  // An element that its own press handler removes has had its click.
  const observer = new MutationObserver(() => (landed ||= !element.isConnected && Boolean(press?.eventPhase)));
  const listener = (event: Event): void => {
    if (!event.isTrusted || landed) return;
    const isOnTarget =
      reaches(event.composedPath()[0] as Node, element) ||
      element.contains(event.target as Node) ||
      (isInside(element, event.target as Element) && !!(event.target as Element).shadowRoot);
    if (event.type.endsWith('down')) press = event;
    lost ||= !isOnTarget && (event.type === 'pointerdown' || !element.isConnected);
    landed = !lost && /click|contextmenu/.test(event.type);
    if (!lost) return;
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  const release = (): boolean => {
    observer.disconnect();
    for (const type of GESTURE) removeEventListener(type, listener, true);
    return lost;
  };
  (Reflect.get(window, GUARD) as typeof release | undefined)?.();
  Reflect.set(window, GUARD, release);
  observer.observe(element.getRootNode(), { childList: true, subtree: true });
  for (const type of GESTURE) addEventListener(type, listener, true);
}
