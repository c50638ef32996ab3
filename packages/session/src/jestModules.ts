import { createRequire } from 'node:module';

let jestRequire: NodeJS.Require | undefined;

/**
 * Loads one of Jest's own packages from the Jest that is running, which need not be the copy nearest to us.
 * `through` names the packages that lead from jest-runner to it, for an install that hoists nothing.
 */
export function requireFromJest<T>(name: string, ...through: string[]): T {
  jestRequire ??= createRequire(
    Object.keys(require.cache).find((path) => /[\\/]jest-runner[\\/]build[\\/]/.test(path)) ?? __filename,
  );
  return through.reduce((from, next) => createRequire(from.resolve(next)), jestRequire)(name) as T;
}

export function jestVersion(): string {
  return requireFromJest<{ version: string }>('jest-runner/package.json').version;
}
