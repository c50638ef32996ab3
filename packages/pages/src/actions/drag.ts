import { ignore, sleep } from '@limelight/system';
import { Aimer, moveInto } from '../engine/aiming';
import { NotYet, staysStill, type Found } from '../engine/dom';
import { perform, type Try } from '../engine/perform';
import { Search } from '../engine/search';
import { RULES, type DragOptions, type Position } from '../options';
import { describe, type Path } from '../path';
import { READY, titleOf } from './tasks';

/** Libraries begin a drag only after 3 to 10 pixels. */
const START_PX = 12;
/** A list that has just moved an item takes no notice of the pointer for some 30 ms. */
const DWELL_MS = 60;

/** Waits, with the button held, for the place to drop on. */
async function dropPoint(target: Path, source: Path, aimer: Aimer, now: Try): Promise<[Found, Position]> {
  for (; ; await sleep(30)) {
    try {
      const search = new Search();
      const goal = await search.one(target, source);
      return [goal, await aimer.aim(goal, search)];
    } catch (error) {
      if (!(error instanceof NotYet)) throw error;
      if (Date.now() >= now.deadline || now.isOver)
        throw new NotYet(`during the drag, the target: ${error.seen}`, { patience: 0 });
    }
  }
}

export function drag(path: Path, target: Path, options?: DragOptions): Promise<void> {
  const { force, sourcePosition, targetPosition } = options ?? {};
  const atSource = new Aimer({ force, position: sourcePosition, enabled: true });
  const ahead = new Aimer({ force, position: targetPosition, isGlance: true });
  const atTarget = new Aimer({ force, position: targetPosition, anyHit: true });
  const attempt = async (now: Try): Promise<void> => {
    const { search } = now;
    const source = await search.one(path);
    const { mouse } = source.frame.page();
    // A target that is not there yet may come with the drag. Once that is on, what is dragged may cover it.
    if ((await search.all(target)).length > 0 && (await search.state(target)).visible)
      await ahead.aim(await search.one(target, path), search).catch((error: unknown) => {
        if (!(error instanceof NotYet) || !/pointer-events/.test(error.seen)) throw error;
      });
    const from = await atSource.aim(source, search);
    await moveInto(source.frame, from);
    now.hasActed = true;
    await mouse.down();
    try {
      const step = (value: number): number => value + (value > 2 * START_PX ? -START_PX : START_PX);
      await mouse.move(step(from.x), from.y, { steps: 3 });
      await staysStill(source, 1).catch(ignore);
      const [goal, to] = await dropPoint(target, path, atTarget, now);
      await mouse.move(to.x, to.y, { steps: 5 });
      // A library takes a frame to see what the pointer is over, and a drop needs a move over its target first.
      await sleep(DWELL_MS);
      await staysStill(goal).catch(ignore);
      await mouse.move(to.x, to.y);
      await staysStill(goal, 1).catch(ignore);
    } finally {
      await mouse.up();
    }
  };
  return perform({
    path,
    options,
    takes: ['dragTo()', RULES.drag],
    title: titleOf('drag', path, { target: describe(target) }),
    expected: `both ${READY}`,
    attempt,
  });
}
