import type { Page, PageEvents } from 'puppeteer-core';
import {
  Log,
  addAttachment,
  highlights,
  inScope,
  type Owner,
  type Scope,
  type TestFileContext,
} from '@limelight/lifecycle';
import { LIMITS, MASK, bounded, keeps, messageOf, type Settings } from '@limelight/model';
import { ignore, withinTime } from '@limelight/system';
import type { WorkerBrowser } from '../launch/workerBrowser';
import { recover, trackTroubles, whyBlocked } from '../pages/recovery';
import { noteDevices } from '../steps/autoSteps';
import { startVideo, type Video } from '../video';
import { CaptureTimeout, limited, noteMissing, pageSource, picture } from './capture';
import { NetworkLog } from './har';

const OUTLINE_MS = 2_000;

interface WatchOptions {
  workerBrowser: WorkerBrowser;
  onPopup(page: Page): void;
}

/** Passwords go. The scripts stay in the text, to be read, but no browser that opens the file runs them. */
function safeToShow(html: string): string {
  return html
    .replace(/<input\b[^>]*\btype="password"[^>]*>/gi, (input) => input.replace(/ value="[^"]+"/, ` value="${MASK}"`))
    .replace(
      /^(<!doctype[^>]*>)?/i,
      `$1<meta http-equiv="Content-Security-Policy" content="script-src 'none'"><meta charset="utf-8">`,
    );
}

/** Gathers the evidence of one attempt, or of one `beforeAll` or `afterAll` hook, from every page it has open. */
export class Watch {
  /** Pages on which a capture has run out of time. Steps do not wait for those again. */
  readonly #slow = new Set<Page>();
  /** Least recently driven first. */
  readonly #pages = new Set<Page>();
  readonly #order: Page[] = [];
  readonly #console = new Log();
  readonly #network = new NetworkLog();
  readonly #settings: Settings;
  readonly #video: Video | undefined;
  readonly #undo: (() => void)[] = [];
  readonly #pending = new Set<Promise<void>>();
  #captured = false;
  #isRecovered = false;

  constructor(
    testFile: TestFileContext,
    private readonly owner: Owner,
    private readonly options: WatchOptions,
  ) {
    this.#settings = testFile.recorder.settings;
    this.#video = startVideo(testFile, owner, options.workerBrowser);
  }

  /** Watches a page, and makes it the one that the video shows. */
  add(page: Page): void {
    if (page.isClosed()) return;
    inScope(undefined, () => {
      if (!this.#pages.delete(page)) this.#listen(page);
      this.#pages.add(page);
      this.#video?.follow(page);
    });
  }

  failed(scope: Scope, { error, soft }: { error: unknown; soft: boolean }): Promise<void> {
    this.#captured = true;
    const work = inScope(undefined, async () => {
      // After a soft failure the test goes on, and may still want to answer a dialog.
      if (!soft) await this.#recover();
      if (!(await this.#capture(scope, true, highlights.get(error as object))) && soft) this.#captured = false;
      if (!soft) await this.#video?.stop(this.#answering().at(-1));
    }).finally(() => this.#pending.delete(work));
    this.#pending.add(work);
    return work;
  }

  stepPassed(scope: Scope): Promise<void> | undefined {
    return inScope(undefined, () => {
      this.#video?.hurry?.();
      const page = this.#settings.screenshot.mode === 'each-step' ? this.#answering().at(-1) : undefined;
      return page && this.#screenshot(page, scope, '').then(ignore);
    });
  }

  async end(scope: Scope, failed: boolean): Promise<void> {
    const settings = this.#settings;
    const keepsVideo = keeps(settings.video.mode, failed);
    await Promise.all(this.#pending);
    if (failed && !this.#isRecovered) await this.#recover();
    if (!this.#captured && scope.kind === 'test') await this.#capture(scope, failed);
    await this.#video?.stop(keepsVideo ? this.#answering().at(-1) : undefined);
    this.stop();
    if (keeps(settings.console, failed)) this.#console.attachTo(scope, 'Browser console');
    if (keeps(settings.network, failed)) this.#network.attachTo(scope);
    await this.#video?.finish(keepsVideo ? scope : undefined);
  }

  stop(): void {
    void this.#video?.stop(undefined);
    for (const undo of this.#undo.splice(0)) undo();
  }

  #open(): Page[] {
    return [...this.#pages].filter((page) => !page.isClosed() && page.browser().connected);
  }

  #answering(): Page[] {
    return this.#open().filter((page) => !this.#slow.has(page) && !whyBlocked(page));
  }

  #listen(page: Page): void {
    const on = <K extends keyof PageEvents>(type: K, listener: (event: PageEvents[K]) => void): void => {
      page.on(type, listener);
      this.#undo.push(() => page.off(type, listener));
    };
    this.#order.push(page);
    noteDevices(page);
    on('popup', (popup) => popup && this.options.onPopup(popup));
    on('close', () => {
      const last = this.#open().findLast((other) => other !== page);
      if (last) this.#video?.follow(last);
    });
    this.#undo.push(trackTroubles(page));
    on('dialog', (dialog) => this.#console.add('dialog', `${dialog.type()}: ${dialog.message()}`));
    on('error', (error) => this.#console.add('crash', error.message));
    on('pageerror', (error) => this.#console.add('pageerror', (error as Error | undefined)?.stack ?? messageOf(error)));
    if (this.#settings.console !== 'off') on('console', (message) => this.#console.add(message.type(), message.text()));
    if (this.#settings.network === 'off') return;
    on('request', (request) => this.#network.started(request));
    on('requestfinished', (request) => this.#network.finished(request));
    on('requestfailed', (request) => this.#network.finished(request));
  }

  async #recover(): Promise<void> {
    this.#isRecovered = true;
    await Promise.all(this.#open().map(recover));
    this.#slow.clear();
  }

  /** Returns whether every piece was got. */
  async #capture(scope: Scope, failed: boolean, highlight?: () => Promise<() => Promise<unknown>>): Promise<boolean> {
    const [wantsPicture, wantsSource] = [
      keeps(this.#settings.screenshot.mode, failed),
      keeps(this.#settings.pageSource, failed),
    ];
    if (!wantsPicture && !wantsSource) return true;
    const open = this.#order.filter((page) => this.#open().includes(page));
    // A page that was closed is missed only by a failure that has no other.
    const pages = open.length > 0 || !failed ? open : this.#order.slice(-1);
    const suffix = (page: Page): string => (pages.length > 1 ? ` (page ${pages.indexOf(page) + 1})` : '');
    const sources = await Promise.all(
      pages.map(
        async (page) => !wantsSource || this.#ask(page, scope, `Page source${suffix(page)}`, () => pageSource(page)),
      ),
    );
    let pictures: unknown[] = [];
    if (wantsPicture) {
      // The outline is added once the source has been read without it.
      const outlining = highlight && sources.every(Boolean) ? highlight() : undefined;
      const undo = await withinTime(OUTLINE_MS, outlining).catch(ignore);
      pictures = await Promise.all(pages.map((page) => this.#screenshot(page, scope, suffix(page))));
      const undone = outlining?.then((remove) => remove()).catch(ignore);
      if (undo) await limited(undone!).catch(ignore);
    }
    for (const [index, page] of pages.entries()) {
      const [html, note] = [sources[index], { role: 'source' } as const];
      if (typeof html === 'string')
        addAttachment(scope.recorder, safeToShow(html), {
          name: `Page source${suffix(page)}`,
          type: 'text/html',
          on: scope,
          note,
        });
      const url = bounded(page.url(), LIMITS.valueLength);
      scope.recorder.redaction.addAddresses([url]);
      if (url !== 'about:blank') addAttachment(scope.recorder, { url }, { name: `Page URL${suffix(page)}`, on: scope });
    }
    return [...sources, ...pictures].every(Boolean);
  }

  async #screenshot(page: Page, scope: Scope, suffix: string): Promise<boolean> {
    const name = `Screenshot${suffix}`;
    const base64 = await this.#ask(page, scope, name, () => picture(page, this.#settings.screenshot));
    if (base64)
      addAttachment(scope.recorder, { base64 }, { name, type: 'image/png', on: scope, note: { role: 'screenshot' } });
    return Boolean(base64);
  }

  /** A page that is navigating fails a call, so each gets a second try. */
  async #ask<T>(page: Page, scope: Scope, name: string, work: () => Promise<T>): Promise<T | undefined> {
    try {
      if (whyBlocked(page)) throw new Error();
      return await work().catch((error: unknown) => (error instanceof CaptureTimeout ? Promise.reject(error) : work()));
    } catch (error) {
      if (error instanceof CaptureTimeout) this.#slow.add(page);
      noteMissing(scope, name, whyBlocked(page) ?? messageOf(error), { quietly: !this.#open().includes(page) });
      return undefined;
    }
  }
}
