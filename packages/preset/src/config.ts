import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  DEFAULT_RESULTS_DIR,
  UsageError,
  entryPath,
  escapeRegExp,
  makePortable,
  mergePortable,
  parseJsonFile,
  validateOptions,
  type LimelightOptions,
} from '@limelight/model';
import preset from './jest-preset';

export type { Category, Column, LimelightOptions, ReportOptions, ReportTest } from '@limelight/model';

/** Jest's own config. Check it with `satisfies Config`, from the version of Jest that you use. */
export interface JestConfig {
  reporters?: readonly (string | readonly [string, Record<string, unknown>])[];
  testEnvironmentOptions?: Record<string, unknown>;
  modulePathIgnorePatterns?: readonly string[];
}

/** Patterns for the JSON files that these options put elsewhere than the preset expects. */
function outputPatterns({ resultsDir, report }: LimelightOptions): string[] {
  const pattern = (path: string): string =>
    `(^|/)${escapeRegExp(path.replaceAll('\\', '/').replace(/^(<rootDir>|\.\.?)\/|^\/|\/$/g, ''))}`;
  const history = typeof report === 'object' ? report.history : undefined;
  // The names too, since a results folder may be inside one that holds tests.
  return [
    ...(resultsDir ? [`${pattern(resultsDir)}/([^/]+\\.json$|\\.limelight)`] : []),
    ...(history ? [`${pattern(history)}$`] : []),
  ];
}

/** A whole Jest config: our preset with `options`, and your own `config` laid over it. Your `reporters` keep ours. */
export function createPreset<const Config extends JestConfig & Record<string, unknown>>(
  options?: LimelightOptions,
  config?: Config,
): Record<string, unknown>;
export function createPreset(options?: LimelightOptions, config?: JestConfig): Record<string, unknown>;
export function createPreset(options: LimelightOptions = {}, config: JestConfig = {}): Record<string, unknown> {
  try {
    validateOptions(options);
  } catch (error) {
    const { reportRefusal } = require('@limelight/reporter') as typeof import('@limelight/reporter');
    reportRefusal(error as UsageError, { ...options }, (config as { rootDir?: string }).rootDir);
    throw error;
  }
  const testEnvironmentOptions = mergePortable<Record<string, unknown>>(
    config.testEnvironmentOptions,
    options as Record<string, unknown>,
  );
  makePortable(testEnvironmentOptions);
  const ours = entryPath('reporter');
  const given = config.reporters ?? ['default'];
  const hasOurs = given.some((entry) =>
    ['jest-limelight/reporter', ours].includes(typeof entry === 'string' ? entry : entry[0]),
  );
  const modulePathIgnorePatterns = [
    ...(preset.modulePathIgnorePatterns as string[]),
    ...outputPatterns(options),
    ...(config.modulePathIgnorePatterns ?? []),
  ];
  return {
    ...preset,
    ...config,
    reporters: hasOurs ? given : [...given, ours],
    modulePathIgnorePatterns,
    testEnvironmentOptions,
  };
}

/** The categories that a run wrote, for `categories` in `allurerc.mjs`: Allure 3's default report reads them only there. */
export function allureCategories(resultsDir: string = DEFAULT_RESULTS_DIR): Record<string, unknown>[] {
  const path = join(resultsDir, 'categories.json');
  return existsSync(path) ? (parseJsonFile(readFileSync(path), path) as Record<string, unknown>[]) : [];
}
