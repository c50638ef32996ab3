import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Config } from '@jest/reporters';
import { checkWording } from '@limelight/lifecycle';
import {
  UsageError,
  entryPath,
  isRecord,
  makePortable,
  messageOf,
  parseJsonFile,
  resolveSettings,
  type ReportOptions,
  type Settings,
} from '@limelight/model';
import { adoptPuppeteerConfig, replacedEnvironment, settingsOf } from '@limelight/session';
import { fs, resolveFrom } from '@limelight/system';

const CONFIG_NAMES = ['js', 'ts', 'mjs', 'mts', 'cjs', 'cts', 'json'].map((extension) => `jest.config.${extension}`);

interface JestConfigModule {
  readConfigs(
    argv: object,
    projects: string[],
  ): Promise<{ configs: Config.ProjectConfig[]; globalConfig: Config.GlobalConfig }>;
}

/** What the Jest config of the working directory says, or the defaults where there is none. */
export interface Project {
  rootDir: string;
  projects: Settings[];
  reporterOptions: ReportOptions | undefined;
  /** Whether any of its Jest projects runs in our environment, or reports through our reporter. */
  usesUs: boolean;
  /** What keeps the preset from working. */
  problem?: string;
  configs: Config.ProjectConfig[];
  maxWorkers: number;
}

export function readManifest(folder: string): Record<string, unknown> | undefined {
  const path = join(folder, 'package.json');
  const manifest = fs.existsSync(path) ? parseJsonFile(fs.readFileSync(path), path) : undefined;
  return isRecord(manifest) ? manifest : undefined;
}

export function existingConfig(folder: string): string | undefined {
  return (
    CONFIG_NAMES.find((name) => fs.existsSync(join(folder, name))) ??
    (readManifest(folder)?.jest ? 'package.json' : undefined)
  );
}

export async function readProject(config?: string): Promise<Project> {
  const cwd = process.cwd();
  const jest = resolveFrom(cwd, 'jest');
  if (!jest && config) throw new UsageError('--config needs Jest, which is not installed here.');
  if (!jest || (!config && !existingConfig(cwd))) {
    return {
      rootDir: cwd,
      projects: [resolveSettings({}, cwd, process.env)],
      reporterOptions: undefined,
      usesUs: false,
      configs: [],
      maxWorkers: 1,
    };
  }
  // Each step is a dependency of the one before, which is all that pnpm lets a package see.
  const { readConfigs } = createRequire(createRequire(jest).resolve('jest-cli'))('jest-config') as JestConfigModule;
  const { configs, globalConfig } = await readConfigs({ config }, [cwd]).catch((error: unknown) => {
    throw new UsageError(`could not read Jest's config: ${messageOf(error).trim()}`);
  });
  const reporter = globalConfig.reporters?.find(([path]) => path === entryPath('reporter'));
  for (const { testEnvironmentOptions } of configs) makePortable(testEnvironmentOptions);
  const projects = configs.map((project) => settingsOf(project));
  for (const { steps } of projects) checkWording(steps);
  for (const [index, settings] of projects.entries())
    await adoptPuppeteerConfig(settings, configs[index]!.testEnvironmentOptions);
  const usesUs =
    reporter !== undefined || configs.some(({ testEnvironment }) => testEnvironment === entryPath('environment'));
  return {
    rootDir: globalConfig.rootDir,
    projects,
    reporterOptions: reporter?.[1],
    usesUs,
    configs,
    maxWorkers: globalConfig.maxWorkers,
    problem: configs.map(replacedEnvironment).find(Boolean),
  };
}
