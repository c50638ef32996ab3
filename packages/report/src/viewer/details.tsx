import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { AttemptData, Pair, TestData } from '../data';
import { explanationOf } from '../formats/explanation';
import { RESULT_NAMES, formatDuration, isFailure, rerunCommand } from '../wording';
import { ErrorView } from './errorView';
import { Strip } from './history';
import { InertHtml } from './media';
import { CopyButton, Pairs, SafeLink, useNearScreen } from './parts';
import { Replay } from './replay';
import { data } from './report';
import { attemptInAddress } from './state';

function Attempts({
  attempts,
  shown,
  pick,
}: {
  attempts: AttemptData[];
  shown: number;
  pick: (index: number) => void;
}): JSX.Element {
  return (
    <div class="tabs attempts" role="group" aria-label="Attempts">
      {attempts.map(({ result, duration, earlierRun }, index) => (
        <button aria-pressed={index === shown} onClick={() => pick(index)}>
          {earlierRun ? 'Earlier run' : `Attempt ${index + 1}`}{' '}
          <span class={`result ${result}`}>{RESULT_NAMES[result]}</span> {formatDuration(duration)}
        </button>
      ))}
    </div>
  );
}

function Footer({ test }: { test: TestData }): JSX.Element {
  const command = rerunCommand(data, test);
  return (
    <div class="footer">
      {!data.columns.some(({ builtIn }) => builtIn === 'test') && <Strip test={test} />}
      {!data.columns.some(({ builtIn }) => builtIn === 'links') &&
        test.links?.map(({ url, name }) => <SafeLink url={url}>{name ?? url}</SafeLink>)}
      <a href={`#test=${test.id}`}>Link to this test</a>
      {isFailure(test) && <CopyButton text={() => explanationOf(data, test)}>Copy as text</CopyButton>}
      {command && (
        <span class="command">
          <code>{command}</code>
          <CopyButton text={command}>Copy</CopyButton>
        </span>
      )}
    </div>
  );
}

export function Details({ test }: { test: TestData }): JSX.Element {
  const attempts = [...(test.earlier ?? []), test];
  const [shown, pick] = useState(() => {
    const named = attemptInAddress(test.id) ?? -1;
    return attempts[named] ? named : attempts.length - 1;
  });
  const [isNear, setNear] = useState(false);
  const ref = useNearScreen<HTMLDivElement>(() => setNear(true));
  const attempt = attempts[shown]!;
  const labels = data.labels[test.labels]!.filter(([name]) => name !== 'tag');
  const facts: Pair[] = [
    ...(test.parameters ?? []),
    ...labels,
    ...(test.category ? [['category', test.category] satisfies Pair] : []),
  ];
  return (
    <div class="details" ref={ref}>
      {attempts.length > 1 && <Attempts attempts={attempts} shown={shown} pick={pick} />}
      {attempt.error && <ErrorView key={shown} error={attempt.error} />}
      {test.prose?.map(({ title, text, html, rendered }) => (
        <div class="described">
          <h3>{title}</h3>
          {rendered ? (
            <div class="markup" dangerouslySetInnerHTML={{ __html: rendered }} />
          ) : text ? (
            <p class="prose">{text}</p>
          ) : (
            isNear && <InertHtml title={title} html={html ?? ''} />
          )}
        </div>
      ))}
      {isNear && <Replay key={`replay ${shown}`} attempt={attempt} place={{ test: test.id, attempt: shown }} />}
      {facts.length > 0 && <Pairs pairs={facts} />}
      <Footer test={test} />
    </div>
  );
}
