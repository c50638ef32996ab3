import type { JSX } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { AttemptData, StepData } from '../data';
import { Logs } from './logs';
import { Gallery, useAddress } from './media';
import { data } from './report';
import { StepList, type Player } from './steps';

interface Moment {
  at: number;
  /** The step, and those around it. */
  chain: StepData[];
}

/** All the steps of an attempt in the order that they began, and all its attachments. */
function survey({ start, steps = [], media = [], befores = [], afters = [] }: AttemptData): {
  moments: Moment[];
  media: number[];
} {
  const found = { moments: [] as Moment[], media: [...media] };
  const visit = (step: StepData, zero: number, innerZero: number, outer: StepData[]): void => {
    const chain = [...outer, step];
    found.moments.push({ at: zero + step[2], chain });
    found.media.push(...(step[4]?.media ?? []));
    for (const inner of step[4]?.steps ?? []) visit(inner, innerZero, innerZero, chain);
  };
  for (const step of steps) visit(step, start, start, []);
  for (const hook of [...befores, ...afters].map((index) => data.hooks[index]!)) visit(hook, 0, hook[2], []);
  found.moments.sort((a, b) => a.at - b.at);
  return found;
}

/** The steps of an attempt beside its video and logs, all on one clock. */
export function Replay({ attempt }: { attempt: AttemptData }): JSX.Element | null {
  const { moments, media } = useMemo(() => survey(attempt), [attempt]);
  const usable = media.filter((index) => !data.media[index]!.problem);
  const videoIndex = usable.find((index) => data.media[index]!.kind === 'video');
  const video = data.media[videoIndex ?? -1];
  const logIndexes = usable.filter(
    (index) => /^(console|network)$/.test(data.media[index]!.role ?? '') && data.media[index]!.text,
  );
  const poster = useAddress(data.media[usable.findLast((index) => data.media[index]!.role === 'screenshot') ?? -1]);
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

  const moment =
    position &&
    moments.findLast(({ at, chain }) => (position.step ? chain.at(-1) === position.step : at <= position.at));
  const player: Player = {
    current: moment?.chain ?? [],
    seek: zero === undefined ? undefined : (step, at) => seek(at, step),
    elsewhere: new Set([videoIndex ?? -1, ...logIndexes]),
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
    <div class="replay">
      {moments.length + own.length > 0 && (
        <div>
          {hooks('Set-up', attempt.befores)}
          {attempt.steps && <h3>Steps</h3>}
          {attempt.steps && <StepList steps={attempt.steps} zero={attempt.start} player={player} />}
          {hooks('Tear-down', attempt.afters)}
          {own.length > 0 && <h3>Attachments</h3>}
          {own.length > 0 && <Gallery media={own} />}
        </div>
      )}
      {(video ?? logIndexes.length > 0) && (
        <div class="player">
          {video && (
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
              onPlay={() => setPlaying(true)}
              onPause={() => (setPlaying(false), follow())}
            />
          )}
          {logIndexes.length > 0 && (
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
