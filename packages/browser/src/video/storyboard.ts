import type { TraceFrame } from '@limelight/model';
import type { Traced } from '../trace/tracer';

/** A state of a page to draw. */
export interface Shot {
  frames: TraceFrame[];
  side: 'before' | 'after';
  /** Equal for those that look the same. */
  key: string;
}

/** What a drawn video shows from one moment on. With no shot, the page has not been seen yet. */
export interface Scene {
  at: number;
  shot?: Shot;
  caption: string;
  isFailure?: boolean;
  /** The pointer is pressed now, at the `point` of this one of the shot's frames. */
  pressedIn?: number;
}

/** A state is shown for at least one refresh of a screen. Later ones catch up. */
const LEAST_MS = 17;

function shotOf(frames: TraceFrame[], side: Shot['side']): Shot | undefined {
  const documents = frames.map((frame) => frame[side] ?? frame.after);
  return documents[0] === undefined ? undefined : { frames, side, key: documents.join() };
}

/** Each step's caption from its start, and the page as it left it from its end. */
export function scenesOf({ trace, steps }: Traced): Scene[] {
  const scenes: Scene[] = [];
  const add = (scene: Scene): void => {
    const last = scenes.at(-1);
    if (
      last &&
      scene.pressedIn === undefined &&
      !scene.isFailure &&
      last.caption === scene.caption &&
      last.shot?.key === scene.shot?.key
    )
      return;
    // The end of one step and the start of the next are one picture, unless the page changed in between.
    const isPassing =
      last && last.pressedIn === undefined && last.caption === scenes.at(-2)?.caption && !last.isFailure;
    if (isPassing && last.shot?.key === scene.shot?.key && scene.at - last.at < LEAST_MS)
      scenes[scenes.length - 1] = { ...scene, at: last.at };
    else scenes.push({ ...scene, at: Math.max(scene.at, (last?.at ?? 0) + LEAST_MS) });
  };
  let latestStart = 0;
  trace.entries.forEach(({ at, isFailure, pages }, index) => {
    const frames = (pages.find((page) => page.frames.some(({ point }) => point)) ?? pages[0])?.frames ?? [];
    const [step, last] = [steps[index], scenes.at(-1)];
    // A step around others ends with the last of them, whose caption stays.
    const isOuter =
      step !== undefined &&
      !isFailure &&
      step.start <= latestStart &&
      last !== undefined &&
      at - trace.entries[index - 1]!.at < LEAST_MS &&
      step.start < trace.entries[index - 1]!.at;
    const caption = step && !isOuter ? step.name : isFailure ? '' : (last?.caption ?? '');
    if (step && !isOuter) add({ at: step.start, shot: last?.shot, caption });
    latestStart = Math.max(latestStart, step?.start ?? 0);
    const [pressedIn, before] = [frames.findIndex(({ point }) => point), shotOf(frames, 'before')];
    if (pressedIn >= 0 && before)
      add({ at: Math.max(step?.start ?? 0, at - 3 * LEAST_MS), shot: before, caption, pressedIn });
    add({ at, shot: shotOf(frames, 'after') ?? last?.shot, caption, isFailure });
  });
  return scenes;
}
