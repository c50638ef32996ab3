import type { ElementHandle } from 'puppeteer-core';
import { Aimer, holding, moveInto } from '../engine/aiming';
import { NotYet, handleOf, inFrame, withHandle, type Found } from '../engine/dom';
import { deliver } from '../engine/navigation';
import { outsideTry, perform, type Try } from '../engine/perform';
import { RULES, type ClickOptions, type HoverOptions, type WaitOptions } from '../options';
import { describe, type Path } from '../path';
import { READY, titleOf } from './tasks';

/** Clicks once, or throws `NotYet` having done nothing. Resolves to whether the page cancelled the click. */
export async function clickOn(
  element: Found,
  aimer: Aimer,
  now: Try,
  { button, delay, force, modifiers = [], count = 1 }: ClickOptions & { count?: number } = {},
): Promise<boolean> {
  const { frame } = element;
  const page = frame.page();
  const point = await aimer.aim(element, now.search);
  if (frame.parentFrame()) await moveInto(frame, point);
  if (now.isOver) throw new NotYet('the page gave no answer');
  if (!force) await inFrame(frame, 'guardClick', element, Boolean(delay));
  const { wasLost, wasRefused = false } = await deliver(frame, now, () =>
    holding(page, modifiers, () => page.mouse.click(point.x, point.y, { button, count, delay })),
  );
  if (wasLost) throw new NotYet('it was replaced or covered just as it was clicked');
  return wasRefused;
}

export function click(
  path: Path,
  phrase: 'click' | 'doubleClick' | 'rightClick',
  options?: ClickOptions,
): Promise<void> {
  const aimer = new Aimer({ ...options, enabled: true });
  const button = options?.button ?? (phrase === 'rightClick' ? 'right' : 'left');
  const count = phrase === 'doubleClick' ? 2 : 1;
  return perform({
    path,
    options,
    takes: [`${phrase}()`, RULES.click],
    title: titleOf(phrase === 'click' && button === 'right' ? 'rightClick' : phrase, path),
    expected: READY,
    attempt: async (now) => void (await clickOn(await now.search.one(path), aimer, now, { ...options, button, count })),
  });
}

export function hover(path: Path, options?: HoverOptions): Promise<void> {
  const aimer = new Aimer({ ...options });
  return perform({
    path,
    options,
    takes: ['hover()', RULES.hover],
    title: titleOf('hover', path),
    expected: 'visible, still and not covered',
    async attempt({ search }) {
      const element = await search.one(path);
      const point = await aimer.aim(element, search);
      await holding(element.frame.page(), options?.modifiers ?? [], () => moveInto(element.frame, point));
    },
  });
}

export function scroll(path: Path, options?: WaitOptions): Promise<void> {
  return perform({
    path,
    options,
    takes: ['scrollIntoView()', RULES.wait],
    title: titleOf('scroll', path),
    expected: 'visible',
    async attempt({ search }) {
      const element = await search.one(path);
      await inFrame(element.frame, 'demand', element, { visible: true });
      await inFrame(element.frame, 'scrollTo', element, 'center');
    },
  });
}

/** A user's own action. It runs once, and whatever it throws is the user's to see. */
export function custom<T>(
  path: Path,
  title: string,
  action: (handle: ElementHandle) => Promise<T>,
  options?: WaitOptions,
): Promise<T> {
  const aimer = new Aimer({ enabled: true });
  return perform({
    path,
    options,
    takes: ['perform()', RULES.wait],
    title: title.replaceAll('{element}', () => describe(path)),
    expected: READY,
    async attempt(now) {
      const element = await now.search.one(path);
      await aimer.aim(element, now.search);
      return withHandle(await handleOf(element), (handle) => {
        now.hasActed = true;
        return outsideTry(() => action(handle));
      });
    },
  });
}
