import type { Stage } from '@limelight/lifecycle';
import { UsageError } from '@limelight/model';

let running: Stage | undefined;

/** A process runs one test file at a time. */
export function setStage(stage: Stage | undefined): void {
  running = stage;
}

export function stage(): Stage {
  if (!running) throw new UsageError('a page object was used after its test file had ended. Is an await missing?');
  return running;
}
