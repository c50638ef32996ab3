import type { CDPSession, Page } from 'puppeteer-core';
import { everyTarget, sessionOf, whenReady } from '@limelight/browser';
import { lineage, type Owner, type Phrase } from '@limelight/lifecycle';
import { UsageError, messageOf, type Clock } from '@limelight/model';
import { ignore, withinTime } from '@limelight/system';
import clockSource from './clock.page?source';
import { holderOf, type Kit } from './kit';

/** The page may be stuck. */
const RESTORE_MS = 1_000;

const call = (now: number | undefined, advance = 0): string => `${clockSource}(${now ?? null}, ${advance})`;

function timeOf(given: unknown): number {
  return given === null ? NaN : new Date(given as string).getTime();
}

/** The clock of one page, in the documents that it has and in those to come. */
class PageClock {
  now: number | undefined;
  #script: string | undefined;
  /** Removes what popups were started with. By then each has a clock of its own. */
  readonly #firstScripts: (() => Promise<unknown>)[] = [];
  #undoPopups: Promise<() => unknown> | undefined;

  constructor(private readonly page: Page) {}

  async show(now: number | undefined, advance = 0): Promise<void> {
    const { page } = this;
    const outdated = this.#script;
    this.now = now === undefined ? undefined : now + advance;
    this.#script = this.now === undefined ? undefined : (await page.evaluateOnNewDocument(call(this.now))).identifier;
    await Promise.all(this.#firstScripts.splice(0).map((remove) => remove().catch(ignore)));
    if (outdated) await page.removeScriptToEvaluateOnNewDocument(outdated);
    if (sessionOf(page)) await (this.#undoPopups ??= everyTarget(page, (session, kind) => this.#start(session, kind)));
    // An error of a timer is the page's own, and a frame may go as it runs.
    await Promise.all(
      page.frames().map((frame) => frame.evaluate(call(now, advance)).catch((error: unknown) => this.#report(error))),
    );
  }

  async release(): Promise<void> {
    await (
      await this.#undoPopups
    )?.();
    this.#undoPopups = undefined;
  }

  #report(error: unknown): void {
    if (!/destroyed|detached|closed/.test(messageOf(error))) this.page.emit('pageerror', error);
  }

  #start(session: CDPSession, kind: string): Promise<unknown> {
    if (kind !== 'popup' || this.now === undefined) return Promise.resolve();
    const script = { source: call(this.now), runImmediately: true };
    const [enabled, added] = [
      session.send('Page.enable'),
      session.send('Page.addScriptToEvaluateOnNewDocument', script),
    ];
    this.#firstScripts.push(async () => session.send('Page.removeScriptToEvaluateOnNewDocument', await added));
    return Promise.all([enabled, added]);
  }
}

export function createClock(kit: Kit): Clock {
  const times = new Map<Owner, number>();
  const clocks = new Map<Page, PageClock>();
  let isListening = false;
  const timeFor = (owner: Owner | undefined): number | undefined =>
    lineage(owner)
      .map((link) => times.get(link))
      .find((time) => time !== undefined);
  const clockOf = (page: Page): PageClock => clocks.get(page) ?? clocks.set(page, new PageClock(page)).get(page)!;
  const users = new WeakMap<Page, Owner>();

  function onUse(page: Page, owner: Owner): Promise<void> | undefined {
    const now = timeFor(owner);
    users.set(page, owner);
    return now === clocks.get(page)?.now ? undefined : clockOf(page).show(now);
  }

  async function end(owner: Owner): Promise<void> {
    times.delete(owner);
    for (const [page, clock] of clocks) {
      if (!lineage(users.get(page)).includes(owner)) continue;
      const now = timeFor(owner.parent);
      if (!page.isClosed()) await withinTime(RESTORE_MS, clock.show(now)).catch(ignore);
      if (now === undefined || page.isClosed()) void (clocks.delete(page), clock.release().catch(ignore));
    }
  }

  async function move(given: Owner, from: number, advance = 0): Promise<void> {
    const owner = holderOf(given);
    if (!isListening) kit.testFile.pages.onUse(onUse);
    isListening = true;
    const pages = kit.pagesOf(owner);
    await Promise.all(pages.map(async (page) => whenReady(page)));
    if (!times.has(owner)) kit.atEnd(owner, () => end(owner));
    times.set(owner, from + advance);
    for (const page of pages) users.set(page, owner);
    await Promise.all(pages.map((page) => clockOf(page).show(from, advance)));
  }

  const jump = (phrase: Phrase, given: unknown): Promise<void> => {
    const time = timeOf(given);
    return kit.step(
      phrase,
      { time: Number.isNaN(time) ? String(given) : new Date(time).toISOString() },
      ({ owner }) => {
        if (Number.isNaN(time))
          throw new UsageError(
            `the clock takes a Date, milliseconds, or a text such as '2030-01-01T09:00:00Z', but got ${String(given)}.`,
          );
        return move(owner, time);
      },
    );
  };

  return {
    install: (time = Date.now()) => jump('installClock', time),
    set: (time) => jump('setClock', time),
    advance: (ms) =>
      kit.step('advanceClock', { ms }, ({ owner }) => {
        const now = timeFor(owner);
        if (typeof ms !== 'number' || !(ms >= 0 && ms < Infinity))
          throw new UsageError(
            `clock.advance() takes milliseconds, 0 or more, but got ${String(ms)}. To go back, use clock.set().`,
          );
        if (now === undefined)
          throw new UsageError('clock.advance() needs clock.install() first, before the page sets its timers.');
        return move(owner, now, ms);
      }),
  };
}
