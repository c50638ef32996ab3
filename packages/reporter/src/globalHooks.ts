import type { Config } from '@jest/reporters';
import { entryPath, messageOf } from '@limelight/model';
import { Run } from './run';

/** Starts the run before any reporter is made, so that `server` works beside a user's own `reporters`. */
export async function globalSetup(globalConfig: Config.GlobalConfig, project: Config.ProjectConfig): Promise<void> {
  if (globalConfig.collectTests) return;
  const run = Run.of(globalConfig);
  const reporter = globalConfig.reporters?.find(([path]) => path === entryPath('reporter'));
  // Jest calls a global set-up once, whatever number of projects name it.
  const others = reporter
    ? []
    : (await run.allConfigs(project)).filter((other) => other.globalSetup === project.globalSetup);
  try {
    for (const config of [project, ...others]) await run.prepare(config);
  } catch (error) {
    // Jest makes no reporter now, and the last run's report must not pass for this one's.
    if (reporter) run.reportWith(reporter[1]);
    await run.close();
    throw Object.assign(new Error(messageOf(error)), { stack: (error as Error | undefined)?.stack });
  }
}

export async function globalTeardown(): Promise<void> {
  const [error] = (await Run.current?.close()) ?? [];
  if (error !== undefined) throw error as Error;
}
