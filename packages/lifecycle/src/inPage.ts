import type { AnyFunction } from '@limelight/model';

/** Makes the text of a `*.page.ts` module into a function that Puppeteer's `evaluate` calls take. */
export function pageFunction<F extends AnyFunction>(source: string): F {
  return Object.assign(() => undefined, { toString: () => `(...args) => (${source})(...args)` }) as unknown as F;
}

/** For an error about an element: how to outline it for a screenshot. Resolves to the way to undo that. */
export const highlights = new WeakMap<object, () => Promise<() => Promise<unknown>>>();
