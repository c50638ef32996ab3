import { dirname, relative } from 'node:path';
import { entryPath, isRecord } from '@limelight/model';
import { readIfPresent, resolveFrom } from '@limelight/system';
import type { JestProject } from './projects';

/** Something of another tool's that a move has left in a project. */
export interface Leftover {
  message: string;
  /** No test can run until it is mended. */
  isFatal: boolean;
}

const IMPORT = /^(?![ \t]*(?:\/\/|\*|import type ))(?:.*)(?:require\(|import\(|from |import )\s*['"]([^'"\n]+)['"]/gm;
const DEPTH = 3;

/** Where a module of the user's, or one that it imports, loads a package. */
function placeOfImport(path: string | undefined, name: RegExp, rootDir: string, depth = DEPTH): string | undefined {
  const text =
    path && !/[\\/]node_modules[\\/]/.test(path) && dirname(path) !== dirname(entryPath('environment'))
      ? readIfPresent(path)?.toString()
      : undefined;
  for (const { 1: specifier = '', index } of text?.matchAll(IMPORT) ?? []) {
    if (name.test(specifier)) return `${relative(rootDir, path!)}:${text!.slice(0, index).split('\n').length}`;
    const next =
      specifier.startsWith('.') &&
      depth > 0 &&
      [specifier, `${specifier}.ts`].map((one) => resolveFrom(dirname(path!), one)).find(Boolean);
    const place = next && placeOfImport(next, name, rootDir, depth - 1);
    if (place) return place;
  }
  return undefined;
}

const isTheirs = (path = ''): boolean => /[\\/]jest-environment-puppeteer[\\/]/.test(path);

/** Jest sends options to its workers as JSON. */
function unsendable({ browser }: JestProject['testEnvironmentOptions']): string[] {
  return ['launch', 'connect'].flatMap((name) => {
    const options = isRecord(browser) ? browser[name] : undefined;
    return ['targetFilter', 'idGenerator', 'signal', 'transport']
      .filter((key) => isRecord(options) && options[key] !== undefined)
      .map((key) => `"browser.${name}.${key}"`);
  });
}

/** Looks for what is left of jest-puppeteer, and for options that cannot take effect. */
export function leftoversIn(project: JestProject): Leftover[] {
  const { testEnvironment, globalSetup, rootDir } = project;
  const environment = placeOfImport(testEnvironment, /^jest-environment-puppeteer$/, rootDir);
  const setUp = isTheirs(globalSetup)
    ? "Jest's config"
    : placeOfImport(globalSetup, /^jest-environment-puppeteer\/setup/, rootDir);
  const found: Leftover[] = [];
  // Both together are jest-puppeteer whole, which our reporter can stand beside.
  if (environment ?? isTheirs(testEnvironment)) {
    const message = environment
      ? `${environment} loads jest-environment-puppeteer, which works only with its own preset. Load 'jest-limelight/environment' there instead.`
      : `testEnvironment in Jest's config is jest-environment-puppeteer, which works only with its own preset. Remove it.`;
    if (!setUp) found.push({ message, isFatal: true });
  } else if (setUp) {
    const message = `${setUp} runs jest-environment-puppeteer/setup, which launches browsers that no test uses. Remove that, and its teardown: we start the browser and "server".`;
    found.push({ message, isFatal: false });
  }
  const lost = unsendable(project.testEnvironmentOptions);
  if (lost.length > 0) {
    const message = `${lost.join(', ')} cannot pass from Jest's config to its workers. Put it in a jest-puppeteer.config.js, which each worker loads.`;
    found.push({ message, isFatal: false });
  }
  return found;
}
