import type { Browser, BrowserContext, Page } from 'puppeteer-core';
import {
  inScope,
  lineage,
  storedScope,
  type Attempt,
  type Block,
  type Owner,
  type PageAccess,
  type Participant,
  type Scope,
  type TestFileContext,
} from '@limelight/lifecycle';
import { UsageError, type BrowserOptions } from '@limelight/model';
import type { PuppeteerConfig } from '@limelight/session';
import { orWarn } from '@limelight/system';
import { WorkerBrowser } from '../launch/workerBrowser';
import { noteDevices } from '../steps/autoSteps';
import { instrument, setDriver, type Driver } from '../steps/instrument';
import { closeQuietly, deviceNamed, type ContextPages } from './contextPages';
import { failOnPageErrors } from './pageErrors';
import { whyLost } from './recovery';
import { SparePages } from './sparePages';
import { UsedPages } from './usedPages';

/** The pages of one test file: who owns which, and who is using them. */
export class FileBrowser implements Participant, PageAccess, Driver {
  readonly workerBrowser: WorkerBrowser;
  readonly #spares: SparePages;
  readonly #groups = new Map<Owner, ContextPages>();
  /** What `page` is for an owner: its group's first page, or one that was assigned. */
  readonly #current = new WeakMap<Owner, Page>();
  /** Pages that an owner opened or drove, beyond its first. */
  readonly #extra = new WeakMap<Owner, Set<Page>>();
  /** The attempts, and the blocks with a hook, that are running. */
  readonly #running = new Map<Owner, UsedPages | undefined>();
  /** Undoes what the file did to the browser, which outlives it. */
  readonly #leftovers: (() => unknown)[] = [];
  readonly #closing = new Set<Promise<void>>();
  /** What the next test on a shared page must be told of its replacement. */
  readonly #replacements = new WeakMap<Owner, string>();
  #versionNoted = false;
  #failsOnPageError: boolean;

  constructor(
    readonly testFile: TestFileContext,
    private readonly root: Block,
    private readonly options: BrowserOptions,
    /** The global `puppeteerConfig`, where the project has a jest-puppeteer config. A test may change it. */
    private readonly compat: PuppeteerConfig | undefined,
    /** Hears that a test or hook is about to use its first page. */
    private readonly onFirstUse: (owner: Owner, pages: UsedPages) => void,
  ) {
    this.#failsOnPageError = Boolean(compat?.exitOnPageError);
    const launch = compat ? { defaultViewport: { width: 800, height: 600 }, ...options.launch } : options.launch;
    this.workerBrowser = WorkerBrowser.acquire({ ...options, launch }, testFile.recorder.settings.rootDir);
    const defaultContext = compat && compat.browserContext !== 'incognito';
    this.#spares = new SparePages(testFile, this.workerBrowser, {
      defaultContext,
      runBeforeUnload: compat?.runBeforeUnloadOnClose,
    });
  }

  /** Readies a page for set-up files and the top of the test file. */
  async start(): Promise<void> {
    setDriver(this);
    await this.#spares.ensure(1);
  }

  browser(): Browser {
    const { browser, spares } = this.workerBrowser;
    if (!browser)
      throw this.#spares.failure ?? new UsageError('the browser has closed or crashed. The next test gets a new one.');
    if (spares[0]) this.#touched(spares[0].page);
    return browser;
  }

  context(): BrowserContext {
    return this.page().browserContext();
  }

  page(): Page {
    const owner = this.#owner();
    const page = this.#pageOf(owner);
    if (page) return page;
    if (!owner.open || this.testFile.recorder.isAbandoned)
      throw new UsageError('"page" was used after its test had ended. Is an await missing?');
    return this.#claim(this.#claimant(owner), owner).page;
  }

  ownedPage(): Page | undefined {
    const owner = this.testFile.recorder.current()?.owner;
    return owner && this.#pageOf(owner);
  }

  usePage(page: Page): void {
    const owner = this.#owner();
    this.#current.set(this.#claimant(owner), page);
    if (typeof (page as Partial<Page> | undefined)?.mainFrame === 'function') this.drives(page, owner);
  }

  /** Gives the running code a fresh page in place of the one it has. */
  async resetPage(): Promise<void> {
    const owner = this.#owner();
    const holder = this.#holder(owner) ?? this.#claimant(owner);
    this.#failsOnPageError = Boolean(this.compat?.exitOnPageError);
    await this.#release(holder);
    await this.#spares.ensure(this.#wanted() || 1);
    this.#claim(holder, owner);
  }

  drives(page: Page, owner = storedScope()?.owner): void {
    if (!owner?.open) return;
    this.#extra.set(owner, (this.#extra.get(owner) ?? new Set<Page>()).add(page));
    this.#usedBy(owner)?.add(page);
  }

  async opened(page: Page, owner: Owner): Promise<void> {
    this.onClose(() => page.isClosed() || page.close());
    this.drives(page, owner);
    if (this.options.device) await page.emulate(deviceNamed(this.workerBrowser.puppeteer!, this.options.device));
  }

  onClose(undo: () => unknown): void {
    this.#leftovers.push(undo);
  }

  prepare(owner: Owner): Promise<void> | undefined {
    if (!this.#running.has(owner)) {
      this.#running.set(owner, undefined);
      const holder = this.#holder(owner);
      if (
        holder &&
        this.#groups.get(holder)?.isUsable === false &&
        this.#current.get(holder) === this.#groups.get(holder)?.page
      ) {
        return this.#replace(holder, owner);
      }
      if (holder) this.#share(owner);
    }
    const wanted = this.#wanted();
    return wanted > 0 ? this.#spares.ensure(wanted) : undefined;
  }

  ended({ owner }: Scope): undefined {
    this.#running.get(owner)?.release();
    this.#running.delete(owner);
    if (owner.kind === 'test') void this.#release(owner);
  }

  blockEnded(block: Block): undefined {
    if (block !== this.root) void this.#release(block);
  }

  async close(): Promise<void> {
    setDriver(undefined);
    for (const pages of this.#running.values()) pages?.release();
    const undone = this.#leftovers.map((undo) => closeQuietly(() => Promise.resolve(undo())));
    await Promise.all([
      ...undone,
      ...[...this.#groups.keys()].map((owner) => this.#release(owner)),
      ...this.#closing,
      this.#spares.settle(),
    ]);
    await this.workerBrowser.release();
  }

  #owner(): Owner {
    const { recorder } = this.testFile;
    const stored = storedScope();
    const owner = recorder.current()?.owner ?? (stored?.recorder === recorder ? stored.owner : undefined);
    if (owner) return owner;
    if (recorder.declaring !== undefined) return this.root;
    throw new UsageError('"page" was used outside any test or hook. Wrap the callback in allure.bind().');
  }

  /** The nearest owner that has a page. */
  #holder(owner: Owner): Owner | undefined {
    return (owner.kind === 'test' && owner.concurrent ? [owner] : lineage(owner)).find((candidate) =>
      this.#current.has(candidate),
    );
  }

  #pageOf(owner: Owner): Page | undefined {
    const holder = this.#holder(owner);
    return holder && this.#current.get(holder);
  }

  #claimant(owner: Owner): Owner {
    const isConcurrent = owner.kind === 'test' && owner.concurrent;
    return this.testFile.recorder.settings.isolation === 'file' && !isConcurrent ? this.root : owner;
  }

  #wanted(): number {
    return [...this.#running.keys()].filter((owner) => !this.#holder(owner)).length;
  }

  #claim(holder: Owner, user: Owner): ContextPages {
    const group = this.#spares.take();
    this.#touched(group.page);
    this.#adopt(group, holder, user);
    return group;
  }

  #adopt(group: ContextPages, holder: Owner, user: Owner): void {
    this.#groups.set(holder, group);
    this.#current.set(holder, group.page);
    if (this.#failsOnPageError) this.#failOnErrors(group.page, holder);
    if (holder === user) this.#usedBy(user)?.add(group.page);
    else this.#share(user);
  }

  #failOnErrors(page: Page, holder: Owner): void {
    const isUser = (owner: Owner): owner is Attempt =>
      owner.kind === 'test' && (owner === holder || (!owner.concurrent && lineage(owner).includes(holder)));
    const stop = failOnPageErrors(page, () => [...this.#running.keys()].find(isUser));
    this.#groups.get(holder)?.beforeClose.push(stop);
  }

  /** A shared page that crashed or was closed would fail every later test for a reason that is not theirs. */
  async #replace(holder: Owner, user: Owner): Promise<void> {
    const group = this.#groups.get(holder)!;
    const why = whyLost(group.page);
    this.#failsOnPageError &&= group.page.listenerCount('pageerror') > 0;
    const isRenewed = await inScope(undefined, () => group.renew()).then(
      () => true,
      () => false,
    );
    const context = isRenewed ? 'the same browser context' : 'a new browser context, without its cookies';
    this.#replacements.set(holder, `${why}; this is a blank one in ${context}`);
    if (isRenewed) return this.#adopt(group, holder, user);
    void this.#release(holder);
    this.#current.delete(holder);
    await this.#spares.ensure(this.#wanted() || 1);
    if (this.#spares.failure === undefined) this.#claim(holder, user);
  }

  #share(owner: Owner): void {
    const others = lineage(owner.parent).flatMap((block) => [...(this.#extra.get(block) ?? [])]);
    for (const page of [...others, this.#pageOf(owner)])
      if (typeof page?.mainFrame === 'function') this.#usedBy(owner)?.add(page);
    if (owner.kind !== 'test') return;
    const holder = this.#holder(owner)!;
    const parameters = [{ name: 'browser page', value: 'shared', excluded: true }];
    const replacement = this.#replacements.get(holder);
    if (replacement) parameters.push({ name: 'page replaced', value: replacement, excluded: true });
    this.#replacements.delete(holder);
    this.testFile.recorder.emit({ type: 'meta', on: owner.id, meta: { parameters } });
  }

  #usedBy(owner: Owner): UsedPages | undefined {
    if (this.#running.get(owner) || !this.#running.has(owner)) return this.#running.get(owner);
    const pages = new UsedPages();
    const watch = (page: Page): void => {
      noteDevices(page);
      pages.on(page, 'popup', (popup) => popup && this.#popup(popup, owner));
    };
    pages.listeners.push({ watch });
    this.#running.set(owner, pages);
    this.onFirstUse(owner, pages);
    return pages;
  }

  #popup(page: Page, owner: Owner): void {
    this.#groups.get(this.#holder(owner) ?? owner)?.pages.add(page);
    this.drives(page, owner);
  }

  #touched(page: Page): void {
    orWarn('record the calls of this version of Puppeteer', () => instrument(this.workerBrowser.puppeteer!, page));
    if (this.#versionNoted || !this.workerBrowser.version) return;
    this.#versionNoted = true;
    this.testFile.recorder.emit({ type: 'environment', values: { Browser: this.workerBrowser.version } });
  }

  /** Closes an owner's pages, without anyone having to wait. */
  #release(owner: Owner): Promise<void> {
    const group = this.#groups.get(owner);
    this.#groups.delete(owner);
    if (!group) return Promise.resolve();
    const closing = inScope(undefined, () => group.close()).finally(() => this.#closing.delete(closing));
    this.#closing.add(closing);
    return closing;
  }
}
