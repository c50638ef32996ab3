import { AsyncLocalStorage } from 'node:async_hooks';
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
  type Work,
} from '@limelight/lifecycle';
import { UsageError, type BrowserOptions, type PageSettings } from '@limelight/model';
import type { PuppeteerConfig } from '@limelight/session';
import { orWarn } from '@limelight/system';
import { WorkerBrowser } from '../launch/workerBrowser';
import { whenReady } from '../steps/autoSteps';
import { instrument, setDriver, type Driver } from '../steps/instrument';
import { callOn, closeQuietly, type ContextCall, type ContextPages } from './contextPages';
import { Endings, sharersOf } from './ownership';
import { failOnPageErrors } from './pageErrors';
import { PageOptionsOfFile } from './pageOptions';
import { PageUse } from './pageUse';
import { whyLost } from './recovery';
import { SparePages } from './sparePages';
import type { UsedPages } from './usedPages';

/** Set in the code of a user's own environment, which runs in no test or hook. */
const inEnvironment = new AsyncLocalStorage<true>();

/** The pages of one test file: who owns which, and who is using them. */
export class FileBrowser implements Participant, PageAccess, Driver {
  readonly workerBrowser: WorkerBrowser;
  readonly #spares: SparePages;
  readonly #pageOptions: PageOptionsOfFile;
  readonly #endings = new Endings();
  readonly #groups = new Map<Owner, ContextPages>();
  /** What `page` is for an owner: its group's first page, or one that was assigned. */
  readonly #current = new WeakMap<Owner, Page>();
  /** Pages that an owner opened or drove, beyond its first. */
  readonly #extra = new WeakMap<Owner, Set<Page>>();
  readonly #use: PageUse;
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
    options: BrowserOptions,
    /** The global `puppeteerConfig`, where the project has a jest-puppeteer config. A test may change it. */
    private readonly compat: PuppeteerConfig | undefined,
    onFirstUse: (owner: Owner, pages: UsedPages) => void,
  ) {
    this.#failsOnPageError = Boolean(compat?.exitOnPageError);
    const launch = compat ? { defaultViewport: { width: 800, height: 600 }, ...options.launch } : options.launch;
    this.workerBrowser = WorkerBrowser.acquire({ ...options, launch }, testFile.recorder.settings.rootDir);
    this.#pageOptions = new PageOptionsOfFile(testFile, options, compat);
    this.#spares = new SparePages(testFile, this.workerBrowser, () => this.#pageOptions.of(root));
    this.#use = new PageUse(onFirstUse, (popup, owner) => {
      this.#groups.get(this.#holder(owner) ?? owner)?.pages.add(popup);
      this.drives(popup, owner);
    });
  }

  /** Readies a page for set-up files and the top of the test file. */
  async start(): Promise<void> {
    setDriver(this);
    await this.#ensureSpares(this.root);
  }

  /** For a fixture outside any test file, which gets a browser only if it needs one. */
  async startFor(owner: Owner, needsPage: boolean): Promise<void> {
    setDriver(this);
    this.#use.begin(owner);
    if (needsPage) await this.#ensureSpares();
  }

  /** Runs code of a user's own environment. There, `page` is that of the one test that is running, or else the file's. */
  asEnvironment<T>(body: () => T): T {
    return inEnvironment.run(true, body);
  }

  /** Makes sure that such code finds a page. */
  readyForEnvironment(): Promise<void> | undefined {
    const owner = this.#ownerForEnvironment();
    return this.#holder(owner) ? undefined : this.#ensureSpares(owner);
  }

  ownContext(owner: Owner): BrowserContext | undefined {
    return this.#pageOptions.usesDefaultContext ? undefined : this.#pageOf(owner)?.browserContext();
  }

  async share(owner: Owner, call: ContextCall, undo?: () => Promise<unknown>): Promise<void> {
    if (this.#pageOptions.usesDefaultContext) return;
    this.#pageOptions.remember(owner, call);
    if (undo) this.#endings.add(owner, undo);
    const context = this.ownContext(owner);
    await (context ? callOn(context, call) : this.workerBrowser.browser && this.#ensureSpares(owner));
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

  async newPage(settings: PageSettings): Promise<Page> {
    const owner = this.#owner();
    const group = await inScope(undefined, () => this.#spares.create(this.#pageOptions.of(owner, settings)));
    this.#touched(group.page);
    this.#endings.add(owner, () => group.close());
    this.drives(group.page, owner);
    await whenReady(group.page);
    return group.page;
  }

  pagesOf(owner: Owner): Page[] {
    return this.#use.openPagesOf(owner);
  }

  onUse(listener: (page: Page, owner: Owner) => Work): void {
    this.#use.listeners.push(listener);
  }

  /** Gives the running code a fresh page in place of the one it has. */
  async resetPage(): Promise<void> {
    const owner = this.#owner();
    const holder = this.#holder(owner) ?? this.#claimant(owner);
    this.#failsOnPageError = Boolean(this.compat?.exitOnPageError);
    await this.#release(holder);
    await this.#ensureSpares(owner);
    this.#claim(holder, owner);
  }

  drives(page: Page, owner = storedScope()?.owner): void {
    if (!owner?.open) return;
    this.#extra.set(owner, (this.#extra.get(owner) ?? new Set<Page>()).add(page));
    this.#use.add(owner, page);
  }

  async opened(page: Page, owner: Owner): Promise<void> {
    this.onClose(() => page.isClosed() || page.close());
    this.drives(page, owner);
    const groups = [...this.#groups.values()];
    const own = groups.find(({ context }) => context === page.browserContext());
    await (own ?? groups[0] ?? this.workerBrowser.spares[0])?.dress(page);
    await whenReady(page);
  }

  onClose(undo: () => unknown): void {
    this.#leftovers.push(undo);
  }

  prepare(owner: Owner): Promise<void> | undefined {
    if (this.#use.begin(owner)) {
      const holder = this.#holder(owner);
      if (
        holder &&
        this.#groups.get(holder)?.isUsable === false &&
        this.#current.get(holder) === this.#groups.get(holder)?.page
      ) {
        return this.#replace(holder, owner);
      }
      if (holder) this.#lend(owner);
    }
    return this.#ensureSpares();
  }

  ended({ owner }: Scope): Promise<void> | undefined {
    this.#use.end(owner);
    if (owner.kind !== 'test') return undefined;
    void this.#release(owner);
    return this.#endings.run(owner);
  }

  blockEnded(block: Block): Promise<void> | undefined {
    if (block !== this.root) void this.#release(block);
    return this.#endings.run(block);
  }

  async close(): Promise<void> {
    setDriver(undefined);
    for (const owner of this.#use.owners) this.#use.end(owner);
    const undone = this.#leftovers.map((undo) => closeQuietly(() => Promise.resolve(undo())));
    await Promise.all([
      ...undone,
      this.#endings.run(),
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
    if (inEnvironment.getStore()) return this.#ownerForEnvironment();
    if (recorder.declaring !== undefined || !this.testFile.jest) return this.root;
    throw new UsageError('"page" was used outside any test or hook. Wrap the callback in allure.bind().');
  }

  #ownerForEnvironment(): Owner {
    const { owners } = this.#use;
    return owners.length === 1 ? owners[0]! : this.root;
  }

  /** The nearest owner that has a page. */
  #holder(owner: Owner): Owner | undefined {
    return sharersOf(owner).find((candidate) => this.#current.has(candidate));
  }

  #pageOf(owner: Owner): Page | undefined {
    const holder = this.#holder(owner);
    return holder && this.#current.get(holder);
  }

  #claimant(owner: Owner): Owner {
    return this.testFile.recorder.settings.isolation === 'file' ? sharersOf(owner).at(-1)! : owner;
  }

  /** A spare for each running test or hook that has no page, and for `also`. */
  #ensureSpares(also?: Owner): Promise<void> | undefined {
    const owners = this.#use.owners.filter((owner) => !this.#holder(owner));
    const wanted = also && !owners.includes(also) ? [...owners, also] : owners;
    return this.#spares.ensure(wanted.map((owner) => this.#pageOptions.of(owner)));
  }

  #claim(holder: Owner, user: Owner): ContextPages {
    const group = this.#spares.take(this.#pageOptions.of(user));
    this.#touched(group.page);
    this.#adopt(group, holder, user);
    return group;
  }

  #adopt(group: ContextPages, holder: Owner, user: Owner): void {
    this.#groups.set(holder, group);
    this.#current.set(holder, group.page);
    if (this.#failsOnPageError) this.#failOnErrors(group.page, holder);
    if (holder === user) this.#use.add(user, group.page);
    else this.#lend(user);
  }

  #failOnErrors(page: Page, holder: Owner): void {
    const isUser = (owner: Owner): owner is Attempt => owner.kind === 'test' && sharersOf(owner).includes(holder);
    const stop = failOnPageErrors(page, () => this.#use.owners.find(isUser));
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
    await this.#ensureSpares(user);
    if (this.#spares.failure === undefined) this.#claim(holder, user);
  }

  #lend(owner: Owner): void {
    const others = lineage(owner.parent).flatMap((block) => [...(this.#extra.get(block) ?? [])]);
    for (const page of [...others, this.#pageOf(owner)])
      if (typeof page?.mainFrame === 'function') this.#use.add(owner, page);
    if (owner.kind !== 'test') return;
    const holder = this.#holder(owner)!;
    const parameters = [{ name: 'browser page', value: 'shared', excluded: true }];
    const replacement = this.#replacements.get(holder);
    if (replacement) parameters.push({ name: 'page replaced', value: replacement, excluded: true });
    this.#replacements.delete(holder);
    this.testFile.recorder.emit({ type: 'meta', on: owner.id, meta: { parameters } });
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
