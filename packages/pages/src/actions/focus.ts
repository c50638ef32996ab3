import type { Frame, Page } from 'puppeteer-core';
import { framesOutFrom, inFrame, sessionOf, speaksCdp, unlessChanging, type Found, type Result } from '../engine/dom';

const told = new WeakSet<Page>();

/**
 * A page whose window or tab is not in front hears of no focus until input arrives, and what it then does to a field
 * loses that input. So it is told that it is in front. Bringing it there would take the focus from other tests.
 */
async function focusPage(frame: Frame): Promise<void> {
  const page = frame.page();
  if (!speaksCdp(frame) || (!told.has(page) && (await inFrame(page.mainFrame(), 'hasFocus')))) return;
  told.add(page);
  // A frame of another site is in another process, which must be told too.
  const sessions = new Set(framesOutFrom(frame).map(sessionOf));
  const telling = [...sessions].map((session) => session.send('Emulation.setFocusEmulationEnabled', { enabled: true }));
  await unlessChanging(frame, Promise.all(telling));
}

/** The field that an element stands for, in a page that will hear of it getting the focus. */
export async function fieldToFocus(element: Found): Promise<Result<'field'>> {
  const [field] = await Promise.all([inFrame(element.frame, 'field', element), focusPage(element.frame)]);
  return field;
}
