import { OUTCOME_LABEL, groupBy, type Totals } from '@limelight/model';
import type { Contents } from '../read/folders';
import type { Part, Result } from '../read/shapes';
import { casesOf, labelValue, type Case } from './cases';

const MOST_NAMED_SHARDS = 20;

/** What the caller knows of the run that is to be shown. */
export interface Expectation {
  /** The run that `LIMELIGHT_RUN_ID` names. Results of our other runs are left out. */
  runId?: string;
  /** Folders that were named, and hold no results. */
  emptyFolders?: string[];
  /** The report is this shard's own, and says nothing of the others. */
  shard?: string;
}

export interface Completeness {
  /** Each part that is missing, unfinished or miscounted. */
  gaps: string[];
  /** Whether the results are those of a whole run. One that was stopped has said why, and needs no gap. */
  isWhole: boolean;
  /** The sessions that were run again, and no longer count. */
  replaced: Set<string | undefined>;
}

const shardOf = ({ shard }: Part): number[] => shard?.split('/').map(Number) ?? [];
const nameOf = (part: Part): string => (part.shard ? `Shard ${part.shard}` : 'The run');
/** Equal for the shards of one run. */
const runKey = (part: Part): string =>
  part.shard ? `${part.isNamed ? part.runId : ''} ${part.suite} ${shardOf(part)[1]}` : part.session;

/** Whether `later` ran the same tests again. Two that overlap in time are two jobs. */
function replaces(later: Part, earlier: Part): boolean {
  return (
    later.session !== earlier.session &&
    later.suite === earlier.suite &&
    later.shard === earlier.shard &&
    later.start > (earlier.stop ?? earlier.start) &&
    earlier.projects.every((name) => later.projects.includes(name))
  );
}

function missingShards(parts: Part[], all: Part[]): string[] {
  const [first] = parts as [Part];
  const count = shardOf(first)[1] ?? 0;
  const present = new Set(all.filter((part) => runKey(part) === runKey(first)).map((part) => shardOf(part)[0]));
  const missing = Array.from({ length: count }, (_, index) => index + 1).filter((index) => !present.has(index));
  const named = missing
    .slice(0, MOST_NAMED_SHARDS)
    .map((index) => `Shard ${index}/${count} is missing: none of its results arrived.`);
  return missing.length > named.length
    ? [...named, `${missing.length - named.length} more shards are missing.`]
    : named;
}

function inJestsWords({ last }: Case): keyof Totals {
  if (last.status === 'skipped') return labelValue(last, OUTCOME_LABEL) === 'xfailed' ? 'passed' : 'skipped';
  return last.status === 'passed' ? 'passed' : 'failed';
}

/** The last guard: whatever lost or merged a result, the totals no longer agree with Jest's. */
function miscount(parts: Part[], results: Result[], cases: Case[]): string[] {
  if (parts.some(({ totals }) => !totals)) return [];
  const sessions = new Set(parts.map(({ session }) => session));
  const theirs = results.filter(({ own }) => own?.titles && sessions.has(own.session!));
  const shown = groupBy(theirs.length === results.length ? cases : casesOf(theirs), inJestsWords);
  const line = (amountOf: (word: keyof Totals) => number): string =>
    (['failed', 'passed', 'skipped'] as const).map((word) => `${amountOf(word)} ${word}`).join(', ');
  const jests = line((word) => parts.reduce((sum, { totals }) => sum + Number(totals![word]), 0));
  const ours = line((word) => shown.get(word)?.length ?? 0);
  if (jests === ours) return [];
  return [
    `Jest counted ${jests}, but the results show ${ours}. Some result files are missing, or different tests share an id and pass for attempts of one.`,
  ];
}

/** Finds what the results lack to be those of a whole run. */
export function completenessOf(
  { parts: all, results, runErrors, damaged, unread }: Contents,
  cases: Case[],
  expected: Expectation,
): Completeness {
  const replaced = new Set<string | undefined>();
  for (const same of groupBy(all, ({ suite, shard }) => `${suite} ${shard}`).values())
    for (const part of same) if (same.some((later) => replaces(later, part))) replaced.add(part.session);
  const shown = new Set(cases.map(({ last }) => last.own?.session));
  const latest = new Map(all.toSorted((a, b) => a.start - b.start).map((part) => [part.dir, part.session]));
  const runs = groupBy(
    all.filter((part) => !replaced.has(part.session) && (!expected.shard || part.shard === expected.shard)),
    runKey,
  );

  const gaps = (expected.emptyFolders ?? []).map((dir) => `A part is missing: ${dir} holds no results.`);
  for (const file of unread)
    gaps.push(`A part is missing: ${file}, which is not read. Have its tool write Allure 2 results or JUnit XML.`);
  let wasStopped = false;
  for (const parts of runs.values()) {
    // An old run in the same folder is history once all of its results have been replaced.
    if (!expected.runId && !parts.some(({ session, dir }) => shown.has(session) || latest.get(dir) === session))
      continue;
    for (const part of parts.toSorted((a, b) => (shardOf(a)[0] ?? 0) - (shardOf(b)[0] ?? 0))) {
      if (part.state === 'finished') continue;
      if (part.state !== 'stopped') gaps.push(`${nameOf(part)} did not finish: it was killed, or is still going.`);
      else if (part.shard) gaps.push(`${nameOf(part)} did not finish: it was stopped early.`);
      else wasStopped = true;
    }
    if (!expected.shard) gaps.push(...missingShards(parts, all));
    gaps.push(
      ...miscount(
        parts.filter(({ state }) => state !== 'running'),
        results,
        cases,
      ),
    );
  }
  const hasRun = all.length > 0 || results.some(({ own }) => own) || runErrors.some(({ runId }) => runId);
  if (expected.runId && !hasRun) gaps.unshift(`Run ${expected.runId} has no results. Its set-up may have failed.`);
  return { gaps: [...new Set(gaps)], isWhole: gaps.length + damaged.length === 0 && !wasStopped, replaced };
}
