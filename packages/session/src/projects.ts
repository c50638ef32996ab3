import { join } from 'node:path';
import { compileMarks, entryPath, resolveSettings, validateOptions, type Settings } from '@limelight/model';
import { fs, posixRelative } from '@limelight/system';
import { requireFromJest } from './jestModules';

/** The parts of a Jest project's config that we read. */
export interface JestProject {
  id: string;
  rootDir: string;
  roots: string[];
  displayName?: { name: string };
  globalSetup?: string;
  testEnvironment: string;
  testEnvironmentOptions: Record<string, unknown>;
  testMatch: string[];
  testRegex: (string | RegExp)[];
  testPathIgnorePatterns: string[];
}

/** Where a project's tests are. Plain data, so that it can reach workers through a file. */
export interface ProjectOutline {
  id: string;
  rootDir: string;
  roots: string[];
  testMatch: string[];
  testRegex: string[];
  ignore: string[];
  /** What tells this project's results from another's. */
  label: string;
}

/** Validates a project's options and resolves them. */
export function settingsOf(project: JestProject, pragmas: object = {}): Settings {
  const isOurs = project.testEnvironment === entryPath('environment') && !('jest-environment' in pragmas);
  validateOptions(project.testEnvironmentOptions, { shared: !isOurs });
  const settings = resolveSettings(project.testEnvironmentOptions, project.rootDir, process.env);
  if (settings.marks) compileMarks(settings.marks);
  return settings;
}

/** Says so if the project has our preset, but a `testEnvironment` of Jest's has replaced ours. */
export function replacedEnvironment({ globalSetup, testEnvironment }: JestProject): string | undefined {
  const name = /[\\/]jest-environment-(node|jsdom)[\\/]/.exec(testEnvironment)?.[1];
  if (!name || globalSetup !== entryPath('global-setup')) return undefined;
  return `testEnvironment: '${name}' in Jest's config replaces ours, so tests have no page and no allure. Remove it, or wrap it with withLimelight.`;
}

function runs(project: ProjectOutline, path: string): boolean {
  const { globsToMatcher } = requireFromJest<{ globsToMatcher(globs: string[]): (path: string) => boolean }>(
    'jest-util',
  );
  const matches = (pattern: string): boolean => new RegExp(pattern).test(path);
  return (
    project.roots.some((root) => !posixRelative(root, path).startsWith('../')) &&
    (project.testMatch.length === 0 || globsToMatcher(project.testMatch)(path)) &&
    (project.testRegex.length === 0 || project.testRegex.some(matches)) &&
    !project.ignore.some(matches) &&
    fs.existsSync(path)
  );
}

/** The project's label, if another project has a test file at the same path from its root; their ids would collide. */
export function twinLabel(outlines: ProjectOutline[], project: JestProject, testPath: string): string | undefined {
  const own = outlines.find(({ id }) => id === project.id);
  const path = posixRelative(project.rootDir, testPath);
  return own && outlines.some((other) => other !== own && runs(other, join(other.rootDir, path)))
    ? own.label
    : undefined;
}
