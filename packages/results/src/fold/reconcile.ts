import { groupBy, isRed, parseTitle, type Failure, type Totals, type Verdict } from '@limelight/model';
import type { FileRecord, TestRecord } from './replay';

/** One test in Jest's own result. */
export interface JestTest {
  titles: string[];
  verdict: Verdict;
  deselected: boolean;
  retried: boolean;
  start?: number;
  duration: number;
}

/** What is known about a file's run from outside its journal. */
export interface FileEnding {
  tests?: JestTest[];
  /** Why Jest failed the file as a whole. */
  error?: Failure;
  /** The reason to give if the journal turns out to stop short of the file's end. */
  unfinished?: Failure;
}

const NO_REASON: Failure = { status: 'broken', message: 'The run stopped before this file had finished.' };

/** A verdict in Jest's three words. */
export function jestStatus({ outcome, failures }: Verdict): keyof Totals {
  if (outcome === 'skipped') return 'skipped';
  return outcome !== 'xfailed' && failures.length > 0 ? 'failed' : 'passed';
}

function addAttempt(record: FileRecord, test: number, verdict: Verdict, start: number, stop = start): void {
  const id = record.nextId();
  record.apply({ type: 'attempt', id, test, blocks: [], at: start });
  record.apply({ type: 'verdict', id, at: stop, ...verdict });
}

function declare(record: FileRecord, { titles, deselected, retried, verdict }: JestTest): TestRecord | undefined {
  const id = record.nextId();
  const { name, meta } = parseTitle(titles.at(-1) ?? '');
  // A file in another environment can have told us of no secret.
  if (record.secrets.length === 0) for (const title of [...titles, name]) record.apply({ type: 'public-title', title });
  const flaky = retried && verdict.outcome === 'passed';
  record.apply({
    type: 'declare',
    id,
    titles,
    name,
    within: [],
    meta: { ...meta, ...(flaky && { flaky }) },
    deselected,
  });
  return record.tests.get(id);
}

/** Where the journal and Jest differ, or the journal is silent, Jest wins. */
function adoptVerdicts(record: FileRecord, jestTests: JestTest[]): void {
  const ordered = (record.order ?? [...record.tests.keys()]).flatMap((id) => record.tests.get(id) ?? []);
  const byTitles = groupBy(ordered, ({ declared }) => JSON.stringify(declared.titles));
  for (const jest of jestTests) {
    const test = byTitles.get(JSON.stringify(jest.titles))?.shift() ?? declare(record, jest);
    if (!test || (test.declared.deselected && jest.verdict.outcome === 'skipped')) continue;
    test.declared.deselected = false;
    const last = test.attempts.at(-1);
    const start = jest.start ?? record.lastSeen;
    if (!last) addAttempt(record, test.declared.id, jest.verdict, start, start + jest.duration);
    else if (!last.verdict || jestStatus(last.verdict) !== jestStatus(jest.verdict)) {
      record.apply({ type: 'verdict', id: last.id, at: last.body.start + jest.duration, ...jest.verdict });
    }
  }
}

/** Gives a verdict to the tests that have none. Returns whether any of them was running. */
function closeUnfinished(record: FileRecord, cause: Failure): boolean {
  let wasRunning = false;
  for (const { declared, attempts } of record.tests.values()) {
    if (attempts.length === 0 && !declared.deselected) {
      const reason = `Not run: ${cause.message}`;
      addAttempt(record, declared.id, { outcome: 'skipped', failures: [], reason }, record.lastSeen);
    }
    for (const attempt of attempts.filter(({ verdict }) => !verdict)) {
      wasRunning = true;
      attempt.verdict = {
        outcome: 'broken',
        failures: [{ ...cause, message: `The test did not finish. ${cause.message}` }],
      };
      attempt.body.stop = record.lastSeen;
    }
  }
  return wasRunning;
}

/** Steps and hooks that never ended are red only where their test is: a passing test may leave work unawaited. */
function explainOpenNodes(record: FileRecord): void {
  if ([...record.nodes.values()].every(({ stage }) => stage !== 'interrupted')) return;
  const attempts = [...record.tests.values()].flatMap((test) => test.attempts);
  const pending = attempts.map(({ body, verdict }) => ({ node: body, red: isRed(verdict?.outcome), stop: body.stop }));
  for (const { befores, afters } of record.hooks.values()) {
    for (const node of [...befores, ...afters]) pending.push({ node, red: isRed(node.status), stop: node.stop });
  }
  for (const { node, red, stop } of pending) {
    if (node.stage === 'interrupted') {
      node.status = red ? 'broken' : 'skipped';
      node.statusDetails = { message: 'It had not finished when its test or file ended.' };
      node.stop = Math.max(node.start, stop);
    }
    for (const step of node.steps) pending.push({ node: step, red, stop });
  }
}

/** Completes a record, so that every test has a verdict and whatever failed Jest's run is red. */
export function reconcile(record: FileRecord, ending: FileEnding): void {
  if (ending.tests) adoptVerdicts(record, ending.tests);
  const finished = record.order !== undefined || (ending.tests !== undefined && !ending.error);
  const cause = ending.error ?? (finished ? undefined : (ending.unfinished ?? NO_REASON));
  const wasRunning = closeUnfinished(record, cause ?? NO_REASON);
  if (cause && !wasRunning && (record.fileErrors.length === 0 || !finished)) {
    const { path } = record.header;
    record.apply({
      type: 'file-error',
      id: record.nextId(),
      at: record.lastSeen,
      suites: [],
      name: path,
      failures: [cause],
    });
  }
  explainOpenNodes(record);
}
