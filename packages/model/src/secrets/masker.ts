import type { Parameter } from '../allure/allure';
import { CUT_MARK } from '../limits';
import { MASK } from '../options/patterns';
import { isRecord } from '../values';
import { LONGEST_CREDENTIAL, credentialsIn, mayHoldAddress, type Span } from './addresses';
import { CONTEXT_LENGTH, isDistinctive, spellingsOf, standsForSecret, type Secret } from './secret';

/** Fields that hold our own ids and enumerations, which a secret such as "passed" must not damage. */
const STRUCTURAL = new Set(
  'uuid children testCaseId historyId status outcome phase stage mode type source runId session role'.split(' '),
);

/** Gives what is written in place of a secret. */
export type Replace = (secret: string) => string;

interface Spelling {
  secret: Secret;
  text: string;
  inJson: string;
  /** Its UTF-8 bytes, one character each. */
  bytes: string;
}

const asBytes = (text: string): string => Buffer.from(text).toString('latin1');
const toMask: Replace = () => MASK;

function placesOf(part: string, text: string): Span[] {
  const places: Span[] = [];
  for (let at = text.indexOf(part); at >= 0; at = text.indexOf(part, at + part.length))
    places.push([at, at + part.length]);
  return places;
}

function joinOverlaps(ranges: Span[]): Span[] {
  const joined: Span[] = [];
  for (const [start, end] of ranges.sort((a, b) => a[0] - b[0])) {
    const last = joined.at(-1);
    if (last && start < last[1]) last[1] = Math.max(last[1], end);
    else joined.push([start, end]);
  }
  return joined;
}

function replaced(text: string, ranges: Span[], replace: Replace, from = 0, to = text.length): string {
  let [result, done] = ['', from];
  for (const [start, end] of ranges) {
    result += text.slice(done, start) + replace(text.slice(start, end));
    done = end;
  }
  return result + text.slice(done, to);
}

/** The one place that takes secrets, and the credentials in addresses, out of whatever is written. */
export class Masker {
  readonly #secrets = new Map<string, Secret>();
  #spellings: Spelling[] = [];

  constructor(
    readonly isSecretName: (name: string) => boolean,
    secrets: Iterable<Secret> = [],
    /** Titles that stand in a test's source, and so give nothing away. */
    readonly publicTitles: Set<string> = new Set(),
  ) {
    for (const secret of secrets) this.add(secret);
  }

  add(secret: Secret): void {
    if (this.#secrets.has(secret.value))
      this.#spellings = this.#spellings.filter((spelling) => spelling.secret.value !== secret.value);
    this.#secrets.set(secret.value, secret);
    for (const text of spellingsOf(secret.value))
      this.#spellings.push({ secret, text, inJson: JSON.stringify(text).slice(1, -1), bytes: asBytes(text) });
  }

  get(value: string): Secret | undefined {
    return this.#secrets.get(value);
  }

  /** Whether a value that is passed whole, such as an argument, is a secret. */
  isSecret(value: unknown): boolean {
    const secret = this.#secrets.get(value as string);
    return secret !== undefined && !(secret.ordinary && secret.origin === 'named');
  }

  /** Whether some JSON may have one of the secrets in it. */
  mayBeIn(json: string): boolean {
    return this.#spellings.some(({ inJson }) => json.includes(inJson));
  }

  text(text: string, replace = toMask, spellings = this.#spellings): string {
    return replaced(text, this.#ranges(text, spellings, 'text'), replace);
  }

  /** JSON of a result, an event or the like, with all of its text masked. */
  json(value: unknown, replace = toMask): string {
    const plain = JSON.stringify(value);
    const isCut = this.#spellings.length > 0 && plain.includes(CUT_MARK);
    const spellings = isCut ? this.#spellings : this.#spellings.filter(({ inJson }) => plain.includes(inJson));
    const hasConcealed = /"mode":"(masked|hidden)"/.test(plain);
    if (spellings.length === 0 && !hasConcealed && !mayHoldAddress(plain)) return plain;
    const text = (item: string): string => this.text(item, replace, spellings);
    // Boxed text is written as it is, and not searched again.
    const parameter = (item: Parameter): object =>
      item.mode === 'masked' || item.mode === 'hidden' || this.isSecret(item.value)
        ? { ...item, value: new String(replace(item.value)) }
        : item;
    return JSON.stringify(value, (key, item: unknown) => {
      if (typeof item === 'string')
        return STRUCTURAL.has(key) || (key === 'name' && this.get(item)?.ordinary) ? item : text(item);
      if (key === 'parameter') return parameter(item as Parameter);
      if (key === 'parameters') return (item as Parameter[] | undefined)?.map(parameter);
      if (key !== 'columns' || !isRecord(item)) return item;
      // Users choose the keys of their columns, which can be one of ours or a secret.
      const cells = Object.entries(item).map(([title, cell]) => [
        text(title),
        typeof cell === 'string' ? new String(text(cell)) : cell,
      ]);
      return Object.fromEntries(cells) as object;
    });
  }

  /** Masks a text file of any size, piece by piece. Works on bytes, so whatever is not a secret is kept exactly. */
  *bytes(chunks: Iterable<Buffer>): Generator<{ bytes: Buffer; isChanged: boolean }> {
    // A match that begins in the last bytes may be the start of a longer one; they wait for the next chunk.
    const overlap =
      CONTEXT_LENGTH + this.#spellings.reduce((most, { bytes }) => Math.max(most, bytes.length), LONGEST_CREDENTIAL);
    let [text, done] = ['', 0];
    const flush = (safeEnd: number): { bytes: Buffer; isChanged: boolean } => {
      const ranges = this.#ranges(text, this.#spellings, 'bytes').filter(([start]) => start >= done && start < safeEnd);
      const end = Math.max(safeEnd, ranges.at(-1)?.[1] ?? 0);
      const bytes = Buffer.from(replaced(text, ranges, toMask, done, end), 'latin1');
      done = Math.min(end, CONTEXT_LENGTH);
      text = text.slice(end - done);
      return { bytes, isChanged: ranges.length > 0 };
    };
    for (const chunk of chunks) {
      text += chunk.toString('latin1');
      if (text.length - done > 2 * overlap) yield flush(text.length - overlap);
    }
    yield flush(text.length);
  }

  #ranges(text: string, spellings: Spelling[], form: 'text' | 'bytes'): Span[] {
    const ranges = mayHoldAddress(text) ? credentialsIn(text, this.isSecretName) : [];
    const cuts = form === 'text' && spellings.length > 0 ? placesOf(CUT_MARK, text) : [];
    for (const { secret, [form]: spelling } of spellings) {
      const isSure = isDistinctive(secret);
      for (const [start, end] of placesOf(spelling, text)) {
        const before = isSure ? '' : text.slice(Math.max(0, start - CONTEXT_LENGTH), start);
        if (isSure || standsForSecret(secret, before, text.slice(end, end + CONTEXT_LENGTH), this.isSecretName))
          ranges.push([start, end]);
      }
      // Text that was cut to a limit can end in the first part of a secret.
      for (const [cut] of isSure ? cuts : []) {
        let length = Math.min(spelling.length, cut);
        while (length >= 3 && !text.endsWith(spelling.slice(0, length), cut)) length--;
        if (length >= 3) ranges.push([cut - length, cut]);
      }
    }
    if (ranges.length === 0) return ranges;
    const titles = [...this.publicTitles]
      .filter((title) => !this.#secrets.has(title))
      .flatMap((title) => placesOf(form === 'text' ? title : asBytes(title), text));
    return joinOverlaps(ranges.filter(([start, end]) => !titles.some(([from, to]) => from <= start && end <= to)));
  }
}
