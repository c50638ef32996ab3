import { LIMITS, MASK, nameMatcher, type Parameter, type Pattern } from '@limelight/model';
import { stringify } from './stringify';

const MOST_FIELDS = 1_000;

/** Knows, while a file runs, which names and values are secret. The fold does the masking. */
export class Redaction {
  readonly isSecretName: (name: string) => boolean;
  readonly #values = new Set<string>();
  readonly #announce: (value: string) => void;

  constructor(patterns: readonly Pattern[], announce: (value: string) => void) {
    this.isSecretName = nameMatcher(patterns);
    this.#announce = announce;
  }

  add(value: unknown): void {
    if (typeof value !== 'string' && typeof value !== 'number') return;
    const text = String(value);
    if (text === '' || this.#values.has(text)) return;
    this.#values.add(text);
    this.#announce(text);
  }

  /** Learns the secrets in a value: itself if its name is secret, or else its fields whose names are. */
  note(value: unknown, name = ''): void {
    if (name && this.isSecretName(name)) this.add(value);
    else this.#withoutSecretFields(value);
  }

  /** A value as text for a title. Short secrets are masked here, where they are passed, or not at all. */
  show(value: unknown, name = ''): string {
    if (name && this.isSecretName(name)) this.add(value);
    else if (!this.#isKnown(value)) return stringify(this.#withoutSecretFields(value));
    return MASK;
  }

  parameter(name: unknown, value: unknown, options: Pick<Parameter, 'mode' | 'excluded'> = {}): Parameter {
    const title = stringify(name, LIMITS.nameLength);
    const concealed = options.mode === 'masked' || options.mode === 'hidden';
    const secret = concealed || this.isSecretName(title) || this.#isKnown(value);
    if (secret) this.add(value);
    // A secret stays in clear until the fold, which computes ids from it first.
    const text = stringify(secret ? value : this.#withoutSecretFields(value));
    return {
      name: title,
      value: text,
      excluded: options.excluded,
      mode: secret && !concealed ? 'masked' : options.mode,
    };
  }

  #isKnown(value: unknown): boolean {
    return typeof value === 'string' && this.#values.has(value);
  }

  /** The value itself, or a copy with its secret fields masked if it has any. */
  #withoutSecretFields(value: unknown, depth = 0, budget = { left: MOST_FIELDS }): unknown {
    if (typeof value !== 'object' || value === null || depth > LIMITS.valueDepth) return value;
    if (ArrayBuffer.isView(value) || (Array.isArray(value) && value.length > budget.left)) return value;
    try {
      let copy: object | undefined;
      for (const [key, item] of Object.entries(value)) {
        if (budget.left-- <= 0) break;
        const secret = this.isSecretName(key) || this.#isKnown(item);
        if (secret) this.add(item);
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
