import type { JSX } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import type { Trace } from '@limelight/model';
import type { MediaData } from '../../data';
import { linesOf } from '../../logLines';
import type { Moment } from '../../moments';
import { count } from '../../wording';
import { Ansi } from '../parts';
import type { Side } from '@limelight/dom';
import { Stage } from './stage';
import { framesIn, loadTrace, pageNumberIn, snapshots, viewOf } from './views';

interface Props {
  item: MediaData;
  /** With none, the failure or the end is shown. */
  moment: Moment | undefined;
  /** When the next step began. What a step set off often comes after its end. */
  until: number;
  logs: MediaData[];
  onKey: (event: KeyboardEvent) => void;
}

function Loaded({ trace, moment, until, logs, onKey }: Props & { trace: Trace }): JSX.Element {
  const [side, setSide] = useState<Side>('after');
  const [chosen, choose] = useState<number>();
  useEffect(() => choose(undefined), [moment]);
  const view = useMemo(() => viewOf(trace, moment), [trace, moment]);
  const number = chosen ?? pageNumberIn(view);
  const frames = useMemo(() => framesIn(view, number, side, !moment?.chain.at(-1)![4]?.steps), [view, number, side]);
  const source = snapshots().documentOf(trace, frames?.[0], side);
  const numbers = (view.after?.pages ?? []).map((page) => page.number).sort((a, b) => a - b);
  const lines = useMemo(() => logs.flatMap(linesOf).sort((a, b) => a.at - b.at), [logs.length]);
  const during = lines.filter(({ at }) => at >= view.from && at < Math.max(until, view.to + 1));
  const isDropped = trace.dropped > 0 && view.to < (trace.entries[0]?.at ?? 0);
  const why =
    frames?.[0]?.note ??
    (isDropped ? `the first ${count(trace.dropped, 'step')} did not fit in memory` : 'no page was in use yet');
  return (
    <>
      <div class="trace-bar">
        <div class="tabs" role="group" aria-label="Side of the step">
          {(['before', 'after'] as const).map((one) => (
            <button aria-pressed={one === side} onClick={() => setSide(one)}>
              {one === 'before' ? 'Before' : 'After'}
            </button>
          ))}
        </div>
        {numbers.length > 1 && (
          <div class="tabs" role="group" aria-label="Pages">
            {numbers.map((one) => (
              <button aria-pressed={one === number} onClick={() => choose(one)}>
                Page {one}
              </button>
            ))}
          </div>
        )}
        <code title={source?.url}>{source?.url}</code>
        {source && <span class="soft">{source.viewport.join(' × ')}</span>}
      </div>
      {source ? (
        <Stage trace={trace} frames={frames!} side={side} onKey={onKey} />
      ) : (
        <p class="notice">No snapshot: {why}.</p>
      )}
      {source && trace.dropped > 0 && (
        <p class="soft">The first {count(trace.dropped, 'step')} did not fit in memory.</p>
      )}
      {during.length > 0 && (
        <div class="logs">
          <ol tabIndex={0} aria-label="Console and requests of this step">
            {during.map(({ level, text }) => (
              <li class={`level-${level}`}>
                <span>
                  <Ansi text={text} />
                </span>
              </li>
            ))}
          </ol>
        </div>
      )}
    </>
  );
}

/** The page at one step. The trace is unpacked only when this is first shown. */
export function TracePanel(props: Props): JSX.Element {
  const [loaded, setLoaded] = useState<Trace | Error>();
  useEffect(
    () => void loadTrace(props.item).then(setLoaded, (error) => setLoaded(new Error(String(error)))),
    [props.item],
  );
  return (
    <div class="trace" tabIndex={-1}>
      {loaded instanceof Error ? (
        <p class="notice">The trace is damaged: {loaded.message}</p>
      ) : (
        loaded && <Loaded {...props} trace={loaded} />
      )}
    </div>
  );
}
