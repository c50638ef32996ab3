import { RUN_RECORD_VERSION, md5, type RunRecord, type Totals } from '@limelight/model';
import { packageName, type Session } from '@limelight/session';
import { posixRelative } from '@limelight/system';
import { jestStatus, type JestTest } from '../fold/reconcile';
import { FileRecord } from '../fold/replay';

/** The parts of Jest's global config that say which tests it was started on. */
export interface Selection {
  rootDir: string;
  testNamePattern?: string;
  /** Jest 29 has the first, and Jest 30 the second. */
  testPathPattern?: string;
  testPathPatterns?: { patterns: string[] };
}

/** The record of a session that begins now. */
export function newRunRecord({ id, runId, shard }: Session, selection: Selection): RunRecord {
  const { rootDir, testNamePattern, testPathPattern, testPathPatterns } = selection;
  const started = [
    packageName,
    posixRelative(process.cwd(), rootDir),
    testPathPatterns?.patterns ?? testPathPattern,
    testNamePattern,
  ];
  return {
    version: RUN_RECORD_VERSION,
    runId,
    isNamed: runId === process.env.LIMELIGHT_RUN_ID,
    session: id,
    suite: md5(JSON.stringify(started)).slice(0, 12),
    projects: [],
    shard,
    state: 'running',
    start: Date.now(),
  };
}

/** A file name in the shape of Allure's, which is the same whenever `key` is. */
export function runRecordName(key: string): string {
  return `${md5(key).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-')}-run.json`;
}

/** What a file's results must add up to: Jest's own count or, of a file that Jest saw die, the journal's. */
export function totalsOf(record: FileRecord, jestTests: JestTest[] = []): Totals {
  const totals = { passed: 0, failed: 0, skipped: 0 };
  for (const { verdict } of jestTests) totals[jestStatus(verdict)] += 1;
  for (const { declared, attempts } of record.tests.values()) {
    const last = attempts.at(-1)?.verdict;
    if (jestTests.length > 0) totals.skipped -= Number(declared.deselected ?? false);
    else if (last && !declared.deselected) totals[jestStatus(last)] += 1;
  }
  return totals;
}
