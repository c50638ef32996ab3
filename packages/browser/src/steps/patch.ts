import type { AnyFunction } from '@limelight/model';

/** Calls the original method: with the caller's arguments, or with those given. */
export type Original = (...args: unknown[]) => unknown;

/** Replaces a method on the class of `sample`, for all of its instances. One that this version lacks is passed over. */
export function patch(
  sample: object,
  name: string,
  wrapper: (call: Original, self: object, args: unknown[]) => unknown,
): void {
  patchOn(Object.getPrototypeOf(sample) as object, name, wrapper);
}

export function patchOn(prototype: object, name: string, wrapper: Parameters<typeof patch>[2]): void {
  const original = Reflect.get(prototype, name) as AnyFunction | undefined;
  if (typeof original !== 'function') return;
  const value = new Proxy(original, {
    apply: (target, self: object, args: unknown[]) =>
      wrapper((...given) => Reflect.apply(target, self, given.length > 0 ? given : args), self, args),
  });
  Object.defineProperty(prototype, name, { value, writable: true, configurable: true });
}
