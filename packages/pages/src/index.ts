import type { Page } from 'puppeteer-core';
import type { Plugin } from '@limelight/lifecycle';
import { UsageError, type StepOptions } from '@limelight/model';
import { handlesOf } from './actions/handles';
import { by, type ByFunctions, type Selector } from './by';
import { PageElement, placeAt } from './element';
import { asStep, quietly } from './engine/perform';
import { ElementList, plainList, type ItemClass } from './list';
import { installMatchers } from './matchers';
import { PageObject } from './pageObject';
import { childPath, type Path } from './path';
import { setCurrentFile, currentFile } from './currentFile';
import { Widget } from './widget';

export type { Place } from './element';
export type { By, Selector } from './by';
export type { WaitOptions } from './options';
export type { ElementMatchers } from './matchers/types';
export type { ElementList, PageElement, PageObject, Widget };

/** Changes how automatic steps are written. */
export interface Steps {
  /** Changes the `steps` options for the rest of this test, or for the tests of this describe block. */
  configure(options: StepOptions): void;
  /** Runs `body` as one step, with no automatic steps under it. */
  fold<T>(title: string, body: () => T | Promise<T>): Promise<T>;
  /** Runs `body` with no automatic steps. */
  silence<T>(body: () => T): T;
}

/** The last argument is a name, or the page to look in. */
function topPath(kind: 'element' | 'list', selector: Selector, last: string | Page | undefined): Path {
  if (last === undefined || last === null || typeof last === 'string')
    return childPath(undefined, kind, selector, last ?? undefined);
  if (typeof last.mainFrame !== 'function')
    throw new UsageError(
      "after its selector, $ takes a name for the steps, or the page to look in, as in $('h1', otherPage).",
    );
  return { ...childPath(undefined, kind, selector), page: last };
}

/** An element of the current page, or of the one given, without a class. */
function $(selector: Selector, nameOrPage?: string | Page): PageElement {
  return new PageElement(placeAt(topPath('element', selector, nameOrPage)));
}

/** A list on the current page, or on the one given, without a class. */
function $$(selector: Selector, nameOrPage?: string | Page): ElementList;
function $$<Item>(selector: Selector, Item: ItemClass<Item>, nameOrPage?: string | Page): ElementList<Item>;
function $$(selector: Selector, second?: string | Page | ItemClass<unknown>, third?: string | Page): unknown {
  if (typeof second !== 'function') return plainList(topPath('list', selector, second));
  return new ElementList(placeAt(topPath('list', selector, third)), second);
}

/** What this package adds to the host object. */
export interface PagesHost {
  PageObject: typeof PageObject;
  Widget: typeof Widget;
  PageElement: typeof PageElement;
  $: typeof $;
  $$: typeof $$;
  by: ByFunctions;
  steps: Steps;
}

/** Adds page objects and their matchers to a test file. */
export const pagesPlugin: Plugin = (file) => {
  setCurrentFile(file);
  file.handlesOf = handlesOf;
  const steps: Steps = {
    configure: (options) => currentFile().recorder.wording.configure(options),
    fold: (title, body) => asStep(title, async () => body()),
    silence: quietly,
  };
  const host: PagesHost = { PageObject, Widget, PageElement, $, $$, by, steps };
  return {
    host,
    install: ({ expect }) => void (file.recorder.settings.browser && installMatchers(expect)),
    participant: { close: () => void setCurrentFile(undefined) },
  };
};
