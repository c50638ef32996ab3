import type { Cookie, CookieParam, Dialog, Page } from 'puppeteer-core';
import { listed, matches, type TextMatch } from '@limelight/dom';
import type { Phrase } from '@limelight/lifecycle';
import { UsageError } from '@limelight/model';
import { ignore } from '@limelight/system';
import { NotYet, unlessChanging } from './engine/dom';
import { asStep, perform } from './engine/perform';
import { Factories } from './factories';
import type { WaitOptions } from './options';
import { pathOf, shownMatch, type Path } from './path';
import { currentFile } from './currentFile';

/** The page's local or session storage. */
export interface WebStorage {
  get(name: string): Promise<string | null>;
  set(name: string, value: string): Promise<void>;
  clear(): Promise<void>;
}

const say = (phrase: Phrase, values?: Record<string, unknown>): string =>
  currentFile().recorder.wording.say(phrase, values);

/** `this.$` of a page object: the factories, and what is done to the page as a whole. */
export class PageControls extends Factories {
  readonly #path: Path;

  constructor(owner: object) {
    super(owner);
    this.#path = pathOf(owner);
  }

  async reload(): Promise<void> {
    await asStep(say('reload'), () => this.page.reload());
  }

  async back(): Promise<void> {
    await asStep(say('back'), () => this.page.goBack());
  }

  async forward(): Promise<void> {
    await asStep(say('forward'), () => this.page.goForward());
  }

  resize(width: number, height: number): Promise<void> {
    return asStep(say('resize', { width, height }), () =>
      this.page.setViewport({ ...this.page.viewport(), width, height }),
    );
  }

  /** Opens a tab in the same browser context, and makes it the current page. */
  openTab(url?: string): Promise<Page> {
    return asStep(say('openTab', { url: url && shownMatch(url) }), async () => {
      const tab = await this.page.browserContext().newPage();
      if (url) await tab.goto(url);
      return this.#switchTo(tab);
    });
  }

  /** Waits for a tab, by its index or by a part of its title or address, and makes it the current page. */
  switchTab(tab: number | TextMatch, options?: WaitOptions): Promise<Page> {
    const attempt = async (): Promise<Page> => {
      const tabs = await this.page.browserContext().pages();
      const names = await Promise.all(
        tabs.map(async (page) => [await unlessChanging(page.mainFrame(), page.title()), page.url()]),
      );
      const found =
        typeof tab === 'number'
          ? tabs.at(tab)
          : tabs.findLast((_, index) => names[index]!.some((name) => matches(name, tab, { partly: true })));
      if (!found) throw new NotYet(`the tabs ${listed(names.map((name) => name.join(' ').trim()))}`);
      return this.#switchTo(found);
    };
    return perform({
      options,
      path: this.#path,
      title: say('switchTab', { tab: shownMatch(tab) }),
      expected: `a tab ${shownMatch(tab)}`,
      attempt,
    });
  }

  /** Closes the current tab, and goes on in the last of those that are left. */
  closeTab(): Promise<void> {
    return asStep(say('closeTab'), async () => {
      const { page } = this;
      const rest = (await page.browserContext().pages()).filter((tab) => tab !== page);
      await page.close();
      if (rest.length > 0) await this.#switchTo(rest.at(-1)!);
    });
  }

  /** Runs `trigger`, accepts the alert, confirm or prompt that it opens, and resolves to the dialog's message. */
  acceptDialog(trigger: () => Promise<unknown>, promptText?: string, options?: WaitOptions): Promise<string> {
    return this.#answer('acceptDialog', trigger, (dialog) => dialog.accept(promptText), options);
  }

  dismissDialog(trigger: () => Promise<unknown>, options?: WaitOptions): Promise<string> {
    return this.#answer('dismissDialog', trigger, (dialog) => dialog.dismiss(), options);
  }

  /** The cookies of the page's browser context. */
  cookies(): Promise<Cookie[]> {
    return this.page.browserContext().cookies();
  }

  /** Sets a cookie for the open page, or for `baseURL` before one is open. Its value is in no step. */
  setCookie(name: string, value: string, options: Omit<CookieParam, 'name' | 'value'> = {}): Promise<void> {
    if (typeof name !== 'string' || typeof value !== 'string')
      return Promise.reject(
        new UsageError("setCookie takes two strings and then options, as in setCookie('id', '7')."),
      );
    return asStep(say('setCookie', { name: shownMatch(name) }), () => {
      const url = /^https?:/.test(this.page.url()) ? this.page.url() : currentFile().recorder.settings.baseURL;
      return this.page.setCookie({ name, value, path: '/', ...(!options.domain && { url }), ...options });
    });
  }

  clearCookies(): Promise<void> {
    return asStep(say('clearCookies'), async () => this.page.browserContext().deleteCookie(...(await this.cookies())));
  }

  get localStorage(): WebStorage {
    return this.#storage('localStorage');
  }

  get sessionStorage(): WebStorage {
    return this.#storage('sessionStorage');
  }

  #storage(storage: string): WebStorage {
    const call = (method: string, ...args: string[]): Promise<never> =>
      this.page.evaluate(`${storage}.${method}(...${JSON.stringify(args)})`) as Promise<never>;
    return {
      get: (name) => call('getItem', name),
      set: (name, value) =>
        asStep(say('setStorage', { name: shownMatch(name), storage }), () => call('setItem', name, value)),
      clear: () => asStep(say('clearStorage', { storage }), () => call('clear')),
    };
  }

  async #switchTo(tab: Page): Promise<Page> {
    await tab.bringToFront();
    if (this.#path.page) this.#path.page = tab;
    else currentFile().pages.usePage(tab);
    return tab;
  }

  async #answer(
    phrase: Phrase,
    trigger: () => Promise<unknown>,
    answer: (dialog: Dialog) => Promise<void>,
    options?: WaitOptions,
  ): Promise<string> {
    if (typeof trigger !== 'function')
      throw new UsageError(`${phrase} takes a function that opens the dialog: ${phrase}(() => button.click()).`);
    const { page } = this;
    let answered: Promise<string> | undefined;
    const onDialog = (dialog: Dialog): void =>
      void (answered ??= answer(dialog).then(() => dialog.message())).catch(ignore);
    page.on('dialog', onDialog);
    try {
      await trigger();
      const attempt = (): Promise<string> => answered ?? Promise.reject(new NotYet('no dialog'));
      return await perform({
        options,
        path: this.#path,
        title: say(phrase),
        expected: 'an alert, confirm or prompt',
        attempt,
      });
    } finally {
      page.off('dialog', onDialog);
    }
  }
}
