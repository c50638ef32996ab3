import { existsSync, readFileSync } from 'node:fs';
import { FILTERS, UsageError, isRecord, parseJsonFile } from '@limelight/model';
import type { Case } from './build/cases';
import type { Counts, Mark } from './data';
import { writeOutput } from './output';
import { FLAKY_LETTER, RESULT_LETTERS, isFailure } from './wording';

const VERSION = 1;
const DEFAULT_LIMIT = 20;

export interface PastRun {
  id: string;
  at: number;
  counts: Counts;
  /** A letter of `RESULT_LETTERS` for each test id. */
  results: Record<string, string>;
  /** Milliseconds for each test file, by `durationKey`. */
  durations: Record<string, number>;
  /** Milliseconds for each test that passed. Runs that the first release wrote lack this and `flaky`. */
  times?: Record<string, number>;
  /** The tests that passed only on a retry. */
  flaky?: string[];
}

export function durationKey(project: string | undefined, file: string): string {
  return project ? `${project}:${file}` : file;
}

function isRun(run: unknown): run is PastRun {
  if (!isRecord(run) || typeof run.id !== 'string' || typeof run.at !== 'number') return false;
  const { counts, results, durations } = run;
  return (
    isRecord(results) &&
    isRecord(durations) &&
    isRecord(counts) &&
    FILTERS.every((name) => typeof counts[name] === 'number')
  );
}

/** The runs in a history file, oldest first. Throws if it is not one that this release can read, so that it is never overwritten. */
export function readHistory(path: string): PastRun[] {
  const bytes = existsSync(path) ? readFileSync(path) : undefined;
  if (!bytes?.length) return [];
  const history = parseJsonFile(bytes, path);
  if (isRecord(history) && Number(history.version) > VERSION)
    throw new UsageError(`${path} was written by a newer jest-limelight. Upgrade to read it.`);
  if (!isRecord(history) || history.version !== VERSION || !Array.isArray(history.runs) || !history.runs.every(isRun)) {
    throw new UsageError(`${path} is not a history file of ours. Name another in "report.history", or remove it.`);
  }
  return history.runs;
}

/** Adds a run, or replaces it if its report is made again. */
export function writeHistory(path: string, past: PastRun[], run: PastRun, limit = DEFAULT_LIMIT): void {
  const runs = [...past.filter(({ id }) => id !== run.id), run].sort((a, b) => a.at - b.at).slice(-limit);
  writeOutput(path, JSON.stringify({ version: VERSION, runs }));
}

/** The latest known duration of each test file. */
export function latestDurations(runs: PastRun[]): Map<string, number> {
  return new Map(runs.flatMap(({ durations }) => Object.entries(durations).filter(([, ms]) => Number.isFinite(ms))));
}

/** The median of a test's last passes, if it has now passed in over one and a half times that, and 100 ms more. */
function usualTime({ id, result, last }: Case, runs: PastRun[]): number | undefined {
  const times = runs
    .map((run) => run.times?.[id])
    .filter((ms) => typeof ms === 'number')
    .slice(-10)
    .sort((a, b) => a - b);
  const usual = times[times.length >> 1];
  return result === 'passed' && usual !== undefined && last.duration > Math.max(1.5 * usual, usual + 100)
    ? usual
    : undefined;
}

/** A test's results in earlier runs, and what is new about it. A run that skipped it says nothing either way. */
export function pastOf(test: Case, runs: PastRun[]): { past: string; mark?: Mark; usual?: number } {
  if (runs.length === 0) return { past: '' };
  const past = runs
    .map(({ results, flaky }) =>
      Array.isArray(flaky) && flaky.includes(test.id) ? FLAKY_LETTER : (results[test.id] ?? ''),
    )
    .join('');
  const wasRed = [RESULT_LETTERS.failed, RESULT_LETTERS.error].includes(
    past.replaceAll(RESULT_LETTERS.skipped, '').slice(-1),
  );
  if (isFailure(test)) return { past, mark: runs.length > 0 && !wasRed ? 'new' : undefined };
  return { past, mark: wasRed && test.result === 'passed' ? 'fixed' : undefined, usual: usualTime(test, runs) };
}
