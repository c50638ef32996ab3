import {
  MASK,
  UsageError,
  isRecord,
  problemsWith,
  suggestion,
  type Settings,
  type StepOptions,
} from '@limelight/model';
import { idsAround, type Scope } from '../scope';
import { Redaction } from '../secrets/redaction';
import { de } from './de';
import { en, type Language, type Phrase } from './en';
import { es } from './es';
import { ru } from './ru';
import { zh } from './zh';

export type { Phrase };

const LANGUAGES: Record<string, Language | undefined> = { en, ru, zh, de, es };
const PLACEHOLDER = /\{(\w+)\}/g;

function checkTemplate(key: string, template: string): void {
  if (!Object.hasOwn(en, key)) {
    throw new UsageError(`option "steps.templates" has no key "${key}".${suggestion(key, Object.keys(en))}`);
  }
  const known: string[] = en[key as Phrase].match(PLACEHOLDER) ?? [];
  const unknown = template.match(PLACEHOLDER)?.find((name) => !known.includes(name));
  if (unknown)
    throw new UsageError(`the step template "${key}" has no ${unknown}. It takes: ${known.join(', ') || 'nothing'}.`);
}

/** Throws if the options name a language, a template or a placeholder that does not exist. */
export function checkWording({ language, templates }: Required<StepOptions>): void {
  const languages = Object.keys(LANGUAGES);
  for (const [key, value] of Object.entries(templates)) {
    if (isRecord(value)) languages.push(key);
    for (const entry of isRecord(value) ? Object.entries(value) : [[key, value] as const]) checkTemplate(...entry);
  }
  if (!languages.includes(language)) {
    const hint = suggestion(language, languages) || ' Add a language under "steps.templates".';
    throw new UsageError(`option "steps.language" must be one of ${languages.join(', ')}, not "${language}".${hint}`);
  }
}

/** What wording needs to know of the file that is being recorded. */
interface Surroundings {
  settings: Settings;
  redaction: Redaction;
  declaring: number | undefined;
  current(): Scope | undefined;
}

/** Words the automatic steps of one file. */
export class Wording {
  /** By the attempt, the run of a block or the declared block that they were set in. */
  readonly #changes = new Map<number, StepOptions>();

  constructor(private readonly recorder: Surroundings) {}

  /** The `steps` options in force for the running code. */
  get options(): Required<StepOptions> {
    const { steps } = this.recorder.settings;
    if (this.#changes.size === 0) return steps;
    const ids = idsAround(this.recorder.current()?.owner);
    return ids.reduceRight((options, id) => merged(options, this.#changes.get(id)), steps);
  }

  /** Changes the options for the rest of the running test, or for the tests of the current block. */
  configure(changes: StepOptions): void {
    const [problem] = problemsWith('steps', changes);
    if (problem) throw new UsageError(problem);
    checkWording(merged(this.options, changes));
    const id = this.recorder.current()?.owner.id ?? this.recorder.declaring;
    if (id !== undefined) this.#changes.set(id, merged(this.#changes.get(id) ?? {}, changes));
  }

  say(phrase: Phrase, values: Record<string, unknown> = {}): string {
    const { language, templates } = this.options;
    const own = [(templates[language] as Record<string, string> | undefined)?.[phrase], templates[phrase]];
    const template = own.find((text) => typeof text === 'string') ?? (LANGUAGES[language] ?? en)[phrase];
    // A value that is missing takes the space before it along.
    return template.replace(/( ?)\{(\w+)\}/g, (_, space: string, name: string) => {
      const value = values[name] as string | number | undefined;
      return value === undefined || value === '' ? '' : `${space}${value}`;
    });
  }

  /** A user's value in the language's quotation marks, masked if it is a secret. */
  quote(value: unknown, secret = false): string {
    return this.say('quote', { text: secret ? MASK : this.recorder.redaction.show(value) });
  }
}

function merged<T extends StepOptions>(options: T, changes: StepOptions = {}): T {
  const given = Object.entries(changes).filter(([, value]) => value !== undefined);
  return { ...options, ...Object.fromEntries(given), templates: { ...options.templates, ...changes.templates } };
}
