import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { StepData } from '../data';
import { isRedStep as isRed } from '../moments';
import { formatDuration } from '../wording';
import { Gallery } from './media';
import { Pairs } from './parts';

const PAGE = 200;
const SIGNS = { passed: '✓', failed: '✕', broken: '!', skipped: '–', unknown: '?' };

/** How the steps and the video work together. */
export interface Player {
  /** The step that the video is in, and those around it. */
  current: StepData[];
  /** The steps around the current one open. */
  unfolds: boolean;
  seek?: (step: StepData, at: number) => void;
  /** Attachments that are shown elsewhere. */
  elsewhere: Set<number>;
  /** The screenshot that the video begins as. */
  poster?: number;
  /** The test's own error, which its steps need not repeat. */
  message: string;
}

function Step({
  step,
  zero,
  isHook,
  player,
}: {
  step: StepData;
  zero: number;
  isHook?: boolean;
  player: Player;
}): JSX.Element {
  const [name, status, offset, duration, { steps, parameters, message, media: all = [] } = {}] = step;
  const media = all.filter((index) => !player.elsewhere.has(index));
  const shownMessage = message && !player.message.includes(message) ? message : undefined;
  const hasContent = Boolean(steps ?? parameters ?? shownMessage) || media.length > 0;
  const [isOpen, setOpen] = useState(isRed(step) || (!isHook && steps === undefined && media.length > 0));
  const isCurrent = player.current.at(-1) === step || (!isOpen && player.current.includes(step));
  const isAround = player.unfolds && player.current.slice(0, -1).includes(step);
  useEffect(() => void (isAround && setOpen(true)), [isAround]);
  const activate = (): void => (player.seek ? player.seek(step, zero + offset) : setOpen(!isOpen));
  const label = (
    <>
      <span class={`sign ${status}`} role="img" aria-label={status}>
        {SIGNS[status]}
      </span>
      <span class="title">{name}</span>
      <span class="soft">{formatDuration(duration)}</span>
    </>
  );
  return (
    <li class={status}>
      <div class="step" aria-current={isCurrent ? 'step' : undefined}>
        {hasContent ? (
          <button class="twist" aria-expanded={isOpen} aria-label={`Inside ${name}`} onClick={() => setOpen(!isOpen)} />
        ) : (
          <span class="twist" />
        )}
        {player.seek || hasContent ? (
          <button class="label" onClick={activate}>
            {label}
          </button>
        ) : (
          <span class="label">{label}</span>
        )}
      </div>
      {isOpen && hasContent && (
        <div class="inside">
          {parameters && <Pairs pairs={parameters} />}
          {steps && <StepList steps={steps} zero={isHook ? offset : zero} player={player} />}
          {shownMessage && <p class="prose soft">{shownMessage}</p>}
          {media.length > 0 && <Gallery media={media} inPlayer={player.poster} />}
        </div>
      )}
    </li>
  );
}

/** Of a long list, the first steps and those that failed. `zero` is what their offsets count from. */
export function StepList({
  steps,
  zero,
  areHooks,
  player,
}: {
  steps: StepData[];
  zero: number;
  areHooks?: boolean;
  player: Player;
}): JSX.Element {
  const [limit, setLimit] = useState(PAGE);
  const row = (step: StepData): JSX.Element => <Step step={step} zero={zero} isHook={areHooks} player={player} />;
  return (
    <ol class="steps">
      {steps.slice(0, limit).map(row)}
      {steps.length > limit && (
        <li>
          <button class="quiet" onClick={() => setLimit(limit * 5)}>
            Show more ({(steps.length - limit).toLocaleString('en')} left)
          </button>
        </li>
      )}
      {steps.slice(limit).filter(isRed).slice(0, PAGE).map(row)}
    </ol>
  );
}
