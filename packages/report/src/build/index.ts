import { FILTERS, MASK, groupBy, md5, messageOf, type ReportOptions } from '@limelight/model';
import type { Counts, Mark, Notice, ReportData, TestData } from '../data';
import { durationKey, pastOf, type PastRun } from '../history';
import type { Contents } from '../read/folders';
import { text } from '../read/shapes';
import { RESULT_LETTERS, count, isFailure } from '../wording';
import { casesOf, type Case } from './cases';
import { categorizer, headlineOf, signatureOf } from './causes';
import { planColumns, publicView, type Guard } from './columns';
import { completenessOf, type Completeness, type Expectation } from './completeness';
import type { MediaStore } from './media';
import { Table, TestEncoder } from './tests';

const MOST_NOTICES = 50;

interface BuildOptions {
  options: ReportOptions;
  isSecret: (name: string) => boolean;
  media: MediaStore;
  /** `undefined` without a history file. */
  history: PastRun[] | undefined;
  /** `undefined` while the run goes on. */
  expected: Expectation | undefined;
}

function countsOf(cases: Case[]): Counts {
  const counts = Object.fromEntries(FILTERS.map((name) => [name, 0])) as Counts;
  for (const { result, earlier } of cases) {
    counts[result] += 1;
    if (earlier.length > 0) counts.rerun += 1;
  }
  return counts;
}

/** From the first start to the last end, hooks and retries included. */
function spanOf(cases: Case[], { hooks }: Contents): { start: number; duration: number } {
  let [start, stop] = [Infinity, 0];
  for (const { last, earlier } of cases) {
    const around = (hooks.get(last.uuid) ?? []).flatMap(({ befores, afters }) => [...befores, ...afters]);
    for (const node of [last, ...around, ...earlier.filter(({ own }) => own?.runId === last.own?.runId)]) {
      start = Math.min(start, node.start ?? Infinity);
      stop = Math.max(stop, (node.start ?? 0) + node.duration);
    }
  }
  return start === Infinity ? { start: Date.now(), duration: 0 } : { start, duration: stop - start };
}

function pastRunOf(cases: Case[], contents: Contents, counts: Counts, at: number): PastRun {
  const files = groupBy(cases, ({ place }) => durationKey(place.project, place.file));
  return {
    // The same results always give the same id, so a report that is made twice is one run.
    id: md5(
      cases
        .map(({ last }) => last.uuid)
        .sort()
        .join(),
    ).slice(0, 12),
    at,
    counts,
    results: Object.fromEntries(cases.map(({ id, result }) => [id, RESULT_LETTERS[result]])),
    times: Object.fromEntries(
      cases.flatMap(({ id, result, last }) => (result === 'passed' ? [[id, last.duration]] : [])),
    ),
    flaky: cases.flatMap(({ id, flaky, result }) => (flaky && result === 'passed' ? id : [])),
    durations: Object.fromEntries([...files].map(([key, tests]) => [key, spanOf(tests, contents).duration])),
  };
}

function noticesOf(
  { runErrors, damaged }: Contents,
  cases: Case[],
  start: number,
  completeness: Completeness | undefined,
): Notice[] {
  const shownRuns = new Set(cases.map(({ last }) => last.own?.runId));
  const notices: Notice[] = [
    ...(completeness?.gaps ?? []).map((gap) => ({ level: 'error' as const, text: gap })),
    // An error of a run whose every result has been replaced is history.
    ...runErrors
      .filter(({ runId, at }) => !runId || shownRuns.has(runId) || at >= start || cases.length === 0)
      .filter(({ session }) => !completeness?.replaced.has(session))
      .map(({ level, text: what, trace }) => ({ level, text: what, trace })),
    ...damaged.map((file) => ({ level: 'error' as const, text: `Could not read ${file}` })),
  ];
  if (notices.length <= MOST_NOTICES) return notices;
  const rest = notices.splice(MOST_NOTICES);
  return [
    ...notices,
    {
      level: 'error',
      text: `And ${count(rest.length, 'more error')}.`,
      trace: rest.map((notice) => notice.text).join('\n'),
    },
  ];
}

/** Works out everything that a report shows. `run` is what the history file should remember of it, if it is whole. */
export function buildReport(
  contents: Contents,
  { options, isSecret, media, history, expected }: BuildOptions,
): { data: ReportData; cases: Case[]; run?: PastRun; warnings: string[] } {
  const warnings = new Map<string, string>();
  const guard: Guard = (what, call) => {
    try {
      return call();
    } catch (error) {
      if (!warnings.has(what)) warnings.set(what, `The function of ${what} threw: ${messageOf(error)}`);
      return undefined;
    }
  };
  const cases = casesOf(contents.results);
  const counts = countsOf(cases);
  const span = spanOf(cases, contents);
  const run = history && pastRunOf(cases, contents, counts, span.start);
  const before = history?.filter(({ id, at }) => id !== run?.id && at <= span.start) ?? [];
  const { filter, details, formatDuration } = options;
  const shown = filter
    ? cases.filter((test) => guard('"report.filter"', () => Boolean(filter(publicView(test)))) ?? true)
    : cases;
  const { columns, cellsOf } = planColumns(options.columns, shown, { guard, isSecret });
  const durationText = (ms: number): string | undefined =>
    formatDuration && guard('"report.formatDuration"', () => String(formatDuration(ms)));
  const encoder = new TestEncoder(contents.hooks, media, isSecret);
  const causes = new Table<string>();
  const categoryOf = categorizer(contents.categories);

  const tests = shown.map((test): TestData => {
    const { last } = test;
    const encoded = encoder.encode(test);
    const { past, mark, usual } = pastOf(test, before);
    const marks = [
      mark,
      test.flaky && 'flaky',
      last.known && test.result !== 'xfailed' && 'known',
      last.muted && 'muted',
    ].filter(Boolean) as Mark[];
    const added = details && guard('"report.details"', () => details(publicView(test)));
    if (added)
      encoded.prose = [
        ...(encoded.prose ?? []),
        { title: 'Details', ...(typeof added === 'string' ? { text: added } : { html: text(added.html) }) },
      ];
    return Object.assign(encoded, {
      durationText: durationText(last.duration),
      marks: marks.length > 0 ? marks : undefined,
      cells: cellsOf(test),
      category: test.result === 'passed' && !test.flaky ? undefined : categoryOf(test),
      cause: isFailure(test) ? causes.indexOf(signatureOf(last), () => headlineOf(last)) : undefined,
      past: past || undefined,
      usual,
    });
  });

  const completeness = expected && completenessOf(contents, cases, expected);
  const notes = [...warnings.values()];
  if (expected?.shard) notes.push(`This is only shard ${expected.shard} of the run.`);
  if (contents.ofOtherRuns > 0)
    notes.push(`Left out, for being of another run than ${expected?.runId}: ${count(contents.ofOtherRuns, 'result')}.`);
  if (shown.length < cases.length)
    notes.push(
      `"report.filter" leaves ${count(cases.length - shown.length, 'test')} out of the table. The totals count them.`,
    );
  const { executor } = contents;
  const buildName = text(executor?.buildName ?? executor?.name);
  const data: ReportData = {
    title: options.title ?? text(executor?.reportName) ?? 'Test report',
    ...span,
    durationText: durationText(span.duration),
    counts,
    incomplete: Boolean(completeness?.gaps.length) || undefined,
    summary: options.summary ?? {},
    notices: [
      ...noticesOf(contents, cases, span.start, completeness),
      ...notes.map((note) => ({ level: 'note' as const, text: note })),
    ],
    environment: [...contents.environment].map(([name, values]) => [
      name,
      isSecret(name) ? MASK : [...values].join(', '),
    ]),
    build: buildName ? { name: buildName, url: text(executor?.buildUrl) } : undefined,
    columns,
    tests,
    places: encoder.places.items,
    lanes: encoder.lanes.items,
    labels: encoder.labels.items,
    hooks: encoder.hooks.items,
    causes: causes.items,
    media: media.items,
    traceAssets: media.traceAssets.items,
    runMedia: contents.attachments.map((ref) => media.add(ref, false)),
    trend: history && [...before, { at: span.start, counts }].map(({ at, counts: totals }) => ({ at, counts: totals })),
    view: {
      visible: options.visible ?? FILTERS,
      sort: options.sort ?? 'result',
      collapsed: options.collapsed ?? ['passed'],
    },
  };
  return { data, cases, run: completeness?.isWhole ? run : undefined, warnings: [...warnings.values()] };
}
