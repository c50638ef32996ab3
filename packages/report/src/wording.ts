import type { CellValue, ReportFilter, ReportResult } from '@limelight/model';
import type { ColumnData, Counts, ReportData, TestData } from './data';

// Shared by every format and by the viewer, so it imports no code.

export const RESULT_NAMES: Record<ReportFilter, string> = {
  failed: 'Failed',
  error: 'Error',
  passed: 'Passed',
  skipped: 'Skipped',
  xfailed: 'XFailed',
  xpassed: 'XPassed',
  rerun: 'Rerun',
};

/** How the history file writes each result. */
export const RESULT_LETTERS: Record<ReportResult, string> = {
  passed: 'p',
  failed: 'f',
  error: 'e',
  skipped: 's',
  xfailed: 'x',
  xpassed: 'u',
};

/** In a test's past, a pass that took a retry. */
export const FLAKY_LETTER = 'r';

const RANK: Record<ReportResult, number> = { error: 0, failed: 1, xpassed: 2, xfailed: 3, skipped: 4, passed: 5 };

/** By hand, since `toLocaleString` takes 25 ms to start. */
function withCommas(amount: number): string {
  return String(amount).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function count(amount: number, noun: string): string {
  return `${withCommas(amount)} ${noun}${amount === 1 ? '' : 's'}`;
}

export function formatDuration(ms: number): string {
  if (ms < 999.5) return `${Math.round(ms)} ms`;
  if (ms < 59_950) return `${(ms / 1000).toFixed(ms < 9995 ? 2 : 1)} s`;
  const seconds = Math.round(ms / 1000);
  return seconds < 3600
    ? `${Math.floor(seconds / 60)} min ${seconds % 60} s`
    : `${Math.floor(seconds / 3600)} h ${Math.floor(seconds / 60) % 60} min`;
}

export function totalOf(counts: Counts): number {
  return counts.passed + counts.failed + counts.error + counts.skipped + counts.xfailed + counts.xpassed;
}

/** Such as `2 failed, 1 error, 40 passed`. */
export function totalsLine(counts: Counts): string {
  const names = (Object.keys(RESULT_NAMES) as ReportFilter[]).filter((name) => counts[name] > 0);
  return names
    .map((name) => (name === 'error' ? count(counts.error, name) : `${withCommas(counts[name])} ${name}`))
    .join(', ');
}

/** Whether the run passed, in a few words. It says "passed" only when nothing is red, missing or still to come. */
export function verdictOf({ counts, notices, running, incomplete }: ReportData): {
  tone: 'good' | 'bad' | 'mixed';
  text: string;
} {
  const [total, red] = [totalOf(counts), counts.failed + counts.error];
  if (red > 0)
    return {
      tone: 'bad',
      text: `${withCommas(red)} of ${count(total, 'test')} failed${running ? ' so far' : incomplete ? ', and the run is incomplete' : ''}`,
    };
  if (incomplete) return { tone: 'bad', text: 'The run is incomplete' };
  if (running && total === 0) return { tone: 'mixed', text: 'The run has not finished' };
  if (running) return { tone: 'mixed', text: `No failure in ${count(total, 'test')} so far` };
  if (total === 0) return { tone: 'mixed', text: 'No tests ran' };
  if (notices.some(({ level }) => level === 'error'))
    return { tone: 'mixed', text: `No failure in ${count(total, 'test')}, but the run has errors` };
  if (counts.skipped === total) return { tone: 'mixed', text: 'Every test was skipped' };
  return {
    tone: 'good',
    text: counts.passed === total ? `${count(total, 'test')} passed` : `No failure in ${count(total, 'test')}`,
  };
}

/** What keeps the table from telling the whole story. */
export function errorsOf({ notices }: ReportData): string[] {
  return notices.flatMap(({ level, text }) => (level === 'error' ? text : []));
}

export function isFailure({ result }: { result: ReportResult }): boolean {
  return result === 'failed' || result === 'error';
}

/** Only these are made into links: anything else, `javascript:` above all, stays text. */
export function isSafeLink(url: string): boolean {
  return /^(https?:\/\/|mailto:)\S/i.test(url);
}

export function fullTitle(data: ReportData, test: TestData): string {
  const { project, file, suites } = data.places[test.place]!;
  return [project && `[${project}]`, file !== test.name && file, ...suites, test.name].filter(Boolean).join(' › ');
}

/** What a cell sorts by. */
export function cellValue(data: ReportData, test: TestData, { builtIn, cell }: ColumnData): CellValue | null {
  switch (builtIn) {
    case 'result':
      return RANK[test.result];
    case 'test':
      return fullTitle(data, test);
    case 'duration':
      return test.duration;
    case 'links':
      return test.links?.map(({ name, url }) => name ?? url).join(' ') ?? null;
    case 'description':
      return test.prose?.find(({ title }) => title === 'Description')?.text ?? null;
    case 'start':
      return test.start;
    case 'file':
      return data.places[test.place]!.file;
    case 'retries':
      return test.earlier?.length ?? 0;
    case undefined:
      return test.cells?.[cell!] ?? null;
  }
}

export function cellText(data: ReportData, test: TestData, column: ColumnData): string {
  if (column.builtIn === 'result') return RESULT_NAMES[test.result];
  if (column.builtIn === 'duration') return test.durationText ?? formatDuration(test.duration);
  if (column.builtIn === 'start') return new Date(test.start).toISOString();
  if (column.builtIn === 'links') return test.links?.map(({ url }) => url).join(' ') ?? '';
  return String(cellValue(data, test, column) ?? '');
}

export function sortKey({ builtIn, title }: ColumnData): string {
  return builtIn ?? title.toLowerCase();
}

/** The tests in the order that `sort` names: a column, with `-` in front for descending. Empty cells come last. */
export function sorted(data: ReportData, sort: string): TestData[] {
  const column = data.columns.find((candidate) => sortKey(candidate) === sort.replace(/^-/, '').toLowerCase());
  const by = column ?? (/^-?result$/.test(sort) ? { title: '', builtIn: 'result' as const } : undefined);
  if (!by) return data.tests;
  const direction = sort.startsWith('-') ? -1 : 1;
  const { compare } = new Intl.Collator('en', { numeric: true });
  const rows = data.tests.map((test) => ({ test, value: cellValue(data, test, by) }));
  rows.sort(({ value: a }, { value: b }) => {
    if (a === null || b === null) return Number(a === null) - Number(b === null);
    return direction * (typeof a === 'number' && typeof b === 'number' ? a - b : compare(String(a), String(b)));
  });
  return rows.map(({ test }) => test);
}

/** A command that runs one test again. Whatever a shell might act on becomes a wildcard, so it is safe in any of them. */
export function rerunCommand(data: ReportData, test: TestData): string | undefined {
  const { file, suites, project, isJest } = data.places[test.place]!;
  if (!isJest) return undefined;
  const pattern = (text: string, keep: RegExp): string =>
    text
      .split('******')
      .map((part) =>
        [...part].map((sign) => (keep.test(sign) ? sign : /\s/.test(sign) ? '\\s' : '.'.repeat(sign.length))).join(''),
      )
      .join('.*');
  const title = test.title ?? test.name;
  return [
    `npx jest "${pattern(file, /[\p{L}\p{N} _/-]/u).replace(/^-/, '.')}"`,
    title && `-t "^${pattern([...suites, title].join(' '), /[\p{L}\p{N} _,:@-]/u)}$"`,
    project && /^\w[\w .-]*$/.test(project) && `--selectProjects "${project}"`,
  ]
    .filter(Boolean)
    .join(' ');
}
