import { isAbsolute, relative } from 'node:path';
import { filesOfRun, orWarn, warn, type Session } from '@limelight/lifecycle';
import { DEFAULT_REPORT_FILE, mergePortable, type ReportOptions, type Settings } from '@limelight/model';
import { makeReport } from '@limelight/report';

const LIVE_MS = 2_000;

/** A path as the user would type it. */
export function shownPath(path: string): string {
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
  #nextLive = 0;

  constructor(
    private readonly session: Session,
    private readonly rootDir: string,
    private readonly own: ReportOptions,
    private readonly recentIn: (dir: string) => ReadonlyMap<string, string> | undefined,
  ) {}

  /** With `report.live`, rewrites the report so far, but for no more than a tenth of the time. */
  refresh(projects: Settings[]): void {
    const started = Date.now();
    if (started < this.#nextLive || !reportOptionsOf(projects, this.own)?.live) return;
    this.#write(projects, 'running');
    this.#nextLive = Date.now() + Math.max(LIVE_MS, 10 * (Date.now() - started));
  }

  /** Returns the lines to end Jest's output with. */
  finish(projects: Settings[]): string {
    const outcome = this.#write(projects, this.session.shard ? 'shard' : undefined);
    for (const warning of outcome?.warnings ?? []) warn(warning);
    const folders = [...new Set(projects.map(({ resultsDir }) => resultsDir))].filter(
      (dir) => filesOfRun(dir, this.session.runId).length > 0,
    );
    return [
      outcome?.table ? `\n${outcome.table}\n` : '',
      ...folders.map((dir) => `Allure results: ${shownPath(dir)}\n`),
      ...(outcome?.written ?? []).map((path) => `Report: ${path}\n`),
    ].join('');
  }

  #write(projects: Settings[], part: 'running' | 'shard' | undefined): ReturnType<typeof makeReport> | undefined {
    const options = reportOptionsOf(projects, this.own);
    if (!options) return undefined;
    const folders = [...new Set(projects.map(({ resultsDir }) => resultsDir))];
    return orWarn('write the report', () => {
      const sources = folders.map((dir) => ({
        dir,
        files: filesOfRun(dir, this.session.runId),
        texts: this.recentIn(dir),
      }));
      return makeReport({
        sources,
        options,
        rootDir: this.rootDir,
        redact: projects.flatMap(({ redact }) => redact),
        part,
      });
    });
  }
}
