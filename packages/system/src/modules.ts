import { pathToFileURL } from 'node:url';
import { types } from 'node:util';
import { codeOf } from '@limelight/model';

/** Loads a CommonJS or ES module outside any test's sandbox. An ES module gives its namespace. */
export async function loadModule(path: string): Promise<unknown> {
  try {
    return require(path) as unknown;
  } catch (error) {
    if (!['ERR_REQUIRE_ESM', 'ERR_REQUIRE_ASYNC_MODULE'].includes(codeOf(error) ?? '')) throw error;
    return import(pathToFileURL(path).href) as Promise<unknown>;
  }
}

export function defaultExport(module: unknown): unknown {
  const exports = module as { __esModule?: boolean; default?: unknown } | undefined;
  return exports?.__esModule || types.isModuleNamespaceObject(module) ? (exports?.default ?? module) : module;
}

/** Where a package resolves to from a project, if it is installed there. */
export function resolveFrom(rootDir: string, name: string): string | undefined {
  try {
    return require.resolve(name, { paths: [rootDir] });
  } catch {
    return undefined;
  }
}
