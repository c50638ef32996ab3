import type { Browser } from 'puppeteer-core';
import { inScope } from '@limelight/lifecycle';
import type { BrowserOptions } from '@limelight/model';
import { publishedSession } from '@limelight/session';
import { ignore, mainPid, withinTime } from '@limelight/system';
import type { ContextPages } from '../pages/contextPages';
import { attachInTurns } from './attachInTurns';
import { openBrowser, type Opened } from './launch';
import { profileOf } from './launchOptions';
import { loadPuppeteer, type Puppeteer } from './puppeteer';

const CLOSE_MS = 15_000;

/** The browser of this worker, kept from one test file to the next. */
export class WorkerBrowser {
  static #current: WorkerBrowser | undefined;
  /** Pages that no test has touched. */
  spares: ContextPages[] = [];
  puppeteer: Puppeteer | undefined;
  version: string | undefined;
  #opened: Opened | undefined;
  #opening: Promise<Browser> | undefined;

  private constructor(
    private readonly key: string,
    private readonly options: BrowserOptions,
    private readonly rootDir: string,
  ) {}

  /** The one for these options. A project that launches differently replaces the browser. */
  static acquire(options: BrowserOptions, rootDir: string): WorkerBrowser {
    const key = JSON.stringify([options.launch, options.connect]);
    if (!WorkerBrowser.#current) process.once('exit', () => WorkerBrowser.#exit());
    if (WorkerBrowser.#current?.key !== key) {
      WorkerBrowser.#current?.destroy();
      WorkerBrowser.#current = new WorkerBrowser(key, options, rootDir);
    }
    WorkerBrowser.#current.#hold('ref');
    return WorkerBrowser.#current;
  }

  /** Jest gives a worker half a second to exit, so its profile is left to the main process where that is ours too. */
  static #exit(): void {
    const isSweptUp = mainPid() !== process.pid && publishedSession() !== undefined;
    if (WorkerBrowser.#current) WorkerBrowser.#current.#opened?.destroy({ keepProfile: isSweptUp });
  }

  /** The browser, unless it has died or was never opened. */
  get browser(): Browser | undefined {
    return this.#opened?.browser.connected ? this.#opened.browser : undefined;
  }

  /** Where the browser is not what the options asked for. */
  get notes(): string[] {
    return this.#opened?.notes ?? [];
  }

  /** The browser, opened anew if need be. Outside any scope: Puppeteer runs its callbacks in the launch's context. */
  async open(): Promise<Browser> {
    return (
      this.browser ??
      (this.#opening ??= inScope(undefined, () => this.#open()).finally(() => (this.#opening = undefined)))
    );
  }

  /** Lets the process end while the browser waits for the next file. A socket cannot be let go of, so it is closed. */
  async release(): Promise<void> {
    await this.#opening?.catch(ignore);
    const { browser, options } = this;
    // A browser writes its profile out only when it is closed in order, which cannot be done as the process exits.
    if (!options.connect && profileOf(options.launch ?? {}) !== undefined)
      await withinTime(CLOSE_MS, browser?.close()).catch(ignore);
    else if (browser && this.#opened?.canIdle) return this.#hold('unref');
    if (this.options.connect) await Promise.all(this.spares.map((group) => group.close()));
    this.destroy();
  }

  destroy(): void {
    this.#opened?.destroy();
    this.#opened = undefined;
    this.spares = [];
  }

  async #open(): Promise<Browser> {
    this.destroy();
    this.puppeteer ??= await loadPuppeteer(this.rootDir);
    this.#opened = await openBrowser(this.puppeteer, this.options, this.rootDir);
    const { browser } = this.#opened;
    attachInTurns(browser);
    this.version = await browser.version();
    return browser;
  }

  #hold(method: 'ref' | 'unref'): void {
    const child = this.#opened?.browser.process();
    for (const handle of child ? [child, ...child.stdio] : [])
      (handle as Partial<Record<typeof method, () => void>> | null)?.[method]?.();
  }
}
