// Runs in the page: style sheets, each sent once.
import type { TraceSheet } from '@limelight/model';

/** Longer ones are checked for rules that a script has added only at a failure. */
const SHORT = 4_000;

interface Known {
  /** What changes when the sheet does, and is cheap to read. */
  signs: unknown[];
  /** How many rules its element's text gave. */
  parsed: number | undefined;
  id: number;
}

const ruleTexts = new WeakMap<CSSRule, string>();

function rulesOf(sheet: CSSStyleSheet): CSSRuleList | undefined {
  try {
    return sheet.cssRules;
  } catch {
    return undefined; // It is another site's.
  }
}

function textOfRules(rules: CSSRuleList, isFresh: boolean): string {
  let text = '';
  for (const rule of rules) {
    if (isFresh || !ruleTexts.has(rule)) ruleTexts.set(rule, rule.cssText);
    text += `${ruleTexts.get(rule)}\n`;
  }
  return text;
}

function isAsWritten(rules: CSSRuleList, written: string): boolean {
  if (written.includes('@import')) return true;
  const copy = new CSSStyleSheet();
  copy.replaceSync(written);
  return textOfRules(copy.cssRules, true) === textOfRules(rules, true);
}

export class Sheets {
  /** What Node has not been sent yet, by id. */
  unsent: Record<number, string> = {};
  readonly #known = new WeakMap<CSSStyleSheet, Known>();
  readonly #ids = new Map<string, number>();

  /** `readsLinks` is for a browser that will not give their text later. */
  constructor(private readonly readsLinks: boolean) {}

  describe(sheet: CSSStyleSheet | null, isThorough: boolean): TraceSheet | undefined {
    if (!sheet || sheet.disabled) return undefined;
    const [media, href] = [sheet.media.mediaText || undefined, sheet.href ?? undefined];
    const rules = href && !this.readsLinks ? undefined : rulesOf(sheet);
    if (!rules) return { href, media };
    const signs = [rules.length, rules[0], rules[rules.length - 1]];
    const known = this.#known.get(sheet);
    if (known && !isThorough && signs.every((sign, index) => sign === known.signs[index]))
      return { text: known.id, href, media };
    // The text as written is preferred, since the browser cannot write every rule out again.
    const written = sheet.ownerNode?.textContent?.trim() ?? '';
    const isIntact =
      written !== '' &&
      (isThorough || written.length < SHORT ? isAsWritten(rules, written) : !known || known.parsed === rules.length);
    const id = this.#idOf(isIntact ? written : textOfRules(rules, isThorough));
    this.#known.set(sheet, { signs, parsed: isIntact ? rules.length : undefined, id });
    return { text: id, href, media };
  }

  #idOf(text: string): number {
    if (!this.#ids.has(text)) {
      // Ids are not reused from one document to the next, whose sheets Node keeps in the same table.
      const id = Math.floor(Math.random() * 2 ** 48);
      this.#ids.set(text, id);
      this.unsent[id] = text;
    }
    return this.#ids.get(text)!;
  }
}
