import type { Page } from 'puppeteer-core';
import type { Recorder, Scope } from '@limelight/lifecycle';
import type { Trace } from '@limelight/model';
import { ignore, withinTime } from '@limelight/system';
import { askQuietly } from '../pages/asking';
import type { UsedPages } from '../pages/usedPages';
import outlineSource from './outline.page?source';
import { packTrace } from './packing';
import { TraceRecording, type RecordedEntry } from './recording';
import { noteResources } from './resources';

/** How long a page gets for its picture at a failure. */
const FAILURE_MS = 2_000;

/** A trace, and the step of each of its entries. */
export interface Traced {
  trace: Trace;
  steps: RecordedEntry['step'][];
}

const stepOf = ({ kind, name, start }: Scope): RecordedEntry['step'] => (kind === 'step' ? { name, start } : undefined);

/** Takes the snapshots of one attempt or hook, for its trace and for a video that is drawn from them. */
export class Tracer {
  /** Those who may keep its work say so here. With none, it does nothing. */
  readonly keepers: ((failed: boolean) => boolean)[] = [];
  readonly #recording = new TraceRecording();
  #outline: string | undefined;
  #packed: Promise<Traced> | undefined;

  constructor(
    private readonly recorder: Recorder,
    private readonly pages: UsedPages,
  ) {}

  watch(page: Page): void {
    noteResources(page);
    this.pages.on(page, 'framenavigated', (frame) => this.#recording.warmUp(frame));
    // A shared page is as another test left it.
    if (page.url() === 'about:blank') return;
    this.#recording.record(this.#numbered([page]));
    this.#recording.warmUp(page.mainFrame());
  }

  stepPassed(scope: Scope): void {
    if (this.pages.open.length > 0) this.#recording.record(this.#numbered(this.pages.open), { step: stepOf(scope) });
  }

  /** At a failure, or else at the end. `front` is the page to outline. */
  async read(scope: Scope, failed: boolean, front: Page | undefined): Promise<void> {
    if (!this.keepers.some((keeps) => keeps(failed))) return;
    const { open, all } = this.pages;
    this.#recording.record(this.#numbered(open.length > 0 ? open : all.slice(-1)), {
      isFailure: failed,
      isThorough: true,
      step: stepOf(scope),
    });
    const outlining =
      failed && front
        ? withinTime(FAILURE_MS, askQuietly(front.mainFrame(), `${outlineSource}()`)).catch(ignore)
        : undefined;
    await this.#recording.settle(FAILURE_MS);
    this.#outline = ((await outlining) as string | undefined) ?? this.#outline;
  }

  /** Not yet masked as text is. */
  pack(): Promise<Traced> {
    return (this.#packed ??= this.#pack());
  }

  async #pack(): Promise<Traced> {
    await this.#recording.settle(FAILURE_MS / 10);
    const { redaction, settings } = this.recorder;
    const steps = this.#recording.entries.map(({ step }) => step);
    const { testIdAttribute } = settings.elements;
    const trace = await packTrace(this.#recording, {
      pages: this.pages.all,
      masker: redaction.masker,
      testIdAttribute,
      outline: this.#outline,
    });
    redaction.addAddresses(trace.documents.map(({ url }) => url));
    return { trace, steps };
  }

  #numbered(list: Page[]): { page: Page; number: number }[] {
    return list.map((page) => ({ page, number: this.pages.all.indexOf(page) + 1 })).reverse();
  }
}
