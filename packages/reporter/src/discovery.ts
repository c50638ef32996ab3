import type { Config } from '@jest/reporters';
import { posixRelative, requireFromJest, type ProjectOutline } from '@limelight/lifecycle';

interface JestConfigModule {
  readConfigs(argv: object, projects: string[]): Promise<{ configs: Config.ProjectConfig[] }>;
}

/**
 * Every project of the run, also those with no test selected: a test's ids must not depend on what else is run.
 * Jest shows a reporter each project only as its first file starts, so the config is read again.
 */
export async function discoverProjects(
  globalConfig: Config.GlobalConfig,
  first: Config.ProjectConfig,
): Promise<Config.ProjectConfig[]> {
  const mayHaveOthers = (globalConfig.projects?.length ?? 0) > 1 || first.displayName !== undefined;
  if (!mayHaveOthers) return [first];
  try {
    const cli = Object.values(require.cache).find((module) =>
      /[\\/]jest-cli[\\/]build[\\/](index|run)\.js$/.test(module?.id ?? ''),
    );
    const argv =
      (await (cli?.exports as { buildArgv?(): Promise<{ projects?: string[] }> } | undefined)?.buildArgv?.()) ?? {};
    const { configs } = await requireFromJest<JestConfigModule>('jest-config').readConfigs(
      argv,
      argv.projects?.length ? argv.projects : [process.cwd()],
    );
    return configs.some(({ id }) => id === first.id) ? configs : [first];
  } catch {
    // Jest was started from a program, with a config that only that program has.
    return [first];
  }
}

export function outlinesOf(configs: Config.ProjectConfig[], rootDir: string): ProjectOutline[] {
  const names = configs.map((config) => config.displayName?.name ?? posixRelative(rootDir, config.rootDir));
  return configs.map((config, index) => {
    const name = names[index]!;
    return {
      id: config.id,
      rootDir: config.rootDir,
      roots: config.roots,
      testMatch: config.testMatch,
      testRegex: config.testRegex.map((pattern) => (typeof pattern === 'string' ? pattern : pattern.source)),
      ignore: config.testPathIgnorePatterns,
      label: name && names.indexOf(name) === names.lastIndexOf(name) ? name : `${name} #${index + 1}`.trim(),
    };
  });
}
