import { basename, resolve } from 'node:path';
import type { ElementHandle, KeyInput, MouseButton, Point } from 'puppeteer-core';
import type { Phrase, Scope } from '@limelight/lifecycle';
import { MASK, UsageError } from '@limelight/model';
import { fs, ignore } from '@limelight/system';
import { describe, pageOf, type Path } from '../path';
import { currentFile } from '../currentFile';
import { NotYet, framesAround, inFrame, unlessMissed } from './dom';
import { perform, watched, type Task, type WaitOptions } from './perform';
import type { Search } from './search';

export const READY = 'visible, enabled, still and not covered';

function titleOf(phrase: Phrase, path: Path, values: Record<string, unknown> = {}): string {
  return currentFile().recorder.wording.say(phrase, { element: describe(path), ...values });
}

/** Where an element of a frame is in the page, once nothing there covers the frame. */
async function pointThroughFrames(handle: ElementHandle): Promise<Point> {
  await handle.scrollIntoView();
  const point = await handle.clickablePoint().catch(ignore);
  const outermost = (await framesAround(handle)).at(-1);
  if (!point || !outermost) throw new NotYet('hidden, or its frame is not in view');
  unlessMissed(await inFrame(outermost.frame, 'coverOf', outermost, point.x, point.y));
  return point;
}

/** Makes the check that an element can take the pointer. It remembers, from try to try, where the element was. */
export function aimer(
  needs: { enabled?: boolean; editable?: boolean } = { enabled: true },
): (handle: ElementHandle, guarded?: boolean) => Promise<Point> {
  let lastBox: string | undefined;
  return async (handle, guarded = false) => {
    const { frame } = handle;
    // The frame's own place is found first, since nothing may fail between setting the guard and the click.
    const inPage = frame.parentFrame() ? await pointThroughFrames(handle) : undefined;
    const answer = await inFrame(frame, 'aim', handle, needs, lastBox, guarded);
    lastBox = 'box' in answer ? answer.box : undefined;
    const point = unlessMissed(answer);
    return inPage ?? point;
  };
}

async function clickOn(
  handle: ElementHandle,
  aim: ReturnType<typeof aimer>,
  button: MouseButton = 'left',
  count = 1,
): Promise<void> {
  const { frame } = handle;
  const { x, y } = await aim(handle, true);
  const page = frame.page();
  // A button that closes its own window takes the page with it.
  await page.mouse
    .click(x, y, { button, count })
    .catch((error: unknown) =>
      page.isClosed() || /Target closed/.test(String(error)) ? undefined : Promise.reject(error as Error),
    );
  // If the question cannot be asked, the click has left the page, and so has landed.
  if (await inFrame(frame, 'wasLost').catch(ignore))
    throw new NotYet('it was replaced or covered just as it was clicked');
}

export function click(
  path: Path,
  phrase: 'click' | 'doubleClick' | 'rightClick',
  options?: WaitOptions,
): Promise<void> {
  const aim = aimer();
  const attempt = async (search: Search): Promise<void> =>
    clickOn(await search.one(path), aim, phrase === 'rightClick' ? 'right' : 'left', phrase === 'doubleClick' ? 2 : 1);
  return perform({ ...options, path, title: titleOf(phrase, path), expected: READY, attempt });
}

export function hover(path: Path, options?: WaitOptions): Promise<void> {
  const aim = aimer({});
  const attempt = async (search: Search): Promise<void> => {
    const { x, y } = await aim(await search.one(path));
    await pageOf(path).mouse.move(x, y);
  };
  return perform({
    ...options,
    path,
    title: titleOf('hover', path),
    expected: 'visible, still and not covered',
    attempt,
  });
}

export function setChecked(path: Path, checked: boolean, options?: WaitOptions): Promise<void> {
  const aim = aimer();
  let wasClicked = false;
  const attempt = async (search: Search): Promise<void> => {
    // A row can leave its list for being ticked, and another take its place.
    if (wasClicked && (await search.all(path)).length === 0) return;
    const handle = await search.one(path);
    const now = async (): Promise<boolean | null | undefined> => {
      const state = await inFrame(handle.frame, 'state', handle, '', '');
      return wasClicked && 'miss' in state ? checked : unlessMissed(state).checked;
    };
    const before = await now();
    if (before === null) throw new NotYet('something that is no checkbox or radio button', { patience: 0 });
    if (before === checked) return;
    if (!wasClicked) await clickOn(handle, aim);
    wasClicked = true;
    if ((await now().catch(() => checked)) !== checked)
      throw new NotYet(`still ${checked ? 'unchecked' : 'checked'} after a click`);
  };
  return perform({
    ...options,
    path,
    title: titleOf(checked ? 'check' : 'uncheck', path),
    expected: () => (wasClicked ? (checked ? 'checked' : 'unchecked') : READY),
    attempt,
  });
}

/**
 * Performs a task whose title holds `text`, which is masked until the element is known to be no password field.
 * The task's `attempt` calls `learn` once it knows.
 */
export function withText<T>(
  text: unknown,
  title: (shown: (value: unknown) => string) => string,
  build: (learn: (isPassword: boolean, step: Scope | undefined) => void) => Task<T>,
): Promise<T> {
  const { recorder } = currentFile();
  const learn = (isPassword: boolean, step: Scope | undefined): void => {
    const isSecret = isPassword || recorder.redaction.isSecretName(task.path?.name() ?? '');
    if (isSecret) return recorder.redaction.add(text, 'typed');
    const open = title((value) => recorder.redaction.show(value));
    if (task.title !== open) recorder.rename(step, (task.title = open));
  };
  const task: Task<T> = Object.assign(build(learn), { title: title(() => MASK) });
  const masking = perform(task).catch((error: unknown) => {
    // If the field was never seen, only its name and selector can say what it is.
    const isMasked = task.title === title(() => MASK);
    if (isMasked && recorder.redaction.isSecretName(`${task.path?.name()} ${task.path?.selector}`))
      recorder.redaction.add(text, 'typed');
    throw error;
  });
  return watched(masking);
}

export function enter(
  path: Path,
  phrase: 'fill' | 'type' | 'clear' | 'press',
  given: string | number,
  options?: WaitOptions,
): Promise<void> {
  if (typeof given !== 'string' && typeof given !== 'number')
    return Promise.reject(new UsageError(`${phrase}() takes a string, but got ${String(given)}.`));
  const text = String(given);
  const { wording } = currentFile().recorder;
  const aim = aimer({ enabled: true, editable: phrase !== 'press' });
  // "Enter" or "Control+A" is no secret, but a single character may be part of one.
  const isNamedKey = phrase === 'press' && [...text].length > 1;
  const title = (show: (value: unknown) => string): string =>
    titleOf(phrase, path, { text: wording.say('quote', { text: show(text) }), key: isNamedKey ? text : show(text) });
  return withText(phrase === 'press' ? undefined : text, title, (learn) => ({
    ...options,
    path,
    expected: phrase === 'press' ? READY : 'visible, editable, still and not covered',
    async attempt(search, step) {
      const handle = await search.one(path);
      const { frame } = handle;
      learn(unlessMissed(await inFrame(frame, 'state', handle, '', '')).isPassword, step);
      await aim(handle);
      if (phrase === 'fill' || phrase === 'clear') return void unlessMissed(await inFrame(frame, 'fill', handle, text));
      unlessMissed(await inFrame(frame, 'focus', handle));
      const { keyboard } = frame.page();
      if (phrase === 'type') return keyboard.type(text);
      const keys = text.split(/\+(?=.)/) as KeyInput[];
      const held = keys.slice(0, -1);
      for (const key of held) await keyboard.down(key);
      await keyboard.press(keys.at(-1)!).finally(() => Promise.all(held.map((key) => keyboard.up(key))));
    },
  }));
}

export function select(path: Path, choices: string[], options?: WaitOptions): Promise<void> {
  const aim = aimer();
  const value = choices.map((choice) => currentFile().recorder.wording.quote(choice)).join(', ');
  const attempt = async (search: Search): Promise<void> => {
    const handle = await search.one(path);
    await aim(handle);
    unlessMissed(await inFrame(handle.frame, 'select', handle, choices));
  };
  return perform({
    ...options,
    path,
    title: titleOf('select', path, { value }),
    expected: `${READY}, with the option ${value}`,
    attempt,
  });
}

export function upload(path: Path, files: string[], options?: WaitOptions): Promise<void> {
  const { wording, settings } = currentFile().recorder;
  // A file field is usually hidden behind a styled button, so it need not be visible.
  const attempt = async (search: Search): Promise<void> => {
    const found = files.map((file) => resolve(settings.rootDir, file));
    const missing = found.find((file) => !fs.existsSync(file));
    if (missing)
      throw new UsageError(`there is no file to upload at ${missing}. A relative path resolves from Jest's rootDir.`);
    const handle = await search.one(path);
    const { enabled, attribute } = unlessMissed(await inFrame(handle.frame, 'state', handle, 'type', ''));
    if (attribute?.toLowerCase() !== 'file')
      throw new NotYet('something that is no <input type="file">', { patience: 0 });
    if (!enabled) throw new NotYet('disabled');
    await (handle as ElementHandle<HTMLInputElement>).uploadFile(...found);
  };
  const title = titleOf('upload', path, { files: files.map((file) => wording.quote(basename(file))).join(', ') });
  return perform({ ...options, path, title, expected: 'an enabled file field', attempt });
}

export function drag(path: Path, target: Path, options?: WaitOptions): Promise<void> {
  const [aimAtSource, aimAtTarget] = [aimer(), aimer({})];
  const attempt = async (search: Search): Promise<void> => {
    const { mouse } = pageOf(path);
    const [source, goal] = [await search.one(path), await search.one(target, path)];
    await aimAtTarget(goal);
    const from = await aimAtSource(source);
    await mouse.move(from.x, from.y);
    await mouse.down();
    try {
      // A drag begins only after some movement, and a drop needs a move over its target first.
      await mouse.move(from.x + 6, from.y + 6, { steps: 2 });
      if (!(await goal.isIntersectingViewport())) await goal.scrollIntoView();
      const to = await goal.clickablePoint();
      await mouse.move(to.x, to.y, { steps: 5 });
      await mouse.move(to.x, to.y);
    } finally {
      await mouse.up();
    }
  };
  return perform({
    ...options,
    path,
    title: titleOf('drag', path, { target: describe(target) }),
    expected: `both ${READY}`,
    attempt,
  });
}

export function inPlace(path: Path, phrase: 'scroll' | 'focus', options?: WaitOptions): Promise<void> {
  const attempt = async (search: Search): Promise<void> => {
    const handle = await search.one(path);
    unlessMissed(await inFrame(handle.frame, phrase, handle));
  };
  return perform({
    ...options,
    path,
    title: titleOf(phrase, path),
    expected: phrase === 'focus' ? 'visible and enabled' : 'visible',
    attempt,
  });
}

/** Waits for what `look` needs, and writes no step. */
export function read<T>(path: Path, look: (search: Search) => Promise<T>, options?: WaitOptions): Promise<T> {
  return perform({
    ...options,
    path,
    failure: `Could not read ${describe(path, 'full')}`,
    expected: 'exactly one such element',
    attempt: look,
  });
}
