import { appendFileSync, existsSync, readFileSync, statSync } from 'node:fs';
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
import type { Expectation } from './build/completeness';
import { MediaStore } from './build/media';
import type { ReportData } from './data';
import { renderAnnotations } from './formats/annotations';
import { renderHtml } from './formats/html';
import { renderJunit } from './formats/junit';
import { renderCsv, renderErrors, renderMarkdown, renderTerminal } from './formats/tables';
import { readHistory, writeHistory, type PastRun } from './history';
import { AssetFolder, writeOutput } from './output';
import { readFolders, type Source } from './read/folders';
import { count, totalOf, totalsLine } from './wording';

export { explainFailures } from './explain';
export { holdsResults } from './read/folders';
export { durationKey, latestDurations, readHistory } from './history';

const DEFAULT_MEDIA_BUDGET = 20 * 1024 ** 2;
/** GitHub refuses a job summary over 1 MiB, which other steps' output shares. */
const JOB_SUMMARY_BYTES = 500_000;

export interface ReportRequest {
  sources: Source[];
  /** `file`, `markdown`, `csv` and `junit` each name an output, which is not written without it. */
  options: ReportOptions;
  rootDir: string;
  redact: readonly Pattern[];
  /** `starting`: the run has just begun, and replaces the outputs of the last. `running`: it goes on, so only the HTML is written. */
  stage?: 'starting' | 'running';
  expected?: Expectation;
  /** Our own results from GitHub Actions had their failures annotated as they ran. */
  wasAnnotated?: boolean;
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
  /** Whether a test is red, none ran, or the run has an error such as a missing part. */
  isRed: boolean;
  /** The run's own errors, a line each. */
  errors: string;
  /** The table, if `options.terminal` asks for it. */
  table?: string;
  /** On GitHub Actions, the lines to print that mark each failure's place. */
  annotations?: string;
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
export function makeReport({
  sources,
  options,
  rootDir,
  redact,
  stage,
  expected = {},
  wasAnnotated,
  onProgress,
}: ReportRequest): ReportOutcome {
  const outcome: ReportOutcome = { written: [], totals: '', warnings: [], failed: false, isRed: false, errors: '' };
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
    if (!path || (stage === 'starting' && !statSync(path, { throwIfNoEntry: false })?.isFile())) return;
    if (attempt(`write ${path}`, () => (write(path), true))) outcome.written.push(path);
    else outcome.failed = true;
  };

  const contents = readFolders(sources, { runId: expected.runId, rootDir }, onProgress);
  const historyPath = options.history && fromRoot(rootDir, options.history);
  const history: PastRun[] | undefined =
    historyPath && stage !== 'starting' ? attempt('use the history', () => readHistory(historyPath)) : undefined;
  const css = attempt('add your styles', () => readCss(toArray(options.css).map((path) => fromRoot(rootDir, path))));
  const selfContained = options.selfContained ?? true;
  const media = new MediaStore(options.mediaBudget ?? DEFAULT_MEDIA_BUDGET, selfContained, rootDir);
  const { data, cases, run, warnings } = buildReport(contents, {
    options,
    isSecret: nameMatcher(redact),
    media,
    history,
    expected: stage ? undefined : expected,
  });
  data.notices.push(...outcome.warnings.map((text) => ({ level: 'note' as const, text })));
  data.running = stage !== undefined || undefined;
  if (stage === 'starting')
    data.notices.push({
      level: 'error',
      text: 'The run has not finished. If it was killed, "jest-limelight report" recovers its results.',
    });
  outcome.errors = renderErrors(data);
  outcome.isRed = outcome.errors !== '' || data.counts.failed + data.counts.error > 0 || totalOf(data.counts) === 0;
  outcome.totals = totalsLine(data.counts) || 'no tests';
  outcome.warnings.push(...contents.damaged.map((file) => `Could not read ${file}`), ...warnings);

  if (stage !== 'running') {
    output(options.markdown, (path) => writeOutput(path, renderMarkdown(data)));
    output(options.csv, (path) => writeOutput(path, renderCsv(data)));
    output(options.junit, (path) => writeOutput(path, renderJunit(data, cases, contents, rootDir)));
    if (process.env.GITHUB_ACTIONS === 'true' && options.annotations !== false)
      outcome.annotations = renderAnnotations(
        cases.filter(({ last }) => !(wasAnnotated && last.own && contents.executor?.type === 'github')),
        rootDir,
      );
    const summaryPath = !stage && options.jobSummary !== false && process.env.GITHUB_STEP_SUMMARY;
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
  if (historyPath && history && run && !expected.shard && contents.results.length > 0) {
    attempt('update the history', () => writeHistory(historyPath, history, run, options.historyLimit));
  }
  return outcome;
}
