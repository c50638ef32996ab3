import { join, sep } from 'node:path';
import type { Config } from '@jest/reporters';
import { fromRoot, type Settings } from '@limelight/model';
import { posixRelative, warn } from '@limelight/system';

/** Jest's watch mode takes our JSON files for changed sources, and would run again after every run. */
export function warnIfWatched(config: Config.ProjectConfig, { resultsDir, report, rootDir }: Settings): void {
  const ignored = [...config.modulePathIgnorePatterns, ...config.watchPathIgnorePatterns].map(
    (pattern) => new RegExp(pattern),
  );
  const history = report && report.history?.endsWith('.json') ? [fromRoot(rootDir, report.history)] : [];
  for (const path of [resultsDir, ...history]) {
    const isWatched =
      config.roots.some((root) => path.startsWith(root + sep)) &&
      !ignored.some((pattern) => pattern.test(path === resultsDir ? join(path, 'a.json') : path));
    if (isWatched)
      warn(
        `watch mode will run again whenever we write. Add '<rootDir>/${posixRelative(rootDir, path)}' to "watchPathIgnorePatterns".`,
      );
  }
}
