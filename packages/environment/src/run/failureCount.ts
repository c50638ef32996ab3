import { sessionFile, type Session } from '@limelight/session';
import { fs, orWarn, readJsonLines, writeFile } from '@limelight/system';

type Line = { file: string; failures: number } | { hasSkipped: true };

/**
 * The final failures of a whole run, which its workers tell each other through a file. Each test file states its own
 * number, so that one that Jest runs again after a crash replaces what it said before.
 */
export class FailureCount {
  readonly #path: string | undefined;
  #own = 0;
  #read = { size: 0, others: 0, stated: 0, hasSkipped: false };

  constructor(
    session: Session,
    private readonly file: string,
  ) {
    this.#path = orWarn('count failures', () => sessionFile(session, 'failures'));
  }

  get total(): number {
    return this.#current().others + this.#own;
  }

  /** Whether any file has skipped a test for the limit. */
  get hasSkipped(): boolean {
    return this.#current().hasSkipped;
  }

  setOwn(failures: number): void {
    this.#own = failures;
    if (failures !== this.#current().stated) this.#append({ file: this.file, failures });
  }

  noteSkip(): void {
    if (!this.hasSkipped) this.#append({ hasSkipped: true });
  }

  #append(line: Line): void {
    const path = this.#path;
    if (path) orWarn('count failures', () => writeFile(path, `${JSON.stringify(line)}\n`, 'a'));
  }

  #current(): { size: number; others: number; stated: number; hasSkipped: boolean } {
    const size = (this.#path && fs.statSync(this.#path, { throwIfNoEntry: false })?.size) || 0;
    if (size === this.#read.size) return this.#read;
    const lines = readJsonLines<Line>(this.#path!);
    const byFile = new Map(lines.flatMap((line) => ('file' in line ? [[line.file, line.failures] as const] : [])));
    const stated = byFile.get(this.file) ?? 0;
    const others = [...byFile.values()].reduce((sum, failures) => sum + failures, -stated);
    return (this.#read = { size, others, stated, hasSkipped: lines.some((line) => 'hasSkipped' in line) });
  }
}
