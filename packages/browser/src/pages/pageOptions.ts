import { lineage, pageSettingsOf, signInLine, type Owner, type TestFileContext } from '@limelight/lifecycle';
import { fromRoot, type BrowserOptions, type PageSettings } from '@limelight/model';
import { warnOncePerRun, type PuppeteerConfig } from '@limelight/session';
import { fs } from '@limelight/system';
import { hasExtensions, needsDefaultContext } from '../launch/launchOptions';
import type { ContextCall, PageOptions } from './contextPages';

/** Says how the pages of each test and block of a file are to start. */
export class PageOptionsOfFile {
  readonly usesDefaultContext: boolean;
  readonly #calls = new WeakMap<Owner, ContextCall[]>();

  constructor(
    private readonly testFile: TestFileContext,
    private readonly options: BrowserOptions,
    private readonly compat: PuppeteerConfig | undefined,
  ) {
    this.usesDefaultContext = compat ? compat.browserContext !== 'incognito' : needsDefaultContext(options);
    if (
      !compat &&
      this.usesDefaultContext &&
      hasExtensions(options.launch ?? {}) &&
      testFile.recorder.settings.isolation === 'test'
    )
      this.#say(
        `extensions run only in the browser's default context, so tests share their cookies and storage. Set "isolation: 'file'" to silence this.`,
      );
  }

  /** Has a call made again on each page that the owner, or a test in it, gets from now on. */
  remember(owner: Owner, call: ContextCall): void {
    this.#calls.set(owner, [...(this.#calls.get(owner) ?? []), call]);
  }

  /** `given` is for a page of `newPage`, which is another user's. */
  of(owner: Owner, given?: PageSettings): PageOptions {
    const { launch, connect, ...configured } = this.options;
    const isPlain = !given && lineage(owner).every(({ browser }) => !browser);
    const { storageState, ...settings } = pageSettingsOf(owner, configured, given);
    return {
      defaultContext: this.usesDefaultContext && isPlain,
      runBeforeUnload: this.compat?.runBeforeUnloadOnClose,
      downloadBehavior: connect?.downloadBehavior ?? launch?.downloadBehavior,
      settings,
      storageState: storageState ? this.#signIn(storageState, storageState !== configured.storageState) : undefined,
      calls: given
        ? []
        : lineage(owner)
            .reverse()
            .flatMap((link) =>
              (this.#calls.get(link) ?? []).filter(
                ([method]) => !method.includes('Cookie') || signInLine(owner).includes(link),
              ),
            ),
    };
  }

  /** The config's file may be one that the first test is yet to write. A test's own must be there. */
  #signIn(given: string, isNeeded: boolean): PageOptions['storageState'] {
    const path = fromRoot(this.testFile.recorder.settings.rootDir, given);
    const changed = fs.statSync(path, { throwIfNoEntry: false })?.mtimeMs;
    if (changed !== undefined || isNeeded) return { path, changed: changed ?? 0 };
    return void this.#say(`${path} does not exist yet, so pages start signed out. saveStorageState() writes it.`);
  }

  #say(message: string): void {
    warnOncePerRun(this.testFile.session, message);
  }
}
