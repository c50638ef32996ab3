import { orWarn, readIfPresent } from '@limelight/system';

/** A string that is a call's first argument. */
const FIRST_ARGUMENT = /\(\s*(["'`])((?:\\.|(?!\1)[^\\\n])*)\1/g;

/** What a test file says in so many words, and so is no news to a reader of its results. Read only when asked. */
export class TestSource {
  #text: string | undefined;
  #literals: string[] | undefined;

  constructor(private readonly path: string | undefined) {}

  /** The starts of a title that are written out: all of it, or what comes before a table's first placeholder. */
  startsOf(title: string): string[] {
    this.#literals ??= [...this.#read().matchAll(FIRST_ARGUMENT)].flatMap(([, , body = '']) => {
      const literal = body.replace(/\\(.)/g, '$1');
      return [literal, literal.replace(/[%$].*/, '')];
    });
    return this.#literals.filter((literal) => literal !== '' && title.startsWith(literal));
  }

  /** A word together with each word that stands before or after it. */
  phrasesWith(word: string): string[] {
    const patterns = [`[A-Za-z]+ ${word}\\b`, `\\b${word} [A-Za-z]+`];
    return [...new Set(patterns.flatMap((pattern) => this.#read().match(new RegExp(pattern, 'g')) ?? []))];
  }

  #read(): string {
    return (this.#text ??=
      (this.path && orWarn(`read ${this.path}`, () => readIfPresent(this.path!)?.toString())) ?? '');
  }
}
