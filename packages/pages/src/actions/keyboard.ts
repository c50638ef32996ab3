import type { KeyInput } from 'puppeteer-core';
import { UsageError } from '@limelight/model';
import { sleep } from '@limelight/system';
import { currentFile } from '../currentFile';
import { holding } from '../engine/aiming';
import { NotYet, inFrame, speaksCdp, staysStill, type Found } from '../engine/dom';
import type { Needs } from '../engine/inPage/controls';
import { deliver } from '../engine/navigation';
import { perform, type Try } from '../engine/perform';
import { RULES, type ActionOptions, type KeyOptions, type WaitOptions } from '../options';
import type { Path } from '../path';
import { fieldToFocus } from './focus';
import { titleOf, withText } from './tasks';

/** Masks and editors move the caret in a frame, or a timer, after they get the focus. */
const CARET_MS = 15;

async function takeFocus(field: Found, needs: Needs, { search }: Try): Promise<void> {
  const frames = search.framesAround(field.frame);
  await Promise.all(frames.map((frame) => inFrame(frame.frame, 'demand', frame, { visible: true })));
  if (await inFrame(field.frame, 'focus', field, needs)) await Promise.all([staysStill(field, 1), sleep(CARET_MS)]);
}

async function sendKeys(field: Found, needs: Needs, now: Try, send: () => Promise<unknown>): Promise<void> {
  if (now.isOver) throw new NotYet('the page gave no answer');
  await inFrame(field.frame, 'awaitKeys', field, needs);
  if ((await deliver(field.frame, now, send)).wasLost) throw new NotYet('it lost the focus just as the input came');
}

async function fill(field: Found, text: string, needs: Needs, now: Try): Promise<void> {
  const { frame } = field;
  const { keyboard } = frame.page();
  const [way] = await Promise.all([inFrame(frame, 'wayToFill', field, text), inFrame(frame, 'demand', field, needs)]);
  await takeFocus(field, needs, now);
  if (way === 'picker') return void (await deliver(frame, now, () => inFrame(frame, 'pick', field, text)));
  if (way === 'editor') await staysStill(field, 1);
  await inFrame(frame, 'selectContent', field);
  // An editor keeps a selection of its own, and hears of ours a moment later.
  if (way === 'editor') await staysStill(field);
  const insert = (): Promise<void> =>
    speaksCdp(frame) ? keyboard.sendCharacter(text) : inFrame(frame, 'insertText', field, text);
  await sendKeys(field, needs, now, text === '' ? () => keyboard.press('Delete') : insert);
}

function press(field: Found, chord: string, delay: number | undefined): Promise<void> {
  const page = field.frame.page();
  const keys = chord.split(/\+(?=.)/);
  return holding(page, keys.slice(0, -1), () => page.keyboard.press(keys.at(-1) as KeyInput, { delay }));
}

export function enter(
  path: Path,
  phrase: 'fill' | 'type' | 'clear' | 'press',
  given: string | number,
  options?: ActionOptions & KeyOptions,
): Promise<void> {
  if (typeof given !== 'string' && typeof given !== 'number')
    return Promise.reject(new UsageError(`${phrase}() takes a string, but got ${String(given)}.`));
  const text = String(given);
  const { wording } = currentFile().recorder;
  const isEdit = phrase === 'fill' || phrase === 'clear';
  // "Enter" or "Control+A" is no secret, but a single character may be part of one.
  const isNamedKey = phrase === 'press' && [...text].length > 1;
  const title = (show: (value: unknown) => string): string =>
    titleOf(phrase, path, { text: wording.say('quote', { text: show(text) }), key: isNamedKey ? text : show(text) });
  return withText(phrase === 'press' ? undefined : text, title, (learn) => ({
    path,
    options,
    takes: [`${phrase}()`, isEdit ? RULES.action : RULES.key],
    expected: isEdit
      ? 'visible and editable'
      : `${phrase === 'type' ? 'editable' : 'enabled'}, and able to take the focus`,
    async attempt(now) {
      const { field, isPassword, takesKeys } = await fieldToFocus(await now.search.one(path));
      learn(isPassword, now.step);
      if (isEdit) return fill(field, text, { visible: !options?.force, enabled: !options?.force, editable: true }, now);
      const needs = { enabled: true, editable: phrase === 'type' && !takesKeys };
      await takeFocus(field, needs, now);
      const { delay } = options ?? {};
      await sendKeys(field, needs, now, () =>
        phrase === 'type' ? field.frame.page().keyboard.type(text, { delay }) : press(field, text, delay),
      );
    },
  }));
}

export function focus(path: Path, options?: WaitOptions): Promise<void> {
  return perform({
    path,
    options,
    takes: ['focus()', RULES.wait],
    title: titleOf('focus', path),
    expected: 'enabled, and able to take the focus',
    async attempt({ search }) {
      const { field } = await fieldToFocus(await search.one(path));
      await inFrame(field.frame, 'focus', field, { enabled: true });
    },
  });
}
