import type { TestFileContext } from '@limelight/lifecycle';
import { UsageError } from '@limelight/model';

let running: TestFileContext | undefined;

/** A process runs one test file at a time. */
export function setCurrentFile(testFile: TestFileContext | undefined): void {
  running = testFile;
}

export function currentFile(): TestFileContext {
  if (!running) throw new UsageError('a page object was used after its test file had ended. Is an await missing?');
  return running;
}
