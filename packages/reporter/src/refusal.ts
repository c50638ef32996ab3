import type { Config } from '@jest/reporters';
import { isRecord, problemsWith, resolveSettings, type ReportOptions, type Settings } from '@limelight/model';

/** Whether this process is the `jest` command, about to run tests. */
export function isJestCommand(): boolean {
  const onlyAsks = /^--(listTests|showConfig|clearCache|collectTests|help|version)\b/;
  return /[\\/]jest(\.js)?$/.test(process.argv[1] ?? '') && !process.argv.some((arg) => onlyAsks.test(arg));
}

/** The options of `report` that are valid. */
export function validReportOptions(report: unknown): ReportOptions {
  const entries = Object.entries(isRecord(report) ? report : {});
  return Object.fromEntries(entries.filter(([name, value]) => problemsWith('report', { [name]: value }).length === 0));
}

/** Of options that were refused, enough to know where the run's results and report belong. */
export function salvagedSettings(
  { resultsDir, report }: Config.ProjectConfig['testEnvironmentOptions'],
  rootDir: string,
): Settings {
  const options = {
    resultsDir: problemsWith('resultsDir', resultsDir).length === 0 ? (resultsDir as string | undefined) : undefined,
    report: report !== false && validReportOptions(report),
  };
  return resolveSettings(options, rootDir, { LIMELIGHT_RESULTS_DIR: process.env.LIMELIGHT_RESULTS_DIR });
}
