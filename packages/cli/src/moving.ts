import { join } from 'node:path';
import { decodeText } from '@limelight/model';
import { fs } from '@limelight/system';
import { readManifest } from './project';

/** The keys that name another tool in a Jest config, each with its line. */
const THEIRS =
  /["']?(preset|testEnvironment|globalSetup|globalTeardown)["']?\s*:\s*["'](?:jest-puppeteer|puppeteer|jest-environment-puppeteer[^"']*|allure-jest\/(\w+))["'],?/g;

/** For a Jest config that uses jest-puppeteer or allure-jest, the change that moves it over. */
export function movingDiff(folder: string, configName: string): string[] | undefined {
  const text = decodeText(fs.readFileSync(join(folder, configName)), 'windows-1252');
  const found = [...text.matchAll(THEIRS)];
  if (found.length === 0) return undefined;
  const isJson = configName.endsWith('.json');
  const line = (key: string, value: string): string =>
    `+ ${isJson ? `"${key}": ${value.replaceAll("'", '"').replace(/(\w+):/, '"$1":')}` : `${key}: ${value}`},`;
  const has = (key: string): boolean => new RegExp(`\\b${key}["']?\\s*:`).test(text);
  const { dependencies, devDependencies } = readManifest(folder) ?? {};
  const usesBrowser =
    found.some(([whole]) => whole.includes('puppeteer')) ||
    Object.keys({ ...(dependencies as object), ...(devDependencies as object) }).includes('jest-puppeteer');
  const isFromPreset = found.some(([, key]) => key === 'preset');
  const keepsPreset = has('preset') && !isFromPreset;
  const merge = (key: string, value: string): string =>
    line(key, value) + (has(key) ? '  (added to those that you have)' : '');
  return [
    ...found.map(([whole]) => `- ${whole}`),
    ...(keepsPreset
      ? [
          line('testEnvironment', "'jest-limelight/environment'"),
          merge('reporters', "['default', 'jest-limelight/reporter']"),
        ]
      : [line('preset', "'jest-limelight'")]),
    ...(isFromPreset && !text.includes('expect-puppeteer')
      ? [merge('setupFilesAfterEnv', "['expect-puppeteer']")]
      : []),
    ...(usesBrowser ? [] : [merge('testEnvironmentOptions', '{ browser: false }')]),
    ...(found.some(([, , kind]) => kind === 'jsdom')
      ? ["For jsdom, also wrap its environment with withLimelight from 'jest-limelight/environment'."]
      : []),
  ];
}
