import type { FixturesHost } from '@limelight/fixtures';
import { HOST_KEY, HOST_VERSION, UsageError, type AnyFunction, type Helpers, type Host } from '@limelight/model';
import type { PagesHost } from '@limelight/pages';

type WholeHost = Host & Helpers & FixturesHost & PagesHost;

function find(): Partial<WholeHost> | undefined {
  return (globalThis as Record<symbol, Partial<WholeHost> | undefined>)[HOST_KEY];
}

function member<Name extends keyof WholeHost>(name: Name): WholeHost[Name] {
  const host = find();
  if (host && host.version !== HOST_VERSION) {
    throw new UsageError(
      'this file imports another release of jest-limelight than the one that its environment is from. Install only one.',
    );
  }
  if (host?.[name]) return host[name];
  throw new UsageError(
    `"${name}" works only in a test file that runs in our environment. Set preset: 'jest-limelight', or ` +
      "testEnvironment: 'jest-limelight/environment', in Jest's config. In a plain script, use jest-limelight/lifecycle.",
  );
}

/** A member of the host object. Where there is none yet, a stand-in, so that only using it fails and not importing it. */
export function fromHost<Name extends keyof WholeHost>(name: Name): WholeHost[Name] {
  const host = find();
  if (host?.version === HOST_VERSION && host[name]) return host[name];
  return new Proxy(function standIn() {}, {
    apply: (_, self, args) => Reflect.apply(member(name) as AnyFunction, self, args) as unknown,
    construct: (_, args, target) =>
      Reflect.construct(member(name) as AnyFunction, args, target as AnyFunction) as object,
    // Loaders and `extends` look at these before any test has run.
    get: (target, key): unknown =>
      Reflect.get(
        typeof key === 'symbol' || key in target || ['then', '__esModule'].includes(key)
          ? target
          : (member(name) as object),
        key,
      ),
  }) as never;
}
