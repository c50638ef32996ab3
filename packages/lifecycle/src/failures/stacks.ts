import { sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { UsageError } from '@limelight/model';

const FRAME = /^\s+at /;
const PLACE = /^\s+at (?:async )?(?:.*? \()?((?:file:\/\/|[A-Za-z]:[\\/]|[\\/]).*?):(\d+):\d+\)?$/;
const RUNNER = /[\\/]node_modules[\\/](@jest[\\/]|(jest|jest-[\w-]+|expect|allure-js-commons|co|p-limit|p-try)[\\/])/;
const RUNTIME = /[( ]node:|\(<anonymous>\)$|at (async )?<anonymous>$|\(index \d+\)$/;

export interface Place {
  file: string;
  line: number;
}

/** Whether a frame's file is in our own bundle, which a linked install has outside `node_modules`. */
export function isOurFile(text: string): boolean {
  return text.includes(__dirname + sep);
}

export function framesOf(stack: unknown): string[] {
  if (typeof stack !== 'string') return [];
  const lines = stack.trimEnd().split('\n');
  // Only the run of frames at the end: a message can quote another stack.
  return lines.slice(lines.findLastIndex((line) => !FRAME.test(line)) + 1);
}

/** Leaves out the frames of Node, Jest and our own code. */
export function withoutInternals(frames: string[]): string[] {
  return frames.filter((frame) => !RUNNER.test(frame) && !RUNTIME.test(frame) && !isOurFile(frame));
}

/** The first frame that is in the user's own code. */
export function userPlace(frames: string[]): Place | undefined {
  for (const frame of withoutInternals(frames)) {
    const [, file, line] = PLACE.exec(frame) ?? [];
    if (file === undefined || file.includes('node_modules')) continue;
    return { file: file.startsWith('file:') ? fileURLToPath(file) : file, line: Number(line) };
  }
  return undefined;
}

/** Gives an error the frames of `site`, an error made where the user called us, so that it points at their line. */
export function pointedAt<E extends Error>(error: E, site: Error): E {
  error.stack = [`${error.name}: ${error.message}`, ...withoutInternals(framesOf(site.stack))].join('\n');
  return error;
}

/** Takes our frames out of an error's stack, for Jest's output. If that has none of the user's, those of `origin` are added. */
export function tidyStack(error: unknown, origin?: Error): void {
  try {
    const site = error instanceof UsageError && userPlace(framesOf(error.site.stack)) ? error.site : origin;
    const { stack } = error as { stack: string };
    const frames = framesOf(stack);
    const added = site && !userPlace(frames) ? withoutInternals(framesOf(site.stack)) : [];
    if (added.length === 0 && !frames.some(isOurFile)) return;
    const head = stack
      .trimEnd()
      .split('\n')
      .slice(0, -frames.length || undefined);
    Reflect.set(
      error as object,
      'stack',
      [...head, ...frames.filter((frame) => !isOurFile(frame)), ...added].join('\n'),
    );
  } catch {
    // What was thrown has no stack, or guards it.
  }
}
