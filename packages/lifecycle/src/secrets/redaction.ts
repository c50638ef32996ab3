import { unescape } from 'node:querystring';
import {
  LIMITS,
  MASK,
  Masker,
  bounded,
  credentialsIn,
  isCredentialName,
  isDistinctive,
  isOrdinary,
  parseTitle,
  type Parameter,
  type Secret,
} from '@limelight/model';
import { fs, maskFile, orWarn } from '@limelight/system';
import { Journal } from '../journal';
import { stringify } from '../stringify';
import { TestSource } from './testSource';

const MOST_FIELDS = 1_000;

/** How much each origin says that a value is a secret. */
const CERTAINTY = { named: 0, typed: 1, declared: 2 };

/** Learns, while a file runs, which values are secret, and keeps them out of all that the file has on disk. */
export class Redaction {
  readonly isSecretName: (name: string) => boolean;
  readonly masker: Masker;
  readonly #source: TestSource;
  readonly #titles = new Set<string>();
  readonly #textFiles: string[] = [];

  constructor(
    private readonly journal: Journal,
    testPath: string | undefined,
  ) {
    this.masker = journal.masker;
    this.isSecretName = this.masker.isSecretName;
    this.#source = new TestSource(testPath);
  }

  add(value: unknown, origin?: Secret['origin']): void {
    if (typeof value === 'string' || typeof value === 'number') this.#learn([String(value)], origin);
  }

  /** Makes secrets of the credentials in some addresses, so that they are masked outside those too. */
  addAddresses(addresses: string[]): void {
    const values = addresses.flatMap((text) => credentialsIn(text, this.isSecretName).map((at) => text.slice(...at)));
    const decoded = values.map((value) => unescape(value));
    this.#learn(
      [...values, ...decoded].filter(({ length }) => length >= LIMITS.secretLength),
      'named',
    );
  }

  /** Hears of a test's titles before they are written. */
  noteTitles(titles: string[]): void {
    const added = titles.filter((title) => !this.#titles.has(title));
    for (const title of added) this.#titles.add(title);
    this.#sparePublicTitles(added, this.masker);
  }

  /** Hears of an attachment, which may hold what turns out to be a secret. */
  noteTextFile(path: string): void {
    this.#textFiles.push(path);
  }

  /** Learns the secrets in a value: itself if its name is secret, or else its fields whose names are. */
  note(value: unknown, name = ''): void {
    if (name && this.isSecretName(name)) this.add(value, 'named');
    else this.#withoutSecretFields(value);
  }

  /** A value as text for a title. Short secrets are masked here, where they are passed, or not at all. */
  show(value: unknown, name = ''): string {
    if (name && this.isSecretName(name)) this.add(value, 'named');
    else if (!this.masker.isSecret(value)) return stringify(this.#withoutSecretFields(value));
    return MASK;
  }

  /** The start of a request's or response's body, without the values of fields that are named like a secret. */
  body(text: string, limit: number): string {
    const conceal = (whole: string, lead: string, name: string, value: string): string =>
      this.isSecretName(name) || isCredentialName(name) ? lead + (value.startsWith('"') ? `"${MASK}"` : MASK) : whole;
    // Masked before it is cut, so that no secret is left in half.
    const masked = this.masker
      .text(text.slice(0, 4 * limit))
      .replace(/("([\w$.-]{1,64})"\s*:\s*)("(?:\\.|[^\\"])*(?:"|$)|\d+)/g, conceal)
      .replace(/^(([\w.[\]-]{1,64})=)([^&\s]+)/, conceal);
    return text.length > 4 * limit ? `${masked.slice(0, limit)}…` : bounded(masked, limit);
  }

  parameter(name: unknown, value: unknown, options: Pick<Parameter, 'mode' | 'excluded'> = {}): Parameter {
    const title = stringify(name, LIMITS.nameLength);
    const concealed = options.mode === 'masked' || options.mode === 'hidden';
    const secret = concealed || this.isSecretName(title) || this.masker.isSecret(value);
    if (secret) this.add(value, concealed ? undefined : 'named');
    // The journal keeps a masked value apart for the fold, which computes ids from it.
    const text = stringify(secret ? value : this.#withoutSecretFields(value));
    return {
      name: title,
      value: text,
      excluded: options.excluded,
      mode: secret && !concealed ? 'masked' : options.mode,
    };
  }

  #learn(values: string[], origin: Secret['origin']): void {
    const isNews = (known: Secret | undefined): boolean =>
      !known || (!isDistinctive(known) && CERTAINTY[known.origin ?? 'declared'] < CERTAINTY[origin ?? 'declared']);
    const secrets = [...new Set(values)]
      .filter((value) => value !== '' && value !== MASK && isNews(this.masker.get(value)))
      .map((value): Secret => {
        if (!isOrdinary(value)) return { value, origin };
        return { value, origin, ordinary: true, phrases: origin ? undefined : this.#source.phrasesWith(value) };
      });
    if (secrets.length === 0) return;
    for (const secret of secrets) this.masker.add(secret);
    const fresh = new Masker(this.isSecretName, secrets, this.masker.publicTitles);
    this.#sparePublicTitles(this.#titles, fresh);
    this.journal.conceal(secrets, fresh);
    for (const path of this.#textFiles) if (fs.existsSync(path)) orWarn('mask a secret', () => maskFile(path, fresh));
  }

  #sparePublicTitles(titles: Iterable<string>, masker: Masker): void {
    for (const whole of titles) {
      if (masker.text(whole) === whole) continue;
      for (const title of this.#source.startsOf(whole).flatMap((start) => [start, parseTitle(start).name])) {
        if (title === '' || masker.publicTitles.has(title)) continue;
        masker.publicTitles.add(title);
        this.journal.append({ type: 'public-title', title });
      }
    }
  }

  /** The value itself, or a copy with its secret fields masked if it has any. */
  #withoutSecretFields(value: unknown, depth = 0, budget = { left: MOST_FIELDS }): unknown {
    if (typeof value !== 'object' || value === null || depth > LIMITS.valueDepth) return value;
    if (ArrayBuffer.isView(value) || (Array.isArray(value) && value.length > budget.left)) return value;
    try {
      let copy: object | undefined;
      for (const [key, item] of Object.entries(value)) {
        if (budget.left-- <= 0) break;
        const secret = this.isSecretName(key) || this.masker.isSecret(item);
        if (secret) this.add(item, 'named');
        const shown = secret ? MASK : this.#withoutSecretFields(item, depth + 1, budget);
        if (Object.is(shown, item)) continue;
        copy ??= Array.isArray(value) ? [...(value as unknown[])] : { ...value };
        Reflect.set(copy, key, shown);
      }
      return copy ?? value;
    } catch {
      return value;
    }
  }
}
