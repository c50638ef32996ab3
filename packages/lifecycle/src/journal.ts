import { dirname } from 'node:path';
import {
  Masker,
  nameMatcher,
  standInFor,
  withoutStandIns,
  type JournalEvent,
  type Pattern,
  type PrivateLine,
  type Secret,
} from '@limelight/model';
import { privatePathOf } from '@limelight/session';
import { fs, inFolder, orWarn, patiently, readJsonLines, withFile, writeAll, writeWhole } from '@limelight/system';

/** Before these, it is worth a look whether the journal is still there. */
const MILESTONES: ReadonlySet<string> = new Set(['verdict', 'attachment', 'end']);

/**
 * Appends each event to disk as it happens, so that a killed process loses nothing. Secrets go to a private file
 * outside the results folder, and the journal gets stand-ins for them.
 */
export class Journal {
  readonly masker: Masker;
  #descriptor: number | undefined;
  /** The last line may be unfinished: a killed worker's, or a write that hit a full disk. */
  #torn = true;
  #waiting = '';
  /** What each stand-in is for, and the reverse. */
  readonly #texts = new Map<string, string>();
  readonly #indexes = new Map<string, string>();

  constructor(
    private readonly path: string | undefined,
    redact: readonly Pattern[],
  ) {
    this.masker = new Masker(nameMatcher(redact));
    if (path === undefined) return;
    orWarn('record test details', () => {
      this.#open(path);
      // Jest runs a file again when its worker exits, and the journal goes on.
      for (const line of readJsonLines<PrivateLine>(privatePathOf(path)))
        if (line.type === 'stand-in') this.#texts.set(line.index, line.text);
    });
  }

  append(event: JournalEvent): void {
    if (this.#descriptor === undefined) return;
    orWarn('record test details', () => {
      this.#waiting += `${this.masker.json(event, this.#standIn)}\n`;
      // A file's tests are declared all at once, and go out with whatever comes next.
      if (event.type === 'declare') return;
      if (MILESTONES.has(event.type) && !fs.existsSync(this.path!)) this.#replace(this.#written());
      const line = (this.#torn ? '\n' : '') + this.#waiting;
      this.#waiting = '';
      this.#torn = true;
      writeAll(this.#descriptor!, line);
      this.#torn = false;
    });
  }

  /** Takes secrets that `masker` has just been given out of what was written before they were known. */
  conceal(secrets: Secret[], fresh: Masker): void {
    if (this.#descriptor === undefined) return;
    orWarn('mask a secret', () => {
      this.#keepPrivately(secrets.map((secret) => ({ type: 'secret', ...secret })));
      const lines = (this.#written() + (this.#torn ? '\n' : '') + this.#waiting).split('\n');
      if (!fresh.mayBeIn(withoutStandIns(lines.join('\n'), this.#texts))) return;
      const masked = lines.map((line) => {
        const clear = withoutStandIns(line, this.#texts);
        try {
          return fresh.mayBeIn(clear) ? this.masker.json(JSON.parse(clear), this.#standIn) : line;
        } catch {
          // A torn line cannot be read anyway.
          return '';
        }
      });
      this.#replace(masked.join('\n'));
      this.#waiting = '';
    });
  }

  close(): void {
    const descriptor = this.#descriptor;
    this.#descriptor = undefined;
    if (descriptor !== undefined) orWarn('record test details', () => fs.closeSync(descriptor));
  }

  #open(path: string): void {
    this.#descriptor = inFolder(dirname(path), () => patiently(() => fs.openSync(path, 'a+', 0o600)));
  }

  /** Read through the descriptor, which outlives the removal of the file. */
  #written(): string {
    const bytes = Buffer.allocUnsafe(fs.fstatSync(this.#descriptor!).size);
    return bytes.toString('utf8', 0, fs.readSync(this.#descriptor!, bytes, 0, bytes.length, 0));
  }

  #replace(text: string): void {
    // Windows does not replace a file that is open.
    this.close();
    try {
      writeWhole(this.path!, text, { mode: 0o600 });
    } finally {
      this.#open(this.path!);
    }
  }

  readonly #standIn = (text: string): string => {
    let index = this.#indexes.get(text);
    if (index === undefined) {
      index = String(this.#texts.size);
      this.#texts.set(index, text);
      this.#indexes.set(text, index);
      this.#keepPrivately([{ type: 'stand-in', index, text }]);
    }
    return standInFor(index);
  };

  #keepPrivately(lines: PrivateLine[]): void {
    orWarn('keep secrets apart from the results', () => {
      const path = privatePathOf(this.path!);
      fs.mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
      const text = lines.map((line) => `\n${JSON.stringify(line)}\n`).join('');
      withFile(path, 'a', (descriptor) => writeAll(descriptor, text), 0o600);
    });
  }
}
