import type { JSX } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { AttemptData, StepData } from '../data';
import { survey } from '../moments';
import { Logs } from './logs';
import { Gallery, useAddress } from './media';
import { data } from './report';
import { holdStep, stepInAddress } from './state';
import { StepList, type Player } from './steps';
import { TracePanel } from './trace/tracePanel';

const KEYS: Record<string, number | undefined> = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 };

interface Props {
  attempt: AttemptData;
  /** What names it in the address. */
  place: { test: string; attempt: number };
}

/** The steps of an attempt beside its video, its trace and its logs, all on one clock. */
export function Replay({ attempt, place }: Props): JSX.Element | null {
  const { moments, media } = useMemo(() => survey(data, attempt), [attempt]);
  const usable = media.filter((index) => !data.media[index]!.problem);
  const videoIndex = usable.find((index) => data.media[index]!.kind === 'video');
  const video = data.media[videoIndex ?? -1];
  const logIndexes = usable.filter(
    (index) => /^(console|network)$/.test(data.media[index]!.role ?? '') && data.media[index]!.text,
  );
  const posterIndex = video && usable.findLast((index) => data.media[index]!.role === 'screenshot');
  const poster = useAddress(data.media[posterIndex ?? -1]);
  const address = useAddress(video);

  const element = useRef<HTMLVideoElement>(null);
  const [position, setPosition] = useState<{ at: number; step?: StepData }>();
  const [isPlaying, setPlaying] = useState(false);
  const zero = video?.start;
  // A step that was clicked stays the current one until the video moves on.
  const sought = useRef(NaN);
  const follow = (): void => {
    const time = element.current?.currentTime ?? 0;
    if (zero !== undefined && !(Math.abs(time - sought.current) < 0.002)) setPosition({ at: zero + time * 1000 });
  };
  useEffect(() => {
    const timer = isPlaying ? setInterval(follow, 60) : undefined;
    return () => clearInterval(timer);
  }, [isPlaying]);
  const seek = (at: number, step?: StepData): void => {
    const player = element.current!;
    player.currentTime = sought.current = Math.min(Math.max(0.001, (at - zero!) / 1000), player.duration || Infinity);
    setPosition({ at, step });
  };

  const traces = usable.filter((index) => data.media[index]!.kind === 'trace');
  /** The index of the step whose page is shown; past the last, the failure or the end. */
  const [chosen, setChosen] = useState(() => (traces.length > 0 ? stepInAddress(place) : undefined));
  // Steps move the video only once the reader has turned to it.
  const [prefersVideo, setPrefersVideo] = useState(false);
  const choose = (index: number | undefined): void => (setChosen(index), holdStep(place, index));
  const onKey = (event: KeyboardEvent): void => {
    const by = KEYS[event.key];
    const isTyping = (event.target as Element).matches('.locator input, dialog *, .logs *') && event.view === window;
    if (!by || chosen === undefined || isTyping) return;
    event.preventDefault();
    choose(Math.max(0, Math.min(moments.length, chosen + by)));
  };
  // A `beforeAll` has a trace of its own, on the hook.
  const traceIndex = moments[chosen ?? -1]?.chain[0]![4]?.media?.find((index) => traces.includes(index)) ?? traces[0];

  const moment =
    position &&
    moments.findLast(({ at, chain }) => (position.step ? chain.at(-1) === position.step : at <= position.at));
  const player: Player = {
    current: (chosen === undefined ? moment : moments[chosen])?.chain ?? [],
    seek:
      traces.length > 0 && !(prefersVideo && video && chosen === undefined)
        ? (step) => choose(moments.findIndex(({ chain }) => chain.at(-1) === step))
        : zero === undefined
          ? undefined
          : (step, at) => seek(at, step),
    poster: posterIndex,
    unfolds: chosen !== undefined,
    elsewhere: new Set([videoIndex ?? -1, ...logIndexes, ...traces]),
    message: attempt.error?.message ?? '',
  };
  const hooks = (title: string, indexes: number[] | undefined): JSX.Element | undefined =>
    indexes && (
      <>
        <h3>{title}</h3>
        <StepList steps={indexes.map((index) => data.hooks[index]!)} zero={0} areHooks player={player} />
      </>
    );
  const own = attempt.media?.filter((index) => !player.elsewhere.has(index)) ?? [];
  if (moments.length + media.length === 0) return null;
  return (
    <div class={chosen === undefined ? 'replay' : 'replay tracing'} onKeyDown={onKey}>
      {moments.length + own.length > 0 && (
        <div>
          {hooks('Set-up', attempt.befores)}
          {attempt.steps && <h3>Steps</h3>}
          {attempt.steps && <StepList steps={attempt.steps} zero={attempt.start} player={player} />}
          {hooks('Tear-down', attempt.afters)}
          {own.length > 0 && <h3>Attachments</h3>}
          {own.length > 0 && <Gallery media={own} inPlayer={posterIndex} />}
        </div>
      )}
      {(video ?? logIndexes.length + traces.length > 0) && (
        <div class="player">
          {traces.length > 0 && (
            <div class="tabs" role="group" aria-label="What to show">
              {(video ?? logIndexes.length > 0) && (
                <button aria-pressed={chosen === undefined} onClick={() => (choose(undefined), setPrefersVideo(true))}>
                  {video ? 'Video' : 'Logs'}
                </button>
              )}
              <button aria-pressed={chosen !== undefined} onClick={() => choose(chosen ?? moments.length)}>
                Trace
              </button>
              <span class="soft">{chosen === undefined ? '' : 'Choose a step, or use the arrow keys'}</span>
            </div>
          )}
          {chosen !== undefined && (
            <TracePanel
              key={traceIndex}
              item={data.media[traceIndex!]!}
              moment={moments[chosen]}
              until={
                moments.slice(chosen + 1).find(({ chain }) => !chain.includes(moments[chosen]!.chain.at(-1)!))?.at ??
                Infinity
              }
              logs={logIndexes.map((index) => data.media[index]!)}
              onKey={onKey}
            />
          )}
          {video && chosen === undefined && (
            <video
              ref={element}
              src={address}
              poster={poster}
              aria-label={video.name}
              controls
              muted
              playsInline
              preload="metadata"
              onSeeking={follow}
              onPlay={() => (setPlaying(true), setPrefersVideo(true))}
              onPause={() => (setPlaying(false), follow())}
            />
          )}
          {logIndexes.length > 0 && chosen === undefined && (
            <Logs
              logs={logIndexes.map((index) => data.media[index]!)}
              zero={zero ?? attempt.start}
              playhead={position?.at}
              seek={zero === undefined ? undefined : seek}
            />
          )}
        </div>
      )}
    </div>
  );
}
