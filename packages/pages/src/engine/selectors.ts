import type { Frame } from 'puppeteer-core';
import type { Matches, Query } from '@limelight/dom';
import { UsageError, messageOf } from '@limelight/model';
import { ignore } from '@limelight/system';
import { queryOf, type Selector } from '../by';
import { currentFile } from '../currentFile';
import { adopted, inFrame, ownHandleOf, unlessChanging, withHandle, type Found } from './dom';

/** Where a selector is looked for: in an element, or else in the frame's document. */
export interface Root {
  frame: Frame;
  element?: Found;
}

const PUPPETEERS_OWN = />>>|::-p-|^(aria|pierce|text|xpath)[=/]/;
const INVALID =
  /not a valid (selector|XPath)|SyntaxError|Unknown aria attribute|Unknown selector type|not a legal expression/i;

/** A selector as our engine takes it. There is none for Puppeteer's own syntax, which Puppeteer runs. */
export function asQuery(selector: Selector): Query | undefined {
  const { testIdAttribute } = currentFile().recorder.settings.elements;
  if (typeof selector !== 'string') return queryOf(selector, testIdAttribute);
  if (selector.startsWith('@'))
    return { by: 'css', selector: `[${testIdAttribute}=${JSON.stringify(selector.slice(1))}]` };
  return PUPPETEERS_OWN.test(selector) ? undefined : { by: 'css', selector };
}

export function unlessInvalid<T>(selector: Selector, looking: Promise<T>): Promise<T> {
  return looking.catch((error: unknown) => {
    if (!INVALID.test(messageOf(error))) throw error;
    throw new UsageError(
      `the selector ${JSON.stringify(String(selector))} is not valid: ${messageOf(error).split('\n')[0]}`,
    );
  });
}

async function byPuppeteer({ frame, element }: Root, selector: string): Promise<Found[]> {
  const handles = await withHandle(await ownHandleOf(frame, element), (root) =>
    unlessChanging(frame, root.$$(selector, { isolate: false })),
  );
  return adopted(frame, handles);
}

/** Chrome answers for roles only as it draws, and it does not draw another site's frame while that is out of view. */
async function whileInView(frames: Found[], look: () => Promise<Found[]>): Promise<Found[]> {
  const revealed = [];
  try {
    for (const frame of frames) {
      if (!(await inFrame(frame.frame, 'stateOf', frame, {})).visible) return [];
      revealed.push(frame);
      await inFrame(frame.frame, 'reveal', frame);
    }
    return await look();
  } finally {
    for (const { frame } of revealed.reverse()) await inFrame(frame, 'restore').catch(ignore);
  }
}

/** All that a selector matches. `frames` are the `<iframe>` elements around the root, innermost first. */
export async function lookFor(root: Root, selector: Selector, frames: Found[]): Promise<Matches<Found>> {
  const query = asQuery(selector);
  if (query) return unlessInvalid(selector, inFrame(root.frame, 'find', root.element ?? null, query));
  const look = (): Promise<Found[]> => unlessInvalid(selector, byPuppeteer(root, String(selector)));
  return {
    found: await (/::-p-aria|^aria[=/]/.test(String(selector)) ? whileInView(frames.toReversed(), look) : look()),
  };
}
