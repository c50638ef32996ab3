import { createRequire } from 'node:module';

let jestRequire: NodeJS.Require | undefined;

/** Loads one of Jest's own packages from the Jest that is running, which need not be the copy nearest to us. */
export function requireFromJest<T>(name: string): T {
  jestRequire ??= createRequire(
    Object.keys(require.cache).find((path) => /[\\/]jest-runner[\\/]build[\\/]/.test(path)) ?? __filename,
  );
  return jestRequire(name) as T;
}

export function jestVersion(): string {
  return requireFromJest<{ version: string }>('jest-runner/package.json').version;
}
