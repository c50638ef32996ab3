import type { JSX } from 'preact';
import type { AttemptData, TestData } from '../data';
import { RESULT_NAMES, count, formatDuration, fullTitle } from '../wording';
import { data } from './report';

const SLOWEST = 25;
/** Passed tests narrower than this share of the run are drawn as one bar. */
const NARROWEST = 1 / 400;

interface Bar extends Pick<AttemptData, 'start' | 'duration' | 'result'> {
  test: TestData;
  tests: number;
}

function lanesOf(tests: TestData[], span: number): [number, Bar[]][] {
  const attempts = tests.flatMap((test) =>
    [...(test.earlier ?? []).filter(({ earlierRun }) => !earlierRun), test].map(({ start, duration, result }) => ({
      start,
      duration,
      result,
      test,
      tests: 1,
    })),
  );
  const lanes = new Map<number, Bar[]>();
  for (const bar of attempts.filter(({ start }) => start > 0).sort((a, b) => a.start - b.start)) {
    if (!lanes.has(bar.test.lane)) lanes.set(bar.test.lane, []);
    const bars = lanes.get(bar.test.lane)!;
    const last = bars.at(-1);
    const end = bar.start + bar.duration;
    if (last?.result !== bar.result || end - last.start > span * NARROWEST) bars.push(bar);
    else Object.assign(last, { duration: Math.max(last.duration, end - last.start), tests: last.tests + 1 });
  }
  return [...lanes].sort(([a], [b]) => data.lanes[a]!.localeCompare(data.lanes[b]!, 'en', { numeric: true }));
}

export function Timeline({ tests }: { tests: TestData[] }): JSX.Element {
  const span = Math.max(1, data.duration);
  return (
    <section class="card timeline" aria-label="Timeline by worker">
      {lanesOf(tests, span).map(([lane, bars]) => (
        <>
          <h3>{data.lanes[lane]}</h3>
          <div class="lane">
            {bars.map(({ start, duration, result, test, tests: amount }) => {
              const label = `${amount > 1 ? `${count(amount, 'test')} from ` : ''}${fullTitle(data, test)}: ${RESULT_NAMES[result]}, ${formatDuration(duration)}`;
              const style = { left: `${(100 * (start - data.start)) / span}%`, width: `${(100 * duration) / span}%` };
              return <a class={result} href={`#test=${test.id}`} title={label} aria-label={label} style={style} />;
            })}
          </div>
        </>
      ))}
      <div class="axis soft">
        {[0, 1, 2, 3, 4].map((quarter) => (
          <span>{formatDuration((span * quarter) / 4)}</span>
        ))}
      </div>
    </section>
  );
}

export function Slowest({ tests }: { tests: TestData[] }): JSX.Element {
  const slowest = tests.toSorted((a, b) => b.duration - a.duration).slice(0, SLOWEST);
  return (
    <ol class="card slowest" aria-label="Slowest tests">
      {slowest.map((test) => (
        <li>
          <a href={`#test=${test.id}`}>{fullTitle(data, test)}</a>
          <span>{test.durationText ?? formatDuration(test.duration)}</span>
          <i class={test.result} style={{ width: `${(100 * test.duration) / Math.max(1, slowest[0]!.duration)}%` }} />
        </li>
      ))}
    </ol>
  );
}
