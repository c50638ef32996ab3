import { isAbsolute, relative } from 'node:path';
import { DEFAULT_REPORT_FILE, mergePortable, type ReportOptions, type Settings } from '@limelight/model';
import { makeReport, type ReportOutcome, type ReportRequest } from '@limelight/report';
import { filesOfRun } from '@limelight/results';
import type { Session } from '@limelight/session';
import { orWarn, warn } from '@limelight/system';

type Sources = ReportRequest['sources'];

const LIVE_MS = 2_000;

/** A path as the user would type it. */
function shownPath(path: string): string {
  const way = relative(process.cwd(), path);
  return way.startsWith('..') || isAbsolute(way) ? path : way;
}

/** The projects' `report` options, with the reporter's own laid over them; `undefined` when no project wants a report. */
export function reportOptionsOf(
  projects: Pick<Settings, 'report'>[],
  own: ReportOptions = {},
): ReportOptions | undefined {
  const wanted = projects.flatMap(({ report }) => report || []);
  return wanted.length > 0 ? mergePortable<ReportOptions>({ file: DEFAULT_REPORT_FILE }, ...wanted, own) : undefined;
}

/** Writes the report of one run. */
export class Reporting {
  /** Whether the finished report shows that something is wrong. */
  isRed: boolean | undefined;
  #nextLive = 0;

  constructor(
    private readonly session: Session,
    private readonly rootDir: string,
    private readonly own: ReportOptions,
    private readonly recentIn: (dir: string) => ReadonlyMap<string, string> | undefined,
  ) {}

  /** Replaces the last run's report, which would otherwise pass for this one's if this one is killed. */
  begin(projects: Settings[]): void {
    this.#write(projects, [], 'starting');
  }

  /** With `report.live`, rewrites the report so far, but for no more than a tenth of the time. */
  refresh(projects: Settings[]): void {
    const started = Date.now();
    if (started < this.#nextLive || !reportOptionsOf(projects, this.own)?.live) return;
    this.#write(projects, this.#sources(projects), 'running');
    this.#nextLive = Date.now() + Math.max(LIVE_MS, 10 * (Date.now() - started));
  }

  /** Returns the lines to end Jest's output with. With `isTold`, Jest prints the run's error itself. */
  finish(projects: Settings[], isTold = false): string {
    const sources = this.#sources(projects);
    const outcome = this.#write(projects, sources, undefined);
    this.isRed = outcome?.isRed;
    for (const warning of outcome?.warnings ?? []) warn(warning);
    return [
      outcome?.annotations ? `\n${outcome.annotations}` : '',
      isTold ? '' : (outcome?.errors ?? ''),
      outcome?.table ? `\n${outcome.table}\n` : '',
      ...sources
        .filter(({ files }) => files?.some((name) => !name.endsWith('-run.json')))
        .map(({ dir }) => `Allure results: ${shownPath(dir)}\n`),
      ...(outcome?.written ?? []).map((path) => `Report: ${path}\n`),
    ].join('');
  }

  #sources(projects: Settings[]): Sources {
    const folders = [...new Set(projects.map(({ resultsDir }) => resultsDir))];
    return folders.map((dir) => ({ dir, files: filesOfRun(dir, this.session.runId), texts: this.recentIn(dir) }));
  }

  #write(projects: Settings[], sources: Sources, stage: ReportRequest['stage']): ReportOutcome | undefined {
    const options = reportOptionsOf(projects, this.own);
    const redact = projects.flatMap((settings) => settings.redact);
    return (
      options &&
      orWarn('write the report', () =>
        makeReport({ sources, options, rootDir: this.rootDir, redact, stage, expected: { shard: this.session.shard } }),
      )
    );
  }
}
