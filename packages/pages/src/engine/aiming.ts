import type { Frame, KeyInput, Page } from 'puppeteer-core';
import { ignore, sleep } from '@limelight/system';
import type { CheckOptions, Position } from '../options';
import { NotYet, inFrame, staysStill, type Found } from './dom';
import type { Search } from './search';

/** First where it is. A sticky header or column may cover that place, and leave another free. */
const SIDES = [undefined, 'center', 'end', 'start'] as const;
const TWO_FRAMES_MS = 34;

export interface Aiming extends CheckOptions {
  enabled?: boolean;
  /** What covers the element is no obstacle, as the thing that is being dragged is not. */
  anyHit?: boolean;
  /** It is a look ahead, after which the element may still move. */
  isGlance?: boolean;
}

/** Finds the point of the page at which the pointer reaches an element. It remembers where each try saw that. */
export class Aimer {
  #last: { box: string; at: number } | undefined;

  constructor(private readonly aiming: Aiming) {}

  async aim(element: Found, search: Search): Promise<Position> {
    const frames = search.framesAround(element.frame);
    await Promise.all(frames.map((frame) => inFrame(frame.frame, 'demand', frame, { visible: true })));
    const covers = [];
    for (const side of SIDES) {
      const point = await this.#pointOf(element, frames, side);
      if (!('cover' in point)) return point;
      covers.push(point.cover);
    }
    // The failure's screenshot is to show it.
    await inFrame(element.frame, 'approach', element, { side: 'center' });
    throw new NotYet(covers[1]!);
  }

  async #pointOf(element: Found, frames: Found[], side: (typeof SIDES)[number]): Promise<Position | { cover: string }> {
    const { force = false, position, enabled, anyHit = force, isGlance = force } = this.aiming;
    const { surface, box, didScroll } = await inFrame(element.frame, 'approach', element, {
      enabled: enabled && !force,
      position,
      side,
    });
    const last = this.#last;
    if (!side && (didScroll || last?.box !== box)) this.#last = { box, at: Date.now() };
    // What is where an earlier try saw it has been still, even if it was rendered anew, unless we put it there.
    const isKnownStill = !didScroll && last?.box === box && Date.now() - last.at > TWO_FRAMES_MS;
    const watched = [...(isKnownStill || isGlance ? [] : [surface]), ...frames];
    if (
      (await Promise.all(watched.map((one) => staysStill(one)))).includes(false) &&
      !isGlance &&
      (!side || frames.length === 0)
    )
      throw new NotYet('moving');
    let point = await inFrame(element.frame, 'aim', element, surface, {
      position,
      anyHit,
      box: isGlance ? undefined : box,
    });
    let inner = element.frame;
    for (const frame of frames) {
      if ('cover' in point) break;
      point = await inFrame(frame.frame, 'throughFrame', frame, await inFrame(inner, 'shareOfViewport', point), anyHit);
      inner = frame.frame;
    }
    return point;
  }
}

/** Moves the pointer into a frame. The browser learns late where another site's frame has scrolled to. */
export async function moveInto(frame: Frame, { x, y }: Position): Promise<void> {
  for (let tries = 10; tries > 0; tries--) {
    await frame.page().mouse.move(x, y);
    if (!frame.parentFrame() || (await inFrame(frame, 'hasPointer'))) return;
    await sleep(30);
  }
}

const keyNamed = (name: string): KeyInput =>
  (name === 'ControlOrMeta' ? (process.platform === 'darwin' ? 'Meta' : 'Control') : name) as KeyInput;

/** Holds keys down during `work`. */
export async function holding(page: Page, names: readonly string[], work: () => Promise<unknown>): Promise<void> {
  const held: KeyInput[] = [];
  try {
    for (const key of names.map(keyNamed)) await page.keyboard.down(key).then(() => held.unshift(key));
    await work();
  } finally {
    for (const key of held) await page.keyboard.up(key).catch(ignore);
  }
}
