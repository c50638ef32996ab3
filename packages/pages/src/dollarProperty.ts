const dollars = new WeakMap<object, unknown>();

/**
 * Gives instances a `$` that can be read, but that the `in` operator does not see. expect-puppeteer takes any object
 * with a `$` in it for one of Puppeteer's, and then refuses it.
 */
export function withUnseenDollar(Class: { prototype: object }): void {
  const get = (target: object, key: string | symbol, receiver: object): unknown =>
    key === '$' ? dollars.get(receiver) : Reflect.get(target, key, receiver);
  Object.setPrototypeOf(Class.prototype, new Proxy({}, { get }));
}

export function setDollar(instance: object, dollar: unknown): void {
  dollars.set(instance, dollar);
}
