import { basename, resolve } from 'node:path';
import type { ElementHandle } from 'puppeteer-core';
import { addStepParameter } from '@limelight/lifecycle';
import { UsageError } from '@limelight/model';
import { fs } from '@limelight/system';
import { currentFile } from '../currentFile';
import { Aimer } from '../engine/aiming';
import { A_MOMENT_MS, NotYet, inFrame, ownHandleOf, withHandle, type Found } from '../engine/dom';
import { deliver } from '../engine/navigation';
import { perform, type Try } from '../engine/perform';
import { Search } from '../engine/search';
import { RULES, type ActionOptions, type CheckOptions, type WaitOptions } from '../options';
import type { Path } from '../path';
import { fieldToFocus } from './focus';
import { clickOn } from './pointer';
import { READY, titleOf } from './tasks';

/** How long a box must stay away to count as gone, and not as being rendered anew. */
const GONE_MS = 250;

/** A box that has had its click. */
interface Clicked {
  box: Found;
  surroundings: string;
  wasRefused: boolean;
  goneSince?: number;
}

const goesByPlace = (path: Path | undefined): boolean =>
  path !== undefined && ((path.pick !== undefined && !('key' in path.pick)) || goesByPlace(path.parent));

/** A row can leave its list for being ticked, and another take its place. The text around it tells them apart. */
async function verify(path: Path, checked: boolean, clicked: Clicked, { step }: Try): Promise<void> {
  const search = new Search();
  if ((await search.all(path)).length > 0) {
    const element = await search.one(path);
    const { field, checked: state } = await inFrame(element.frame, 'field', element);
    if (state === checked) return;
    const [before, after] = [clicked.surroundings, await inFrame(field.frame, 'surroundings', field)];
    const mayBeAnother = field.id !== clicked.box.id || goesByPlace(path);
    if (!mayBeAnother || before.includes(after) || after.includes(before)) {
      clicked.goneSince = undefined;
      throw new NotYet(`still ${checked ? 'unchecked' : 'checked'} after a click`);
    }
  }
  if (clicked.wasRefused) throw new NotYet('the page cancelled the click, and took the box away');
  clicked.goneSince ??= Date.now();
  if (Date.now() - clicked.goneSince < GONE_MS) throw new NotYet('gone after a click');
  addStepParameter(step, 'after the click', 'it left the page');
}

export function setChecked(path: Path, checked: boolean, options?: CheckOptions): Promise<void> {
  const aimer = new Aimer({ ...options, enabled: true });
  const phrase = checked ? 'check' : 'uncheck';
  let clicked: Clicked | undefined;
  const attempt = async (now: Try): Promise<void> => {
    if (!clicked) {
      const element = await now.search.one(path);
      const { field: box, checked: before, isRadio } = await inFrame(element.frame, 'field', element);
      if (before === null) throw new NotYet('something that is no checkbox or radio button', { patience: A_MOMENT_MS });
      if (before === checked) return;
      if (isRadio && !checked)
        throw new NotYet('a checked radio button', { patience: 0, fix: 'To uncheck it, check another of its group.' });
      const surroundings = await inFrame(box.frame, 'surroundings', box);
      clicked = {
        box,
        surroundings,
        wasRefused: await clickOn(options?.position ? element : box, aimer, now, options),
      };
    }
    await verify(path, checked, clicked, now);
  };
  return perform({
    path,
    options,
    takes: [`${phrase}()`, RULES.check],
    title: titleOf(phrase, path),
    expected: () => (clicked ? `${phrase}ed` : READY),
    attempt,
  });
}

export function select(path: Path, given: unknown[], options?: ActionOptions): Promise<void> {
  if (given.some((choice) => typeof choice === 'object'))
    return Promise.reject(new UsageError("select() takes the label or the value of an option, as in select('Pear')."));
  const choices = given.map(String);
  const value = choices.map((choice) => currentFile().recorder.wording.quote(choice)).join(', ');
  const needs = { visible: !options?.force, enabled: !options?.force };
  return perform({
    path,
    options,
    takes: ['select()', RULES.action],
    title: titleOf('select', path, { value }),
    expected: `visible and enabled, with the option ${value}`,
    async attempt(now) {
      const { field } = await fieldToFocus(await now.search.one(path));
      const chosen = await inFrame(field.frame, 'optionsFor', field, choices, needs);
      await deliver(field.frame, now, () => inFrame(field.frame, 'select', field, chosen));
    },
  });
}

export function upload(path: Path, files: string[], options?: WaitOptions): Promise<void> {
  const { wording, settings } = currentFile().recorder;
  // A file field is usually hidden behind a styled button, so it need not be visible.
  const attempt = async (now: Try): Promise<void> => {
    const found = files.map((file) => resolve(settings.rootDir, file));
    const missing = found.find((file) => !fs.existsSync(file));
    if (missing)
      throw new UsageError(`there is no file to upload at ${missing}. A relative path resolves from Jest's rootDir.`);
    const element = await now.search.one(path);
    const { field, files: takes } = await inFrame(element.frame, 'field', element);
    if (!takes) throw new NotYet('something that is no <input type="file">', { patience: 0 });
    if (takes === 'one' && found.length > 1) throw new NotYet('a field that takes one file', { patience: 0 });
    await inFrame(field.frame, 'demand', field, { enabled: true });
    await withHandle(await ownHandleOf(field.frame, field), (handle) =>
      deliver(field.frame, now, () => (handle as ElementHandle<HTMLInputElement>).uploadFile(...found)),
    );
  };
  const title = titleOf('upload', path, { files: files.map((file) => wording.quote(basename(file))).join(', ') });
  return perform({ path, options, takes: ['upload()', RULES.wait], title, expected: 'an enabled file field', attempt });
}
