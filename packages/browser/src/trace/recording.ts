import { randomUUID } from 'node:crypto';
import type { Frame, Page } from 'puppeteer-core';
import { LIMITS, messageOf, type TraceFrame } from '@limelight/model';
import { ignore, withinTime } from '@limelight/system';
import { askQuietly, sessionOf } from '../pages/asking';
import { whyBlocked } from '../pages/recovery';
import { inputWaitsFor } from '../steps/autoSteps';
import type { Request, Shot } from './snapshot.page';
import snapshotSource from './snapshot.page?source';

/** A page with more than this many pictures on order gets no further ones until it answers. */
const MOST_PENDING = 3;
const BUSY = 'the page was too busy to answer';

/** A document as JSON, which is parsed only if the trace is kept, with the texts of the sheets that it names. */
export interface Picture {
  json: string;
  sheets: Map<number, string>;
}

export type RecordedFrame = Omit<TraceFrame, 'before' | 'after'> & { before?: Picture; after?: Picture };

export interface RecordedEntry {
  at: number;
  isFailure?: boolean;
  /** The step that ended or failed. */
  step?: { name: string; start: number };
  pages: { number: number; frames: RecordedFrame[] }[];
  /** The characters that it brought into memory. */
  size: number;
}

/** What Node has of one frame. The frame sends only what is not in here. */
interface Feed {
  epoch: string;
  sheets: Map<number, string>;
  sheetSize: number;
  last?: Picture;
  pending: number;
  hasCamera?: boolean;
  /** What the running step's input saw, in a document that it then left. */
  leaving?: RecordedFrame;
  /** The characters that came since an entry was last charged for them. */
  uncharged: number;
}

/** The pictures of one attempt or hook. No step waits for one, since that could change who wins a race in the test. */
export class TraceRecording {
  readonly entries: RecordedEntry[] = [];
  dropped = 0;
  #size = 0;
  readonly #feeds = new WeakMap<Frame, Feed>();
  readonly #pending = new Set<Promise<unknown>>();

  /** Has a frame's new document listen for input, which may come before any step ends. */
  warmUp(frame: Frame): void {
    const feed = this.#feedOf(frame);
    const hear = (answer: string): void => {
      if (!answer) return;
      const { before, targetBefore, point } = this.#received(feed, answer);
      feed.leaving ??= { before, targetBefore, point };
      // Firefox tells of every click, since it cannot say which will lead away.
      if (!sessionOf(frame.page())) this.warmUp(frame);
    };
    this.#ask(frame, feed, { isWarmUp: true }).then(hear).catch(ignore);
  }

  /** `pages` are in the order of `TraceEntry.pages`. */
  record(
    pages: { page: Page; number: number }[],
    moment: Pick<RecordedEntry, 'isFailure' | 'step'> & { isThorough?: boolean } = {},
  ): void {
    const entry: RecordedEntry = { at: Date.now(), isFailure: moment.isFailure, step: moment.step, pages: [], size: 0 };
    for (const { page, number } of pages) {
      const frames = page
        .frames()
        .filter((frame) => !frame.detached)
        .slice(0, LIMITS.traceFrames);
      const recorded = frames.map((frame): RecordedFrame => ({
        parent: frame.parentFrame() ? frames.indexOf(frame.parentFrame()!) : undefined,
        note: BUSY,
      }));
      entry.pages.push({ number, frames: recorded });
      const work = Promise.all(
        frames.map((frame, index) => this.#shoot(frame, recorded[index]!, entry, moment.isThorough)),
      );
      this.#pending.add(work);
      void work.then(() => this.#pending.delete(work));
      inputWaitsFor(page, work);
    }
    this.entries.push(entry);
    this.#trim();
  }

  /** Waits for the pictures that are on order, for no longer than `ms`. */
  async settle(ms: number): Promise<void> {
    await withinTime(ms, Promise.all(this.#pending)).catch(ignore);
  }

  #feedOf(frame: Frame): Feed {
    let feed = this.#feeds.get(frame);
    // Sheets stay as long as their table does, so a page that keeps making new ones gets a new table now and then.
    if (!feed || feed.sheetSize > LIMITS.traceSize / 4) {
      feed = { epoch: randomUUID(), sheets: new Map(), sheetSize: 0, pending: 0, uncharged: 0 };
      this.#feeds.set(frame, feed);
    }
    return feed;
  }

  async #ask(frame: Frame, feed: Feed, how: Pick<Request, 'isThorough' | 'isWarmUp'>): Promise<string> {
    const call = `limelightShoot(${JSON.stringify({ ...how, epoch: feed.epoch, readsLinks: !sessionOf(frame.page()) })})`;
    const known =
      feed.hasCamera && !how.isWarmUp && (await askQuietly(frame, `typeof limelightShoot === 'function' && ${call}`));
    if (typeof known === 'string') return known;
    feed.hasCamera = true;
    return (await askQuietly(frame, `${snapshotSource}(); ${call}`)) as string;
  }

  async #shoot(
    frame: Frame,
    recorded: RecordedFrame,
    entry: RecordedEntry,
    isThorough: boolean | undefined,
  ): Promise<void> {
    const feed = this.#feedOf(frame);
    const blocked = whyBlocked(frame.page());
    if (blocked) recorded.note = blocked;
    if (blocked ?? (feed.pending >= MOST_PENDING && !isThorough)) return;
    feed.pending += 1;
    try {
      const ask = (): Promise<string> => this.#ask(frame, feed, { isThorough });
      // A step that led to another page leaves that one.
      const shot = this.#received(feed, await ask().catch(ask));
      Object.assign(recorded, { note: undefined }, shot, feed.leaving);
      this.#grow(entry, feed.uncharged);
      Object.assign(feed, { leaving: undefined, uncharged: 0 });
    } catch (error) {
      recorded.note = whyBlocked(frame.page()) ?? (frame.detached ? 'the frame had gone' : messageOf(error));
    } finally {
      feed.pending -= 1;
    }
  }

  #received(feed: Feed, answer: string): RecordedFrame {
    const { before, after, hadInput, sheets, ...rest } = JSON.parse(answer) as Shot;
    const texts = Object.entries(sheets);
    for (const [id, text] of texts) feed.sheets.set(Number(id), text);
    const sheetSize = texts.reduce((sum, [, text]) => sum + text.length, 0);
    feed.sheetSize += sheetSize;
    feed.uncharged += sheetSize + (before?.length ?? 0) + (after?.length ?? 0);
    const next = (json: string | undefined): Picture | undefined =>
      json ? (feed.last = { json, sheets: feed.sheets }) : feed.last;
    const pictures = { before: hadInput ? next(before) : undefined, after: next(after) };
    return rest.note ? rest : { ...rest, ...pictures };
  }

  #grow(entry: RecordedEntry, size: number): void {
    if (!this.entries.includes(entry)) return;
    entry.size += size;
    this.#size += size;
    this.#trim();
  }

  #trim(): void {
    while (this.entries.length > 1 && (this.#size > LIMITS.traceSize || this.entries.length > LIMITS.traceEntries)) {
      this.#size -= this.entries.shift()!.size;
      this.dropped += 1;
    }
  }
}
