import { join } from 'node:path';
import type { Config } from '@jest/reporters';
import { messageOf } from '@limelight/model';
import { Run } from './run';

/** Starts the run before any reporter is made, so that `server` works beside a user's own `reporters`. */
export async function globalSetup(globalConfig: Config.GlobalConfig, project: Config.ProjectConfig): Promise<void> {
  if (globalConfig.collectTests) return;
  const run = Run.of(globalConfig);
  const hasReporter = globalConfig.reporters?.some(([path]) => path === join(__dirname, 'reporter.cjs'));
  // Jest calls a global set-up once, whatever number of projects name it.
  const others = hasReporter
    ? []
    : (await run.allConfigs(project)).filter((other) => other.globalSetup === project.globalSetup);
  try {
    for (const config of [project, ...others]) await run.prepare(config);
  } catch (error) {
    // In watch mode the next run must start afresh.
    await run.close();
    throw Object.assign(new Error(messageOf(error)), { stack: (error as Error | undefined)?.stack });
  }
}

export async function globalTeardown(): Promise<void> {
  const [error] = (await Run.current?.close()) ?? [];
  if (error !== undefined) throw error as Error;
}
