// Runs in an isolated world of each frame. It only reads and listens, and the page can see none of it.
import { LIMITS, type TracePath } from '@limelight/model';
import { Camera, TooLarge } from './inPage/camera';
import { indexAmong } from './inPage/marks';

/** A frame at the end of a step. A document is JSON, and is left out if it is the one that was sent last. */
export interface Shot {
  index?: number;
  before?: string;
  after?: string;
  /** There was input, and so `before` holds even if it is left out. */
  hadInput?: boolean;
  targetBefore?: TracePath;
  targetAfter?: TracePath;
  point?: [number, number];
  sheets: Record<number, string>;
  note?: string;
}

export interface Request {
  /** A new one means that Node has none of what was sent before. */
  epoch: string;
  readsLinks: boolean;
  isThorough?: boolean;
  /** Begins to listen, and answers only when input is about to lead away from the document, with what that input saw. */
  isWarmUp?: boolean;
}

const INPUT = ['pointerdown', 'keydown', 'beforeinput'];
/** These tell of a step's element too, where it sent no input. */
const HINTS = ['pointerover', 'focusin', 'change'];
const LONGEST = LIMITS.traceSize / 4;

let state: { epoch: string; camera: Camera; last?: string } | undefined;
let shot: Shot = { sheets: {} };
let [target, hinted]: (Element | undefined)[] = [];

function take(isThorough: boolean): string | undefined {
  try {
    const json = JSON.stringify(state!.camera.take(isThorough));
    if (json.length > LONGEST) throw new TooLarge();
    return json === state!.last ? undefined : (state!.last = json);
  } catch (error) {
    shot.note = error instanceof TooLarge ? 'the page is too large' : String(error);
    return undefined;
  }
}

function onEvent(event: Event): void {
  const element = event.composedPath().find((node) => node instanceof Element && node.localName !== 'slot') as
    Element | undefined;
  if (HINTS.includes(event.type))
    return void (hinted = event.type === 'pointerover' && !hasMoved(event) ? hinted : element);
  if (!event.isTrusted || shot.hadInput || !state) return;
  // The element may not have been there when the last step ended, and may be gone when this one does.
  shot.hadInput = true;
  shot.before = take(false);
  target = element;
  shot.targetBefore = state.camera.pathOf(lookedAt(false) ?? element);
  if (event instanceof MouseEvent) shot.point = [event.clientX, event.clientY];
}

let pointer = '';
/** The browser also says "over" when the page moves under a pointer that stands still. */
function hasMoved(event: Event): boolean {
  const { clientX, clientY } = event as MouseEvent;
  return pointer !== (pointer = `${clientX},${clientY}`);
}

/** Page objects run in this world too, and leave their element here. */
function lookedAt(isDone: boolean): Element | undefined {
  const holder = globalThis as { limelightTarget?: WeakRef<Element> };
  const element = holder.limelightTarget instanceof WeakRef ? holder.limelightTarget.deref() : undefined;
  if (isDone) holder.limelightTarget = undefined;
  return element;
}

let tellLeaving: ((answer: string) => void) | undefined;

function onLeaving(): void {
  if (!shot.hadInput || !tellLeaving) return;
  const { sheets } = state!.camera;
  tellLeaving(JSON.stringify({ ...shot, sheets: sheets.unsent }));
  [shot, sheets.unsent, tellLeaving] = [{ sheets: {} }, {}, undefined];
}

function untilLeaving(): Promise<string> {
  const { navigation } = window as { navigation?: unknown };
  if (navigation instanceof EventTarget) navigation.addEventListener('navigate', onLeaving);
  else for (const type of ['click', 'submit']) addEventListener(type, onLeaving, true);
  tellLeaving?.('');
  return new Promise((resolve) => (tellLeaving = resolve));
}

function shoot({ epoch, readsLinks, isThorough = false, isWarmUp }: Request): string | Promise<string> {
  if (state?.epoch !== epoch) {
    state?.camera.stop();
    tellLeaving?.('');
    tellLeaving = undefined;
    state = { epoch, camera: new Camera(readsLinks) };
    shot = { sheets: {} };
  }
  for (const type of [...INPUT, ...HINTS]) addEventListener(type, onEvent, { capture: true, passive: true });
  if (isWarmUp) return untilLeaving();
  const { camera } = state;
  shot.after = take(isThorough);
  const result: Shot = {
    ...shot,
    index: window === parent ? undefined : indexAmong(parent, window),
    targetAfter: camera.pathOf(lookedAt(true) ?? target ?? hinted),
    sheets: camera.sheets.unsent,
  };
  [shot, camera.sheets.unsent, target, hinted] = [{ sheets: {} }, {}, undefined, undefined];
  return JSON.stringify(result);
}

export default function install(): void {
  if (!Object.hasOwn(globalThis, 'limelightShoot')) Reflect.set(globalThis, 'limelightShoot', shoot);
}
