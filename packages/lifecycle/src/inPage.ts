import type { Frame, JSHandle } from 'puppeteer-core';
import type { AnyFunction } from '@limelight/model';

/** Makes the text of a `*.page.ts` module into a function that Puppeteer's `evaluate` calls take. */
export function pageFunction<F extends AnyFunction>(source: string): F {
  return Object.assign(() => undefined, { toString: () => `(...args) => (${source})(...args)` }) as unknown as F;
}

/** For an error about an element: how to outline it for a screenshot. Resolves to the way to undo that. */
export const highlights = new WeakMap<object, () => Promise<() => Promise<unknown>>>();

/** A frame's JavaScript world that the page's scripts do not share. */
export interface World {
  evaluate(code: string | AnyFunction, ...args: unknown[]): Promise<unknown>;
  evaluateHandle(code: string): Promise<JSHandle>;
  transferHandle<T extends JSHandle>(handle: T): Promise<T>;
}

/** Puppeteer keeps one in every frame, in Chrome and in Firefox, but has no public name for it. */
export function isolatedWorld(frame: Frame): World {
  return (frame as unknown as { isolatedRealm(): World }).isolatedRealm();
}
