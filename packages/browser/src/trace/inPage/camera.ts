// Runs in the page. The browser serialises; this adds what it leaves out, and does nothing for what has not changed.
import {
  LIMITS,
  MASK,
  type TraceDocument,
  type TraceMark,
  type TracePath,
  type TraceSheet,
  type TraceTree,
} from '@limelight/model';
import { isConcealed, markOf } from './marks';
import { Sheets } from './sheets';

type Root = Document | ShadowRoot;

/** What holds for a root until something in it changes. */
interface Survey {
  html: string;
  elements: Element[];
  indexes: Map<Element, number>;
  /** Those that can have a state which no mutation tells of. */
  stateful: Element[];
}

const STATEFUL = 'input, textarea, select, img, canvas, iframe, frame, style, link';
const STATES = ['hover', 'focus', 'focus-visible', 'focus-within'];
const WATCHED = { subtree: true, childList: true, attributes: true, characterData: true };

export class TooLarge extends Error {}

export class Camera {
  readonly sheets: Sheets;
  readonly #surveys = new WeakMap<Node, Survey>();
  readonly #watched = new WeakSet<Root>();
  readonly #scrolled = new Set<Element>();
  readonly #observer = new MutationObserver((records) => this.#forget(records));
  #count = 0;

  constructor(readsLinks: boolean) {
    this.sheets = new Sheets(readsLinks);
  }

  stop(): void {
    this.#observer.disconnect();
  }

  /** `isThorough` also looks for what is too costly to look for at each step. */
  take(isThorough: boolean): TraceDocument {
    this.#forget(this.#observer.takeRecords());
    this.#count = 0;
    const { documentElement: root, head } = document;
    return {
      url: location.href,
      base: document.baseURI,
      title: document.title,
      isQuirky: document.compatMode === 'BackCompat',
      attributes: Array.from(root?.attributes ?? [], ({ name, value }) => [name, value]),
      head: this.#described(
        Array.from(head?.querySelectorAll<HTMLStyleElement>('style, link') ?? [], ({ sheet }) => sheet),
        isThorough,
      ),
      viewport: [innerWidth, innerHeight],
      scroll: [scrollX, scrollY],
      isDark: matchMedia('(prefers-color-scheme: dark)').matches,
      hasScrollbars:
        innerWidth > (document.scrollingElement?.clientWidth ?? innerWidth) || navigator.userAgent.includes('Firefox'),
      ...this.#tree(document, isThorough),
    };
  }

  /** Where an element is in the picture that was taken last. */
  pathOf(element: Element | undefined): TracePath | undefined {
    const root = element?.getRootNode();
    const index = root && this.#surveys.get(root)?.indexes.get(element!);
    if (index === undefined) return undefined;
    const outer = root === document ? [] : this.pathOf((root as ShadowRoot).host);
    return outer && [...outer, index];
  }

  readonly #noteScroll = ({ target }: Event): void => void (target instanceof Element && this.#scrolled.add(target));

  #forget(records: MutationRecord[]): void {
    for (const { target } of records) if (!document.head?.contains(target)) this.#surveys.delete(target.getRootNode());
  }

  #described(sheets: (CSSStyleSheet | null)[], isThorough: boolean): TraceSheet[] {
    return sheets.flatMap((sheet) => this.sheets.describe(sheet, isThorough) ?? []);
  }

  #survey(root: Root): Survey {
    const known = this.#surveys.get(root);
    if (known) return known;
    // The head has nothing to show but its styles, which are most of the text of many a page.
    const tops = [...((root === document ? document.documentElement : root)?.children ?? [])].filter(
      (top) => top !== document.head,
    );
    const elements = tops.flatMap((top) => [top, ...top.querySelectorAll('*')]);
    if (this.#count + elements.length > LIMITS.traceElements) throw new TooLarge();
    let html = root === document ? tops.map(({ outerHTML }) => outerHTML).join('') : (root as ShadowRoot).innerHTML;
    const stateful = [...root.querySelectorAll(STATEFUL)];
    for (const field of stateful) {
      if (field.localName !== 'input' || !field.getAttribute('value') || !isConcealed(field)) continue;
      const tag = field.outerHTML;
      html = html.replaceAll(tag, () => tag.replace(/ value="[^"]*"/, ` value="${MASK}"`));
    }
    const survey = { html, elements, stateful, indexes: new Map(elements.map((element, index) => [element, index])) };
    this.#surveys.set(root, survey);
    return survey;
  }

  #tree(root: Root, isThorough: boolean): TraceTree {
    const { html, elements, indexes, stateful } = this.#survey(root);
    this.#count += elements.length;
    const marks: Record<number, TraceMark> = {};
    const mark = (element: Element, more: TraceMark | undefined): void => {
      const index = indexes.get(element);
      if (index !== undefined && more) marks[index] = { ...marks[index], ...more };
    };
    // `document.open()` drops listeners, and adding one twice does nothing.
    root.addEventListener('scroll', this.#noteScroll, { capture: true, passive: true });
    const isNew = !this.#watched.has(root);
    if (isNew) this.#observer.observe(root, WATCHED);
    this.#watched.add(root);
    for (const element of elements) {
      if (element.shadowRoot instanceof ShadowRoot)
        mark(element, { shadow: this.#tree(element.shadowRoot, isThorough) });
      if ((isThorough || isNew) && (element.scrollTop || element.scrollLeft)) this.#scrolled.add(element);
    }
    for (const element of stateful) {
      if (!indexes.has(element)) continue;
      const { sheet } = element as HTMLStyleElement;
      mark(element, sheet ? { sheet: this.sheets.describe(sheet, isThorough) } : markOf(element, isThorough));
    }
    for (const element of this.#scrolled) {
      if (!element.isConnected) this.#scrolled.delete(element);
      else if (indexes.has(element)) mark(element, { scroll: [element.scrollLeft, element.scrollTop] });
    }
    for (const element of root.querySelectorAll('*:hover, :focus-within, :modal, :popover-open')) {
      const layer = element.matches(':modal') ? 'modal' : element.matches(':popover-open') ? 'popover' : undefined;
      mark(element, { layer, states: STATES.filter((state) => element.matches(`:is(:${state})`)) });
    }
    return { html, marks, adopted: this.#described(Array.from(root.adoptedStyleSheets), isThorough) };
  }
}
