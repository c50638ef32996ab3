import { dirname, join } from 'node:path';
import type * as PuppeteerModule from 'puppeteer-core';
import type { Configuration } from 'puppeteer-core';
import { fs, loadModule, resolveFrom } from '@limelight/system';

export type Puppeteer = typeof PuppeteerModule;

/** The entry file of the project's own Puppeteer where it has one, and otherwise of ours. */
export function puppeteerPath(rootDir: string): string {
  const theirs = ['puppeteer', 'puppeteer-core'].flatMap((name) => resolveFrom(rootDir, name) ?? []);
  // An older copy is often another tool's, such as the one that puppeteer-screen-recorder pins.
  return theirs.find((path) => parseInt(packageOf(path).version) >= 24) ?? require.resolve('puppeteer-core');
}

/** The name and version of the package that a file is in. */
export function packageOf(path: string): { name: string; version: string } {
  const manifest = join(dirname(path), 'package.json');
  const found =
    fs.existsSync(manifest) && (JSON.parse(fs.readFileSync(manifest, 'utf8')) as ReturnType<typeof packageOf>);
  return found && found.version ? found : packageOf(dirname(path));
}

export async function loadPuppeteer(rootDir: string): Promise<Puppeteer> {
  return (await loadModule(puppeteerPath(rootDir))) as Puppeteer;
}

/** What the `puppeteer` package read from its config file and variables. `puppeteer-core` reads neither. */
export async function configurationOf(puppeteer: Puppeteer): Promise<Configuration> {
  type Holder = { configuration?: Configuration | (() => Promise<Configuration>) };
  const { configuration } = (puppeteer as { default?: Holder }).default ?? {};
  return (typeof configuration === 'function' ? await configuration() : configuration) ?? {};
}
