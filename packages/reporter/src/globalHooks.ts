import { dirname, resolve } from 'node:path';
import type { Config } from '@jest/reporters';
import { framesOf, userPlace } from '@limelight/lifecycle';
import { DEFAULT_REPORT_FILE, UsageError, entryPath, fromRoot, messageOf } from '@limelight/model';
import { fs } from '@limelight/system';
import { isJestCommand, salvagedSettings } from './refusal';
import { Run } from './run';

/** Starts the run before any reporter is made, so that `server` works beside a user's own `reporters`. */
export async function globalSetup(globalConfig: Config.GlobalConfig, project: Config.ProjectConfig): Promise<void> {
  if (globalConfig.collectTests) return;
  const run = Run.of(globalConfig);
  const reporter = globalConfig.reporters?.find(([path]) => path === entryPath('reporter'));
  // Jest makes no reporter if this fails, and the last run's report must not pass for this one's.
  if (reporter) run.reportWith(reporter[1]);
  // Jest calls a global set-up once, whatever number of projects name it.
  const others = reporter
    ? []
    : (await run.allConfigs(project)).filter((other) => other.globalSetup === project.globalSetup);
  try {
    for (const config of [project, ...others]) await run.prepare(config);
  } catch (error) {
    await run.close();
    throw Object.assign(new Error(messageOf(error)), { stack: (error as Error | undefined)?.stack });
  }
}

export async function globalTeardown(): Promise<void> {
  const [error] = (await Run.current?.close()) ?? [];
  if (error !== undefined) throw error as Error;
}

/** For options that are refused as Jest's config loads: where an earlier run left its output, says that this one failed. */
export function reportRefusal(error: UsageError, options: Record<string, unknown>, givenRoot = '.'): void {
  if (!isJestCommand()) return;
  const caller = userPlace(framesOf(error.site.stack))?.file;
  const settings = [...(caller ? [dirname(caller)] : []), process.cwd()]
    .map((folder) => salvagedSettings(options, resolve(folder, givenRoot)))
    .find(({ resultsDir, report, rootDir }) =>
      [resultsDir, fromRoot(rootDir, (report && report.file) || DEFAULT_REPORT_FILE)].some((path) =>
        fs.existsSync(path),
      ),
    );
  if (!settings) return;
  const run = Run.of({ rootDir: settings.rootDir } as Config.GlobalConfig);
  run.reportWith({});
  run.refuse(error.message, settings);
}
