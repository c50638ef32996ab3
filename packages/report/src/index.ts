import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import {
  UsageError,
  causeOf,
  decodeText,
  fromRoot,
  nameMatcher,
  toArray,
  type Pattern,
  type ReportOptions,
} from '@limelight/model';
import { buildReport } from './build';
import { MediaStore } from './build/media';
import type { ReportData } from './data';
import { renderHtml } from './formats/html';
import { renderCsv, renderMarkdown, renderTerminal } from './formats/tables';
import { readHistory, writeHistory, type PastRun } from './history';
import { AssetFolder, writeOutput } from './output';
import { readFolders, type Source } from './read/folders';
import { count, totalsLine } from './wording';

export { durationKey, latestDurations, readHistory } from './history';

const DEFAULT_MEDIA_BUDGET = 20 * 1024 ** 2;
/** GitHub refuses a job summary over 1 MiB, which other steps' output shares. */
const JOB_SUMMARY_BYTES = 500_000;

export interface ReportRequest {
  sources: Source[];
  /** `file`, `markdown` and `csv` each name an output, which is not written without it. */
  options: ReportOptions;
  rootDir: string;
  redact: readonly Pattern[];
  /** `running`: the run goes on, so only the HTML is written. `shard`: it is a part of a run, which history waits to see whole. */
  part?: 'running' | 'shard';
  onProgress?(done: number, total: number): void;
}

export interface ReportOutcome {
  /** The paths of the outputs that were written. */
  written: string[];
  /** Such as `2 failed, 40 passed`. */
  totals: string;
  /** What went wrong, or is missing from the report. */
  warnings: string[];
  /** Whether an output could not be written. */
  failed: boolean;
  /** The table, if `options.terminal` asks for it. */
  table?: string;
}

function readCss(paths: string[]): string {
  const missing = paths.filter((path) => !existsSync(path));
  if (missing.length > 0)
    throw new UsageError(`option "report.css" names ${missing.join(' and ')}, which cannot be found.`);
  return paths.map((path) => decodeText(readFileSync(path), 'windows-1252')).join('\n');
}

function writeHtml(
  path: string,
  data: ReportData,
  media: MediaStore,
  css: string,
  selfContained: boolean,
): string | undefined {
  const assets = new AssetFolder(path);
  media.load(assets.put);
  const text = `${count(media.overflow, 'attachment')} did not fit in this file, and ${media.overflow === 1 ? 'is' : 'are'} in the folder "${assets.name}" beside it. Keep the two together.`;
  if (media.overflow > 0) data.notices.push({ level: 'note', text });
  writeOutput(path, renderHtml(data, css, selfContained ? undefined : assets.put));
  assets.prune();
  return media.overflow > 0 ? text.replace('this file', 'the report') : undefined;
}

/** Makes a report from Allure results. It is synchronous, so that it can run as the process exits. */
export function makeReport({ sources, options, rootDir, redact, part, onProgress }: ReportRequest): ReportOutcome {
  const outcome: ReportOutcome = { written: [], totals: '', warnings: [], failed: false };
  const attempt = <T>(what: string, work: () => T): T | undefined => {
    try {
      return work();
    } catch (error) {
      outcome.warnings.push(`Could not ${what}: ${causeOf(error)}`);
      return undefined;
    }
  };
  const output = (given: string | undefined, write: (path: string) => unknown): void => {
    const path = given && fromRoot(rootDir, given);
    if (!path) return;
    if (attempt(`write ${path}`, () => (write(path), true))) outcome.written.push(path);
    else outcome.failed = true;
  };

  const contents = readFolders(sources, onProgress);
  const historyPath = options.history && fromRoot(rootDir, options.history);
  const history: PastRun[] | undefined = historyPath
    ? attempt('use the history', () => readHistory(historyPath))
    : undefined;
  const css = attempt('add your styles', () => readCss(toArray(options.css).map((path) => fromRoot(rootDir, path))));
  const selfContained = options.selfContained ?? true;
  const media = new MediaStore(options.mediaBudget ?? DEFAULT_MEDIA_BUDGET, selfContained);
  const { data, run, warnings } = buildReport(contents, { options, isSecret: nameMatcher(redact), media, history });
  data.notices.push(...outcome.warnings.map((text) => ({ level: 'note' as const, text })));
  data.running = part === 'running' || undefined;
  outcome.totals = totalsLine(data.counts) || 'no tests';
  outcome.warnings.push(...contents.damaged.map((file) => `Could not read ${file}`), ...warnings);

  if (part !== 'running') {
    output(options.markdown, (path) => writeOutput(path, renderMarkdown(data)));
    output(options.csv, (path) => writeOutput(path, renderCsv(data)));
    const summaryPath = options.jobSummary !== false && process.env.GITHUB_STEP_SUMMARY;
    if (summaryPath)
      attempt('write the job summary', () =>
        appendFileSync(summaryPath, `${renderMarkdown(data, JOB_SUMMARY_BYTES)}\n`),
      );
    if (options.terminal) outcome.table = renderTerminal(data);
  }
  output(options.file, (path) =>
    outcome.warnings.push(...toArray(writeHtml(path, data, media, css ?? '', selfContained))),
  );
  // A shard that changed the durations would give the next shard another split of the files.
  if (historyPath && history && run && !part && contents.results.length > 0) {
    attempt('update the history', () => writeHistory(historyPath, history, run, options.historyLimit));
  }
  return outcome;
}
