import { nameMatcher, type Pattern } from '@limelight/model';
import { buildReport } from './build';
import { MediaStore } from './build/media';
import { explanationOf } from './formats/explanation';
import { readFolders, type Source } from './read/folders';
import { count, errorsOf, fullTitle, isFailure, totalsLine } from './wording';

interface Request {
  sources: Source[];
  rootDir: string;
  redact: readonly Pattern[];
  /** By default, that of the newest result. */
  runId: string | undefined;
  /** A failure is shown if its name has them all. */
  words: string[];
}

/** The failures of the last run, as text. */
export function explainFailures({ sources, rootDir, redact, runId: given, words }: Request): string {
  const all = readFolders(sources, { runId: given, rootDir });
  const runs = [...all.parts, ...all.results.map(({ own, start }) => ({ runId: own?.runId, start: start ?? 0 }))];
  const last = runs
    .filter((run) => run.runId)
    .sort((a, b) => a.start - b.start)
    .at(-1)?.runId;
  // Shards that were not given one id each have their own.
  const runId = given ?? (all.parts.some((part) => part.runId === last && part.shard) ? undefined : last);
  const media = new MediaStore(Infinity, true, rootDir);
  const contents = runId === given ? all : readFolders(sources, { runId, rootDir });
  const { data } = buildReport(contents, {
    options: {},
    isSecret: nameMatcher(redact),
    media,
    history: undefined,
    expected: { runId },
  });
  media.load(
    () => '',
    ({ role, kind, path }) => path !== undefined && (kind === 'links' || /^(console|network|trace)$/.test(role ?? '')),
  );
  const failures = data.tests.filter(isFailure);
  const shown = failures.filter((test) =>
    words.every((word) => fullTitle(data, test).toLowerCase().includes(word.toLowerCase())),
  );
  const totals = `The last run: ${totalsLine(data.counts) || 'no tests'}.`;
  const rest =
    failures.length > shown.length
      ? ` ${count(failures.length - shown.length, 'failure')} did not match "${words.join(' ')}".`
      : '';
  return `${[...shown.map((test) => explanationOf(data, test)), [...errorsOf(data), totals + rest].join('\n')].join(`\n\n${'─'.repeat(60)}\n\n`)}\n`;
}
