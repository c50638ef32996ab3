import type { JSX } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { MediaData } from '../data';
import { linesOf } from '../logLines';
import { Download } from './media';
import { Ansi } from './parts';

interface Props {
  logs: MediaData[];
  zero: number;
  /** Where the video is, in epoch milliseconds. */
  playhead: number | undefined;
  seek: ((at: number) => void) | undefined;
}

/** The console and network logs. They follow the video, and a click on a time moves it. */
export function Logs({ logs, zero, playhead, seek }: Props): JSX.Element {
  const [shown, show] = useState(0);
  const log = logs[shown]!;
  const lines = useMemo(() => linesOf(log), [log]);
  const current = playhead === undefined ? -1 : lines.findLastIndex(({ at }) => at <= playhead);
  const list = useRef<HTMLOListElement>(null);
  useEffect(() => {
    const line = list.current?.children[current] as HTMLElement | undefined;
    if (line) list.current!.scrollTop = line.offsetTop - list.current!.clientHeight / 2;
  }, [current, log]);
  return (
    <div class="logs">
      <div class="tabs" role="group" aria-label="Logs">
        {logs.map(({ name }, index) => (
          <button aria-pressed={index === shown} onClick={() => show(index)}>
            {name}
          </button>
        ))}
        <Download item={log} />
      </div>
      <ol ref={list} tabIndex={0} aria-label={log.name}>
        {lines.map(({ at, level, text }, index) => {
          const time = Number.isNaN(at) ? '' : `${(Math.max(0, at - zero) / 1000).toFixed(2)} s`;
          return (
            <li
              class={`level-${level} ${playhead !== undefined && index > current ? 'later' : ''}`}
              aria-current={index === current ? 'time' : undefined}
            >
              {seek && time ? (
                <button class="time" onClick={() => seek(at)}>
                  {time}
                </button>
              ) : (
                <span class="time">{time}</span>
              )}
              <span>
                {log.role === 'console' && level !== 'log' && level && <b>{level} </b>}
                <Ansi text={text} />
              </span>
            </li>
          );
        })}
      </ol>
    </div>
  );
}
