import type { Page } from 'puppeteer-core';
import type { Owner, Scope, TestFileContext, Work } from '@limelight/lifecycle';
import { WorkerBrowser } from '../launch/workerBrowser';
import { UsedPages } from '../pages/usedPages';
import type { Tracer } from '../trace/tracer';
import { Captures } from './captures';

/** A moment at which the state of the pages is wanted: a failure, or else the end of a test. */
export interface Moment {
  scope: Scope;
  failed: boolean;
  /** What the test or hook failed with, if that is known. */
  error?: unknown;
  /** The failure has ended its test or hook. A soft one has not. */
  isFinal: boolean;
}

/** What a collector works with: one attempt, or one `beforeAll` or `afterAll` hook, and its pages. */
export interface Subject {
  testFile: TestFileContext;
  workerBrowser: WorkerBrowser;
  owner: Owner;
  pages: UsedPages;
  captures: Captures;
  tracer: Tracer;
}

/** One kind of evidence. A collector only observes: nothing that it does may change a test. */
export interface Collector {
  /** A page is used for the first time. Listen through `pages.on`. */
  watch?(page: Page): void;
  /** This page is now the one that is being driven. */
  follow?(page: Page): void;
  stepPassed?(scope: Scope): Work;
  /** Comes before any `capture`, which may draw on the page. */
  read?(moment: Moment): Promise<void>;
  capture?(moment: Moment): Work | void;
  /** Attaches, or throws away, what was gathered. */
  end?(scope: Scope, failed: boolean): Work | void;
  /** The file is ending before its test has. */
  abort?(): void;
}

/** Gives nothing where its evidence is switched off. */
export type CollectorFactory = (subject: Subject) => Collector | undefined;

export function isOff(mode: string, owner: Owner): boolean {
  return mode === 'off' || (mode === 'on-retry' && (owner.kind === 'block' || owner.retry === 0));
}
