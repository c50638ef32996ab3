import type { JSX } from 'preact';
import type { ReportResult } from '@limelight/model';
import type { TestData } from '../data';
import { FLAKY_LETTER, RESULT_LETTERS, RESULT_NAMES, count, formatDuration, fullTitle } from '../wording';
import { data } from './report';

const LISTED = 25;
const IN_STRIP = 20;
const RESULTS = Object.fromEntries(
  Object.entries(RESULT_LETTERS).map(([result, letter]) => [letter, result as ReportResult]),
);

/** Its runs, oldest first and this one last. */
function runsOf({ past = '', result, marks }: TestData): string[] {
  return [...past, result === 'passed' && marks?.includes('flaky') ? FLAKY_LETTER : RESULT_LETTERS[result]];
}

export function Strip({ test }: { test: TestData }): JSX.Element | null {
  if (!test.past) return null;
  const runs = runsOf(test)
    .slice(-IN_STRIP)
    .map((letter) => RESULTS[letter]);
  const names = runs.map((result) => (result ? RESULT_NAMES[result] : 'Passed on a retry'));
  return (
    <span class="past" role="img" aria-label={`Last runs: ${names.join(', ')}`}>
      {runs.map((result, index) => (
        <i class={result ?? 'retried'} title={names[index]} />
      ))}
    </span>
  );
}

/** A test that broke once and stayed so, or was mended, is not flaky. */
function flakinessOf(test: TestData): { test: TestData; flips: number; retries: number; runs: number } {
  const runs = runsOf(test).filter((letter) =>
    [FLAKY_LETTER, RESULT_LETTERS.passed, RESULT_LETTERS.failed, RESULT_LETTERS.error].includes(letter),
  );
  const reds = runs.map((letter) => letter === RESULT_LETTERS.failed || letter === RESULT_LETTERS.error);
  const flips = reds.filter((isRed, index) => index > 0 && isRed !== reds[index - 1]).length;
  return {
    test,
    flips: flips > 1 ? flips : 0,
    retries: runs.filter((letter) => letter === FLAKY_LETTER).length,
    runs: runs.length,
  };
}

function Ranking({ title, none, rows }: { title: string; none: string; rows: [TestData, string][] }): JSX.Element {
  return (
    <section class="card ranking" aria-label={title}>
      <h3>{title}</h3>
      {rows.length === 0 && <p class="soft">{none}</p>}
      <ol>
        {rows.slice(0, LISTED).map(([test, text]) => (
          <li>
            <a href={`#test=${test.id}`}>{fullTitle(data, test)}</a>
            <Strip test={test} />
            <span class="soft">{text}</span>
          </li>
        ))}
      </ol>
    </section>
  );
}

export function Trends({ tests }: { tests: TestData[] }): JSX.Element {
  const flaky = tests.map(flakinessOf).filter(({ flips, retries }) => flips + retries > 0);
  const slower = tests
    .filter(({ usual }) => usual !== undefined)
    .sort((a, b) => b.duration - b.usual! - (a.duration - a.usual!));
  const told = ({ flips, retries, runs }: (typeof flaky)[number]): string =>
    `${[flips > 0 && `changed ${flips} times`, retries > 0 && `passed on a retry ${count(retries, 'time')}`].filter(Boolean).join(' and ')} in ${count(runs, 'run')}`;
  return (
    <>
      <Ranking
        title="Flakiest"
        none="No test has gone back and forth, or needed a retry."
        rows={flaky
          .sort((a, b) => b.flips + 2 * b.retries - a.flips - 2 * a.retries)
          .map((one) => [one.test, told(one)])}
      />
      <Ranking
        title="Became slower"
        none="No test took much longer than it usually does."
        rows={slower.map((test) => [test, `${formatDuration(test.duration)}, usually ${formatDuration(test.usual!)}`])}
      />
    </>
  );
}
