import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { plural } from '@limelight/model';
import type { Session } from '@limelight/session';
import { listFolder, warn, writeWhole } from '@limelight/system';
import { noteFiles } from './manifests';

const MOST_RECENT_CHARACTERS = 16 * 1024 ** 2;

/** Writes a session's files to a results folder, and remembers them in case something removes them. */
export class WrittenFiles {
  /** The first files that were written, by name, so that the report need not read them back. */
  readonly recent = new Map<string, string>();
  #recentCharacters = 0;
  readonly #names = new Set<string>();
  readonly #scratch: string;

  constructor(
    private readonly dir: string,
    private readonly session: Session,
    workDir: string,
  ) {
    this.#scratch = join(workDir, `${randomUUID()}.tmp`);
  }

  /** Lists files as ours. Call it before they are written. */
  announce(names: string[], runId = this.session.runId): void {
    noteFiles(this.dir, this.session, runId, names);
    if (runId === this.session.runId) for (const name of names) this.#names.add(name);
  }

  write(name: string, text: string): void {
    this.writeOther(join(this.dir, name), text);
    this.recent.delete(name);
    const hasRoom = this.session.hasReporter && (this.#recentCharacters += text.length) <= MOST_RECENT_CHARACTERS;
    if (hasRoom || name.endsWith('-run.json')) this.recent.set(name, text);
  }

  /** Writes a file that is not ours alone. */
  writeOther(path: string, text: string | Buffer): void {
    writeWhole(path, text, { scratch: this.#scratch });
  }

  /** Writes again what a test or another tool has removed, as far as it is still at hand. */
  restore(): void {
    const present = new Set(listFolder(this.dir));
    const gone = [...this.#names].filter((name) => !present.has(name) && this.recent.has(name));
    if (gone.length === 0) return;
    noteFiles(this.dir, this.session, this.session.runId, [...this.#names]);
    for (const name of gone) this.writeOther(join(this.dir, name), this.recent.get(name)!);
    const lost = [...this.#names].filter((name) => !present.has(name) && !this.recent.has(name)).length;
    if (lost > 0)
      warn(`something removed ${this.dir} during the run, and ${plural(lost, 'file')} could not be written again.`);
  }
}
