import { tidy } from './matching';
import { childrenOf, isElement, isText } from './tree';

/** What is in these is code, a field's value, or for browsers that cannot show them. */
const UNREAD = new Set(
  'script style noscript template head title desc textarea iframe canvas video audio datalist'.split(' '),
);

export const hasNoText = (element: Element): boolean => UNREAD.has(element.localName);

/** Reads texts as they are written. It remembers what it has read, and so is good for one look at the page. */
export class TextReader {
  /** Whether some of what was read is shown in other letters than it is written in. */
  sawTransform = false;
  readonly #texts = new Map<Element, string>();

  /** `skipped` is left out, as a field is from its own label. */
  constructor(private readonly skipped?: Element) {}

  /** A hidden element has the text that it would show. What is hidden inside an element is no part of its text. */
  read(element: Element): string {
    return tidy(this.#inside(element, getComputedStyle(element)));
  }

  #inside(element: Element, style: CSSStyleDeclaration): string {
    let text = this.#texts.get(element);
    if (text !== undefined) return text;
    this.sawTransform ||= !/^(none)?$/.test(style.textTransform);
    const isFolded = element.localName === 'details' && !element.hasAttribute('open');
    text = childrenOf(element)
      .filter((child) => !isFolded || (child as Element).localName === 'summary')
      .map((child) => (isText(child) ? child.data : isElement(child) ? this.#part(child, style) : ''))
      .join('');
    this.#texts.set(element, text);
    return text;
  }

  #part(element: Element, around: CSSStyleDeclaration): string {
    if (element === this.skipped) return ' ';
    if (hasNoText(element)) return '';
    const style = getComputedStyle(element);
    const { display } = style;
    if (display === 'none') return '';
    const text =
      style.visibility === 'visible' || around.visibility !== 'visible'
        ? this.#inside(element, style)
        : this.#shownWithin(element, around);
    return /^(inline|contents|ruby|$)/.test(display) && element.localName !== 'br' ? text : ` ${text} `;
  }

  /** A child can undo its parent's `visibility: hidden`. */
  #shownWithin(element: Element, around: CSSStyleDeclaration): string {
    return childrenOf(element)
      .map((child) => (isElement(child) ? this.#part(child, around) : ''))
      .join('');
  }
}

/** The text as it is shown, and then as it is written if `text-transform` makes that differ. */
export function textOf(element: Element, reader = new TextReader()): string[] {
  const written = reader.read(element);
  const shown = reader.sawTransform ? tidy((element as HTMLElement).innerText ?? '') : written;
  return shown !== written && shown.toUpperCase() === written.toUpperCase() ? [shown, written] : [written];
}
