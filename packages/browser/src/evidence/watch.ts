import type { Dialog, Page, PageEvents } from 'puppeteer-core';
import {
  Log,
  addAttachment,
  highlights,
  ignore,
  inScope,
  warn,
  type Owner,
  type Scope,
  type Stage,
} from '@limelight/lifecycle';
import { LIMITS, MASK, bounded, keeps, messageOf, type Settings } from '@limelight/model';
import type { Keeper } from '../keeper';
import { noteDevices } from '../steps/autoSteps';
import { startVideo, type Video } from '../video';
import { CaptureTimeout, limited, picture } from './capture';
import { NetworkLog } from './har';

interface WatchOptions {
  keeper: Keeper;
  onPopup(page: Page): void;
}

/** An open dialog outlasts the test that opened it, on a shared page. */
const dialogs = new WeakMap<Page, Dialog>();

function openDialog(page: Page): Dialog | undefined {
  const dialog = dialogs.get(page);
  return (dialog as { handled?: boolean } | undefined)?.handled ? undefined : dialog;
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
  /** Pages that stopped answering. */
  readonly hung = new Set<Page>();
  /** Least recently driven first. */
  readonly #pages = new Set<Page>();
  readonly #order: Page[] = [];
  readonly #crashed = new Set<Page>();
  readonly #console = new Log();
  readonly #network = new NetworkLog();
  readonly #settings: Settings;
  readonly #video: Video | undefined;
  readonly #undo: (() => void)[] = [];
  readonly #pending = new Set<Promise<void>>();
  #captured = false;

  constructor(
    stage: Stage,
    private readonly owner: Owner,
    private readonly options: WatchOptions,
  ) {
    this.#settings = stage.recorder.settings;
    this.#video = startVideo(stage, owner, options.keeper);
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
      // Nothing can be captured behind a dialog. After a soft failure the test may still want to answer it.
      if (!soft) await Promise.all(this.#open().map((page) => this.#dismissDialog(page)));
      await this.#capture(scope, true, highlights.get(error as object));
      if (!soft) await this.#video?.stop(this.#answering().at(-1));
    }).finally(() => this.#pending.delete(work));
    this.#pending.add(work);
    return work;
  }

  stepPassed(scope: Scope): Promise<void> | undefined {
    return inScope(undefined, () => {
      this.#video?.hurry?.();
      const page = this.#settings.screenshot.mode === 'each-step' ? this.#answering().at(-1) : undefined;
      return page && this.#screenshot(page, scope, '');
    });
  }

  async end(scope: Scope, failed: boolean): Promise<void> {
    const settings = this.#settings;
    const keepsVideo = keeps(settings.video.mode, failed);
    await Promise.all(this.#pending);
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
    return this.#open().filter((page) => !this.hung.has(page) && !this.#crashed.has(page) && !openDialog(page));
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
    on('dialog', (dialog) => {
      dialogs.set(page, dialog);
      this.#console.add('dialog', `${dialog.type()}: ${dialog.message()}`);
    });
    on('error', (error) => {
      this.#crashed.add(page);
      this.#console.add('crash', error.message);
    });
    on('pageerror', (error) => this.#console.add('pageerror', (error as Error | undefined)?.stack ?? messageOf(error)));
    if (this.#settings.console !== 'off') on('console', (message) => this.#console.add(message.type(), message.text()));
    if (this.#settings.network === 'off') return;
    on('request', (request) => this.#network.started(request));
    on('requestfinished', (request) => this.#network.finished(request));
    on('requestfailed', (request) => this.#network.finished(request));
  }

  async #dismissDialog(page: Page): Promise<void> {
    const dialog = openDialog(page);
    if (dialog) await limited(dialog.dismiss()).catch(ignore);
    dialogs.delete(page);
  }

  async #capture(scope: Scope, failed: boolean, highlight?: () => Promise<() => Promise<unknown>>): Promise<void> {
    const { screenshot, pageSource } = this.#settings;
    const [wantsPicture, wantsSource] = [keeps(screenshot.mode, failed), keeps(pageSource, failed)];
    if (!wantsPicture && !wantsSource) return;
    const open = this.#order.filter((page) => this.#open().includes(page));
    const suffix = (page: Page): string => (open.length > 1 ? ` (page ${open.indexOf(page) + 1})` : '');
    const pages = open.filter((page) => this.#answering().includes(page));
    const sources = Promise.all(
      pages.map(async (page) => wantsSource && this.#ask(page, 'read the page source', () => limited(page.content()))),
    );
    if (wantsPicture) {
      // The outline is added once the source has been read without it.
      const undo = highlight && (await limited(sources.then(highlight)).catch(ignore));
      await Promise.all(pages.map((page) => this.#screenshot(page, scope, suffix(page))));
      if (undo) await limited(undo()).catch(ignore);
    }
    const texts = await sources;
    for (const page of open) {
      const html = texts[pages.indexOf(page)];
      const note = { role: 'source' } as const;
      if (html)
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
  }

  async #screenshot(page: Page, scope: Scope, suffix: string): Promise<void> {
    const base64 = await this.#ask(page, 'take a screenshot', () => picture(page, this.#settings.screenshot));
    const request = {
      name: `Screenshot${suffix}`,
      type: 'image/png',
      on: scope,
      note: { role: 'screenshot' },
    } as const;
    if (base64) addAttachment(scope.recorder, { base64 }, request);
  }

  /** A page that is navigating fails a call, so each gets a second try. */
  async #ask<T>(page: Page, what: string, work: () => Promise<T>): Promise<T | undefined> {
    try {
      return await work().catch((error: unknown) => (error instanceof CaptureTimeout ? Promise.reject(error) : work()));
    } catch (error) {
      const isNews = !this.hung.has(page) && this.#open().includes(page);
      if (error instanceof CaptureTimeout) this.hung.add(page);
      if (isNews)
        warn(
          `could not ${what} of ${this.owner.kind === 'test' ? `"${this.owner.title}"` : 'a hook'}: ${messageOf(error)}`,
        );
      return undefined;
    }
  }
}
