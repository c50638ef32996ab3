import { CUT_MARK, LIMITS, MASK, escapeRegExp, isRecord } from '@limelight/model';
import { fs, withFile, writeAll } from '@limelight/system';

/** Fields that hold our own ids and enumerations, which a secret such as "passed" must not damage. */
const STRUCTURAL = new Set('uuid children testCaseId historyId status stage mode type source runId role'.split(' '));
const CHUNK = 1024 * 1024;

/** The ways a value is commonly written out: as it is, and escaped for JSON, Jest's diffs, HTML and URLs. */
function spellings(secret: string): string[] {
  const html = secret.replaceAll('&', '&amp;');
  const htmlText = html.replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  const json = JSON.stringify(secret).slice(1, -1);
  const wellFormed = Buffer.from(secret).toString();
  return [
    secret,
    json,
    JSON.stringify(json).slice(1, -1),
    secret.replace(/["\\]/g, '\\$&'),
    htmlText,
    html.replaceAll('"', '&quot;'),
    htmlText.replaceAll('"', '&quot;'),
    encodeURI(wellFormed),
    encodeURIComponent(wellFormed),
    new URLSearchParams({ '': secret }).toString().slice(1),
    // A diff prints a value of several lines one line at a time.
    ...secret.split(/\r?\n/).map((line) => line.trim()),
  ].filter((spelling) => spelling.length >= LIMITS.secretLength);
}

function anyOf(texts: string[]): RegExp {
  return new RegExp(texts.map(escapeRegExp).join('|') || '(?!)', 'g');
}

/** Replaces secrets in results and in text attachments. */
export class Masker {
  readonly #spellings: string[];
  readonly #pattern: RegExp;

  constructor(secrets: Iterable<string>) {
    this.#spellings = [...new Set([...secrets].flatMap(spellings))].sort((a, b) => b.length - a.length);
    this.#pattern = anyOf(this.#spellings);
  }

  get isEmpty(): boolean {
    return this.#spellings.length === 0;
  }

  text(text: string): string {
    const pieces = text.replace(this.#pattern, MASK).split(CUT_MARK);
    return pieces.map((piece, index) => (index < pieces.length - 1 ? this.#maskEnd(piece) : piece)).join(CUT_MARK);
  }

  /** Text that was cut to a limit can end in the first part of a secret. */
  #maskEnd(piece: string): string {
    for (const spelling of this.#spellings) {
      for (let length = Math.min(spelling.length, piece.length); length >= 3; length--) {
        if (piece.endsWith(spelling.slice(0, length))) return piece.slice(0, -length) + MASK;
      }
    }
    return piece;
  }

  /** JSON of a result, container or the like, with all of its text masked. */
  json(value: unknown): string {
    if (this.isEmpty) return JSON.stringify(value);
    return JSON.stringify(value, (key, item: unknown) => {
      // Users choose the keys of their columns, which can be one of ours or a secret.
      if (key === 'columns' && isRecord(item)) {
        const cells = Object.entries(item).map(([title, cell]) => [
          this.text(title),
          typeof cell === 'string' ? this.text(cell) : cell,
        ]);
        return Object.fromEntries(cells) as object;
      }
      return typeof item === 'string' && !STRUCTURAL.has(key) ? this.text(item) : item;
    });
  }

  /** Copies a text file of any size, masked. Works on bytes, so whatever is not a secret is kept exactly. */
  copy(from: string, to: string): void {
    const asBytes = this.#spellings.map((spelling) => Buffer.from(spelling).toString('latin1'));
    const pattern = anyOf(asBytes);
    const overlap = asBytes.reduce((longest, { length }) => Math.max(longest, length), 0);
    const buffer = Buffer.alloc(CHUNK);
    withFile(from, 'r', (input) =>
      withFile(to, 'w', (output) => {
        let carried = '';
        for (let read = -1; read !== 0;) {
          read = fs.readSync(input, buffer);
          const text = carried + buffer.toString('latin1', 0, read);
          // A match that begins in the last bytes may be the start of a longer one; they wait for the next chunk.
          const safeEnd = read === 0 ? text.length : Math.max(0, text.length - overlap);
          let masked = '';
          let done = 0;
          for (const match of text.matchAll(pattern)) {
            if (match.index >= safeEnd) break;
            masked += text.slice(done, match.index) + MASK;
            done = match.index + match[0].length;
          }
          writeAll(output, Buffer.from(masked + text.slice(done, safeEnd), 'latin1'));
          carried = text.slice(Math.max(done, safeEnd));
        }
      }),
    );
  }
}
