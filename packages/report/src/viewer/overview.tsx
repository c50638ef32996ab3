import type { JSX } from 'preact';
import type { ReportResult } from '@limelight/model';
import type { Counts, Mark, TestData } from '../data';
import { count, formatDuration, totalOf, totalsLine, verdictOf } from '../wording';
import { Gallery } from './media';
import { Code, Fold, Pairs, SafeLink } from './parts';
import { data, dateTime } from './report';
import { grouped } from './select';
import { DEFAULTS, type Change } from './state';

const ORDER: ReportResult[] = ['failed', 'error', 'xpassed', 'xfailed', 'skipped', 'passed'];
const MOST_CAUSES = 4;
const NEWS: [Mark, (amount: number) => string][] = [
  ['new', (amount) => count(amount, 'new failure')],
  ['fixed', (amount) => `${amount} fixed`],
  ['flaky', (amount) => `${amount} flaky`],
];

const hasMark = (mark: Mark) => (test: TestData) => test.marks?.includes(mark);
const causes =
  grouped(
    data.tests.filter(({ cause }) => cause !== undefined),
    'error',
  ) ?? [];
const everything = { ...DEFAULTS, visible: [...ORDER, 'rerun'].join() };

function Shares({ counts }: { counts: Counts }): JSX.Element {
  return <>{ORDER.map((result) => counts[result] > 0 && <i class={result} style={{ flexGrow: counts[result] }} />)}</>;
}

function Trend({ runs }: { runs: NonNullable<typeof data.trend> }): JSX.Element {
  const most = Math.max(1, ...runs.map(({ counts }) => totalOf(counts)));
  return (
    <figure class="trend">
      <div role="list">
        {runs.slice(-30).map(({ at, counts }) => {
          const label = `${dateTime(at)}: ${totalsLine(counts)}`;
          return (
            <div
              role="listitem"
              aria-label={label}
              title={label}
              style={{ height: `${(100 * totalOf(counts)) / most}%` }}
            >
              <Shares counts={counts} />
            </div>
          );
        })}
      </div>
      <figcaption>Last {count(Math.min(30, runs.length), 'run')}</figcaption>
    </figure>
  );
}

function Causes({ change }: { change: Change }): JSX.Element {
  return (
    <div class="causes">
      <h3>What broke</h3>
      <ul>
        {causes.slice(0, MOST_CAUSES).map(({ title, tests }) => (
          <li>
            <button onClick={() => change({ ...everything, cause: String(tests[0]!.cause) })}>
              <b class="amount">{tests.length.toLocaleString('en')}×</b>
              <span class="cause" title={title}>
                {title}
              </span>
              <span class="where">
                {tests.some(hasMark('new')) && <span class="mark new">New</span>} {tests[0]!.name}
                {tests.length > 1 && ` and ${tests.length - 1} more`}
              </span>
            </button>
          </li>
        ))}
      </ul>
      {causes.length > MOST_CAUSES && (
        <button class="quiet" onClick={() => change({ ...DEFAULTS, visible: 'failed,error', group: 'error' })}>
          Show all {causes.length} different errors
        </button>
      )}
    </div>
  );
}

/** Answers, in this order: did it pass, is it new, and what broke. */
export function Overview({ change }: { change: Change }): JSX.Element {
  const { counts, summary, trend, build, notices, environment, runMedia } = data;
  const { tone, text } = verdictOf(data);
  const news = NEWS.map(([mark, words]) => ({ mark, words, amount: data.tests.filter(hasMark(mark)).length })).filter(
    ({ amount }) => amount > 0,
  );
  const hasPast = (trend?.length ?? 0) > 1;
  return (
    <section class={`card overview ${tone}`} aria-label="Summary">
      {summary.before && <p class="prose">{summary.before}</p>}
      <div class="verdict">
        <div>
          <h2>{text}</h2>
          <p class="soft">
            {totalsLine(counts) || 'Nothing'} in {data.durationText ?? formatDuration(data.duration)} ·{' '}
            {dateTime(data.start)}
            {build && (
              <>
                {' '}
                · <SafeLink url={build.url}>{build.name}</SafeLink>
              </>
            )}
          </p>
          <div class="shares" aria-hidden="true">
            <Shares counts={counts} />
          </div>
          <p class="news">
            {news.map(({ mark, words, amount }) => (
              <button class={`mark ${mark}`} onClick={() => change({ ...everything, q: `is:${mark}` })}>
                {words(amount)}
              </button>
            ))}
            {hasPast && causes.length > 0 && !news.some(({ mark }) => mark === 'new') && (
              <span class="soft">No new failure since the last run.</span>
            )}
            {trend && !hasPast && <span class="soft">The first run in this history.</span>}
          </p>
        </div>
        {hasPast && <Trend runs={trend!} />}
      </div>
      {summary.after && <p class="prose">{summary.after}</p>}
      {notices.map(({ level, text: notice, trace }) => (
        <div class={`notice is-${level}`}>
          {trace ? <Fold title={notice}>{() => <Code>{trace}</Code>}</Fold> : notice}
        </div>
      ))}
      {causes.length > 0 && <Causes change={change} />}
      {environment.length > 0 && (
        <details class="fold environment">
          <summary>Environment</summary>
          <Pairs pairs={environment} />
        </details>
      )}
      {runMedia.length > 0 && <Fold title="Attachments of the run">{() => <Gallery media={runMedia} />}</Fold>}
    </section>
  );
}
