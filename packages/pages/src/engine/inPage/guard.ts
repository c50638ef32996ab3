// Runs in the page. The page can change between our look and the input that follows. Input that then goes astray is
// held back from whatever it hit, and reported, so that it can be sent again.
import { isInside } from '@limelight/dom';
import { hitAt, reaches } from './aiming';
import { isEnabled } from './controls';

export interface Delivery {
  wasLost: boolean;
  /** The page cancelled the click. */
  wasRefused: boolean;
}

const GESTURE = ['pointerdown', 'mousedown', 'pointerup', 'mouseup', 'click', 'auxclick', 'contextmenu', 'dblclick'];

let release: (() => Delivery) | undefined;

/** Ends the guard, and says what became of the input. */
export function endGuard(): Delivery {
  const delivery = release?.() ?? { wasLost: false, wasRefused: false };
  release = undefined;
  return delivery;
}

function listen(types: string[], isLost: (event: Event) => boolean, end?: () => void): void {
  endGuard();
  let [wasLost, last]: [boolean, Event | undefined] = [false, undefined];
  const listener = (event: Event): void => {
    if (!event.isTrusted) return;
    last = event;
    wasLost ||= isLost(event);
    if (!wasLost) return;
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  for (const type of types) addEventListener(type, listener, true);
  release = () => {
    end?.();
    for (const type of types) removeEventListener(type, listener, true);
    return { wasLost, wasRefused: last?.type === 'click' && last.defaultPrevented };
  };
}

/** `isHeld` is for a long press, during which the page may well replace the element in answer to it. */
export function guardClick(element: Element, isHeld: boolean): void {
  let [press, hasLanded]: [Event | undefined, boolean] = [undefined, false];
  // An element that its own press handler removes has had its click.
  const observer = new MutationObserver(() => (hasLanded ||= !element.isConnected && Boolean(press?.eventPhase)));
  const isLost = (event: Event): boolean => {
    if (hasLanded) return false;
    const { type, clientX: x, clientY: y } = event as MouseEvent;
    if (type.endsWith('down')) press = event;
    const isOnTarget = (): boolean =>
      (reaches(event.composedPath()[0] as Node, element) || reaches(hitAt({ x, y }), element)) && isEnabled(element);
    if (!element.isConnected || (type === 'pointerdown' && !isOnTarget())) return true;
    hasLanded = isHeld || !type.endsWith('down');
    return false;
  };
  listen(GESTURE, isLost, () => observer.disconnect());
  observer.observe(element.getRootNode(), { childList: true, subtree: true });
}

/** Watches the first key or edit. Those after it may go elsewhere, as in a row of fields for one digit each. */
export function guardKeys(element: Element): void {
  let hasLanded = false;
  listen(['keydown', 'beforeinput'], (event) => {
    hasLanded ||= isInside(event.composedPath()[0] as Node, element);
    return !hasLanded;
  });
}
