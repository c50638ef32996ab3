import { parseArgs } from 'node:util';
import type { Config } from '@jest/reporters';
import { fromRoot } from '@limelight/model';
import { requireFromJest, type ProjectOutline } from '@limelight/session';
import { posixRelative } from '@limelight/system';

interface JestConfigModule {
  readConfigs(argv: object, projects: unknown[]): Promise<{ configs: Config.ProjectConfig[] }>;
}

async function readConfigs(argv: object, projects: unknown[]): Promise<Config.ProjectConfig[]> {
  try {
    return (await requireFromJest<JestConfigModule>('jest-config').readConfigs(argv, projects)).configs;
  } catch {
    // Jest was started from a program, with a config that only that program has.
    return [];
  }
}

/**
 * The projects that the global config lists, also those with no test selected: a test's ids must not depend on what
 * else is run. Jest shows a reporter each project only as its first file starts, so their configs are read again.
 */
export async function listedProjects({ projects = [], rootDir }: Config.GlobalConfig): Promise<Config.ProjectConfig[]> {
  const entries = (projects as (string | { rootDir?: string })[]).map((project) =>
    typeof project === 'string' ? project : { ...project, rootDir: fromRoot(rootDir, project.rootDir ?? '.') },
  );
  return entries.length > 1 ? readConfigs({}, entries) : [];
}

/** The projects of a run that has no test, and so shows us none. This decides only where its record goes. */
export async function projectsWithoutTests(globalConfig: Config.GlobalConfig): Promise<Config.ProjectConfig[]> {
  const listed = await listedProjects(globalConfig);
  if (listed.length > 0) return listed;
  const { config } = parseArgs({ strict: false, options: { config: { type: 'string', short: 'c' } } }).values;
  return readConfigs({ config }, [globalConfig.rootDir]);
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
