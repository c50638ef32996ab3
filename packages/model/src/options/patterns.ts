import { types } from 'node:util';
import { escapeRegExp } from '../text/text';

/** A RegExp in the form that survives the trip to a worker. */
export interface PortableRegExp {
  source: string;
  flags: string;
}

export type Pattern = string | PortableRegExp;

export const MASK = '******';

/** Tests names against patterns: a string matches anywhere in the name, in any case. */
export function nameMatcher(patterns: readonly Pattern[]): (name: string) => boolean {
  const expressions = patterns.map((pattern) =>
    typeof pattern === 'string'
      ? new RegExp(escapeRegExp(pattern), 'i')
      : new RegExp(pattern.source, pattern.flags.replace(/[gy]/g, '')),
  );
  return (name) => expressions.some((expression) => expression.test(name));
}

/**
 * Readies options, in place, for the trip to Jest's workers. RegExps become source and flags. Functions stay, for the
 * main process, but become non-enumerable: an enumerable one hangs Jest under `workerThreads`.
 */
export function makePortable(value: unknown, seen = new Set<unknown>()): void {
  if (typeof value !== 'object' || value === null || seen.has(value) || Object.isFrozen(value)) return;
  seen.add(value);
  for (const [key, item] of Object.entries(value)) {
    if (typeof item === 'function') Object.defineProperty(value, key, { enumerable: false });
    else if (types.isRegExp(item)) Reflect.set(value, key, { source: item.source, flags: item.flags });
    else makePortable(item, seen);
  }
}

/** Merges objects like a spread, but keeps the functions that `makePortable` hid. */
export function mergePortable<T extends object>(...sources: (Partial<T> | undefined)[]): T {
  const merged = {};
  for (const source of sources) {
    for (const [key, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(source ?? {}))) {
      if (descriptor.value === undefined) continue;
      Object.defineProperty(merged, key, { ...descriptor, configurable: true, writable: true });
    }
  }
  return merged as T;
}
