import type { JSX } from 'preact';
import type { SourceExcerpt } from '@limelight/model';
import type { ErrorData } from '../data';
import { Code, Fold } from './parts';

/** Colours Jest's diff lines, and its lines of expected and received values. */
function Message({ text }: { text: string }): JSX.Element {
  const isDiff = /^\s*- (Expected|Snapshot)|^\+ actual - expected/m.test(text);
  const kind = (line: string): string | undefined => {
    if (/^Expected[\w ]*:/.test(line) || (isDiff && line.startsWith('-'))) return 'expected';
    return /^(Received[\w ]*|Last seen):/.test(line) || (isDiff && line.startsWith('+')) ? 'actual' : undefined;
  };
  return (
    <Code class="message">
      {text
        .trimEnd()
        .split('\n')
        .map((line) => (
          <span class={kind(line)}>{`${line}\n`}</span>
        ))}
    </Code>
  );
}

/** Two values, with the stretch in which they differ marked. */
function Comparison({ expected, actual }: { expected: string; actual: string }): JSX.Element {
  const shortest = Math.min(expected.length, actual.length);
  let [head, tail] = [0, 0];
  while (head < shortest && expected[head] === actual[head]) head++;
  while (tail < shortest - head && expected.at(-1 - tail) === actual.at(-1 - tail)) tail++;
  const line = (title: string, kind: string, text: string): JSX.Element => (
    <span class={kind}>
      {title} {text.slice(0, head)}
      <mark>{text.slice(head, text.length - tail)}</mark>
      {`${text.slice(text.length - tail)}\n`}
    </span>
  );
  return (
    <Code class="message">
      {line('Expected:', 'expected', expected)}
      {line('Actual:  ', 'actual', actual)}
    </Code>
  );
}

function Source({ file, line, firstLine, lines }: SourceExcerpt): JSX.Element {
  const indent = Math.min(...lines.filter((text) => text.trim()).map((text) => text.search(/\S/)));
  return (
    <figure class="source">
      <figcaption>
        {file}:{line}
      </figcaption>
      <Code>
        {lines.map((text, index) => (
          <span class={firstLine + index === line ? 'here' : undefined} data-line={firstLine + index}>
            {`${text.slice(indent)}\n`}
          </span>
        ))}
      </Code>
    </figure>
  );
}

export function ErrorView({ error: { message, trace, expected, actual, source } }: { error: ErrorData }): JSX.Element {
  const showsValues = /^(- Expected|- Snapshot|Expected[\w ]*:|\+ actual)/m.test(message);
  return (
    <div class="failure">
      <div>
        {message && <Message text={message} />}
        {expected !== undefined && actual !== undefined && !showsValues && (
          <Comparison expected={expected} actual={actual} />
        )}
        {trace && (
          <Fold title="Stack" open={!message}>
            {() => <Code>{trace}</Code>}
          </Fold>
        )}
      </div>
      {source && <Source {...source} />}
    </div>
  );
}
