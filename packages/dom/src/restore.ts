// Puts a recorded page into a sandboxed frame. The sandbox runs no script and the frame's policy loads nothing; what
// neither of them stops, such as a connection made ahead of a click, is left out here.
import {
  withAddresses,
  type Trace,
  type TraceDocument,
  type TraceFrame,
  type TraceMark,
  type TraceSheet,
  type TraceTree,
} from '@limelight/model';
import { buildMarkup } from './markup';

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:";
const LEFT_OUT =
  /^(script|meta|base|object|embed|applet|noscript|template|source|track|portal|fencedframe|animate|set)$/i;
const DROPPED =
  /^(on|(src|srcset|srcdoc|imagesrcset|ping|action|formaction|background|autofocus|autoplay|attributionsrc|sandbox|allow|is|nonce|target|download)$)/i;
const STATE = /(?<![\\:]):(hover|focus-visible|focus-within|focus|defined)(?![\w-])/g;
const STILL =
  '*, ::before, ::after { animation-duration: 0s !important; animation-delay: 0s !important; transition: none !important; scroll-behavior: auto !important }';
const IMPORT_DEPTH = 5;

export type Side = 'before' | 'after';

/** What is shown of a frame: its document, and the elements of each tree by their indexes. */
export interface Restored {
  document: Document;
  frame: TraceFrame;
  elementAt(path: number[] | undefined): Element | undefined;
}

/** Before a step with no input, a frame is as the step found it, which the caller knows. */
export const documentOf = (trace: Trace, frame: TraceFrame | undefined, side: Side): TraceDocument | undefined =>
  trace.documents[(side === 'before' ? frame?.before : undefined) ?? frame?.after ?? -1];

function emptied(iframe: HTMLIFrameElement, { isQuirky }: TraceDocument): Document | undefined {
  const document = iframe.contentDocument;
  if (!document) return undefined;
  // A frame with `srcdoc` is never in quirks mode.
  document.open();
  document.write(
    `${isQuirky ? '' : '<!doctype html>'}<meta http-equiv="Content-Security-Policy" content="${POLICY}"><meta http-equiv="x-dns-prefetch-control" content="off">`,
  );
  document.close();
  document.body.remove();
  for (const type of ['click', 'auxclick', 'submit', 'beforeinput', 'dragstart'])
    document.addEventListener(type, (event) => event.preventDefault(), true);
  return document;
}

class Builder {
  readonly trees = new Map<ParentNode, Element[]>();
  readonly iframes: { element: HTMLIFrameElement; index: number }[] = [];
  /** What can be done only once every element is there. */
  readonly layers: (() => void)[] = [];
  readonly scrolls: (() => void)[] = [];

  constructor(
    private readonly trace: Trace,
    private readonly source: TraceDocument,
    private readonly document: Document,
  ) {}

  build(): void {
    const { document, source } = this;
    for (const [name, value] of source.attributes) this.#setAttribute(document.documentElement, name, value);
    document.head.append(...source.head.map((sheet) => this.#style(sheet)));
    this.#tree(source, document.documentElement, document.head);
    this.scrolls.push(() => document.defaultView?.scrollTo(...source.scroll));
  }

  #asset(url: string): string | undefined {
    return this.trace.assets[this.trace.resources[url.split('#')[0]!] ?? -1];
  }

  #picture(url: string): string {
    const asset = this.#asset(url);
    return asset?.startsWith('data:') ? asset : 'data:,';
  }

  #css(text: string, base: string, depth = 0): string {
    const imports: string[] = [];
    const resolved = withAddresses(text, base, (url, isImport) => {
      if (!isImport) return this.#picture(url);
      return `#${imports.push(depth < IMPORT_DEPTH ? this.#css(this.#asset(url) ?? '', url, depth + 1) : '') - 1}`;
    });
    return resolved
      .replace(STATE, (_, state: string) => (state === 'defined' ? ':is(*)' : `[data-limelight~="${state}"]`))
      .replace(/@import\s*url\("#(\d+)"\)([^;]*);/gi, (_, index: string, rest: string) => {
        const [, layer, media] = /^\s*(?:layer\(?([\w.-]*)\)?)?([^]*)$/.exec(rest)!;
        const inner = layer === undefined ? imports[Number(index)]! : `@layer ${layer} { ${imports[Number(index)]} }`;
        return media!.trim() ? `@media ${media} { ${inner} }` : inner;
      });
  }

  #style({ text, href, media }: TraceSheet, element: Element = this.document.createElement('style')): Element {
    const css = text === undefined ? this.#asset(href ?? '') : this.trace.assets[text];
    element.textContent = this.#css(css ?? '', href ?? this.source.base);
    if (media) element.setAttribute('media', media);
    return element;
  }

  #setAttribute(element: Element, name: string, value: string): void {
    const { base } = this.source;
    const isAddress =
      /^(href|xlink:href|poster)$/i.test(name) || (name === 'src' && /^(img|input)$/.test(element.localName));
    let safe = name === 'style' ? this.#css(value, base) : value;
    if (isAddress && /^(a|area)$/.test(element.localName))
      safe = /^[\w./?#=&%-]*$/.test(value) && !value.startsWith('//') ? value : `#${value}`;
    else if (isAddress)
      safe = /^(data:|#)/.test(value) || !URL.canParse(value, base) ? value : this.#picture(new URL(value, base).href);
    else if (DROPPED.test(name)) return;
    try {
      element.setAttribute(name === 'xlink:href' ? 'href' : name, safe);
    } catch {
      // A parser takes names, such as "@click", that no script can set.
    }
  }

  readonly #make = (namespace: string, name: string, attributes: [string, string][]): Element => {
    const isLeftOut = LEFT_OUT.test(name);
    const tag = isLeftOut ? 'template' : name === 'link' ? 'style' : name === 'frame' ? 'iframe' : name;
    const element = this.document.createElementNS(namespace, /^[a-z][\w.-]*$/i.test(tag) ? tag : 'span');
    if (tag === 'iframe') element.setAttribute('sandbox', 'allow-same-origin');
    if (!isLeftOut && name !== 'link') for (const [key, value] of attributes) this.#setAttribute(element, key, value);
    return element;
  };

  #tree({ html, marks, adopted }: TraceTree, root: ParentNode, styles: ParentNode): void {
    const elements = buildMarkup(html, root, this.#make);
    this.trees.set(root, elements);
    const still = this.document.createElement('style');
    still.textContent = `${STILL} ${this.source.hasScrollbars ? '' : '* { scrollbar-width: none !important }'}`;
    styles.append(...adopted.map((sheet) => this.#style(sheet)), still);
    for (const [index, mark] of Object.entries(marks))
      if (elements[Number(index)]) this.#mark(elements[Number(index)]!, mark);
  }

  #mark(
    element: Element,
    { value, checked, indeterminate, selected, scroll, src, picture, sheet, shadow, frame, layer, states }: TraceMark,
  ): void {
    const field = element as HTMLInputElement;
    if (value !== undefined && field.type !== 'file') field.value = value;
    if (checked !== undefined) Object.assign(field, { checked, indeterminate });
    if (selected)
      for (const option of element.querySelectorAll('option')) option.selected = selected.includes(option.index);
    if (src) element.setAttribute('src', this.#picture(src));
    // With no scripts, a canvas is drawn as its fallback content is.
    if (element.localName === 'canvas') this.#paint(element as HTMLCanvasElement, this.trace.assets[Number(picture)]);
    if (sheet) this.#style(sheet, element);
    if (states?.length) element.setAttribute('data-limelight', states.join(' '));
    if (frame !== undefined && element.localName === 'iframe')
      this.iframes.push({ element: element as HTMLIFrameElement, index: frame });
    if (layer)
      this.layers.push(() =>
        layer === 'modal'
          ? (element.removeAttribute('open'), (element as HTMLDialogElement).showModal?.())
          : field.showPopover(),
      );
    if (scroll) this.scrolls.push(() => element.scrollTo(...scroll));
    if (shadow) {
      const root = element.attachShadow({ mode: 'open' });
      this.#tree(shadow, root, root);
    }
  }

  #paint(canvas: HTMLCanvasElement, address = ''): void {
    const size = `width="${canvas.width}" height="${canvas.height}"`;
    const inside = /^data:image\/png;base64,[\w+/=]+$/.test(address)
      ? `<image ${size} preserveAspectRatio="none" href="${address}"/>`
      : '';
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" ${size} viewBox="0 0 ${canvas.width} ${canvas.height}" preserveAspectRatio="none">${inside}</svg>`;
    canvas.style.content = `url("data:image/svg+xml,${encodeURIComponent(svg)}")`;
  }
}

/** Shows one of a page's frames in `iframe`, and those inside it in theirs. */
export function restore(
  iframe: HTMLIFrameElement,
  trace: Trace,
  frames: TraceFrame[],
  side: Side,
  index = 0,
): Restored[] {
  const frame = frames[index]!;
  const source = documentOf(trace, frame, side);
  const document = source && emptied(iframe, source);
  if (!document) return [];
  const builder = new Builder(trace, source, document);
  builder.build();
  for (const show of builder.layers) show();
  const root = document.documentElement;
  // The frame may show another snapshot by the time that this one's pictures have loaded.
  const scroll = (): void => builder.scrolls.forEach((step) => root.isConnected && step());
  scroll();
  // Pictures and fonts move things as they arrive.
  void Promise.allSettled([document.fonts.ready, ...Array.from(document.images, (image) => image.decode())]).then(
    scroll,
  );
  const elementAt = (path: number[] | undefined): Element | undefined =>
    path?.reduce<Element | undefined>(
      (host, at, depth) =>
        builder.trees.get(depth === 0 ? document.documentElement : (host?.shadowRoot as ShadowRoot))?.[at],
      document.documentElement,
    );
  const children = frames.flatMap((child, at) => (child.parent === index && at > index ? at : []));
  const inner = builder.iframes.flatMap(({ element, index: place }) => {
    const at = children.findIndex((child) => frames[child]!.index === place);
    return at < 0 ? [] : restore(element, trace, frames, side, children.splice(at, 1)[0]);
  });
  return [{ document, frame, elementAt }, ...inner];
}
