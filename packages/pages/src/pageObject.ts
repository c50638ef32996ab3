import type { Page } from 'puppeteer-core';
import { UsageError } from '@limelight/model';
import { currentFile } from './currentFile';
import { setDollar, withUnseenDollar } from './dollarProperty';
import { asStep } from './engine/perform';
import { PageControls } from './pageControls';
import { describe, humanized, pageOf, pathOf, setPath } from './path';

/** A page of the app. Its only members are `$`, `url` and `open`; the other names are yours. */
export class PageObject {
  /** The page's name in steps. By default it is made from the class's: `TasksPage` is "Tasks". */
  static displayName: string | undefined;

  /** Where `open` goes. A relative address resolves against `baseURL`. */
  declare url?: string;
  declare readonly $: PageControls;

  /** Uses the current test's page, whichever that is at each call, unless given one. */
  constructor(page?: Page) {
    const Class = this.constructor as typeof PageObject;
    const name = (): string =>
      (Object.hasOwn(Class, 'displayName') && Class.displayName) ||
      humanized(Class.name.replace(/(?<=.)Page(Object)?$/, ''));
    setPath(this, { kind: 'page', parent: undefined, page, name });
    setDollar(this, new PageControls(this));
  }

  /** Goes to the page's `url`, or to the one given. */
  async open(url: string | undefined = this.url): Promise<this> {
    const path = pathOf(this);
    await asStep(currentFile().recorder.wording.say('open', { element: describe(path) }), () => {
      if (typeof url !== 'string')
        throw new UsageError(
          `${this.constructor.name} has no address. Give it a string in "url", or pass one to open().`,
        );
      return pageOf(path).goto(url);
    });
    return this;
  }
}

withUnseenDollar(PageObject);
