// The stored form of a trace. docs/trace.md describes it.

export const TRACE_TYPE = 'application/vnd.limelight.trace+json';
export const TRACE_VERSION = 1;

/** A style sheet: its text, or else the address that it was loaded from. */
export interface TraceSheet {
  /** An index into `Trace.assets`. */
  text?: number;
  href?: string;
  media?: string;
}

/** What an element has that its HTML does not say. */
export interface TraceMark {
  value?: string;
  checked?: boolean;
  indeterminate?: boolean;
  /** The indexes of a `<select>`'s chosen options. */
  selected?: number[];
  scroll?: [left: number, top: number];
  /** The address of the picture that an image chose. */
  src?: string;
  /** A canvas as a picture, and as an index into `Trace.assets` once the trace is kept. */
  picture?: string | number;
  /** For a `<style>` or `<link>`. */
  sheet?: TraceSheet;
  shadow?: TraceTree;
  /** For an `<iframe>`: its index in `window.frames`, or -1 in a shadow root. */
  frame?: number;
  layer?: 'modal' | 'popover';
  /** Those of its pseudo-classes that come from the pointer and the keyboard, such as `hover`. */
  states?: string[];
}

/** A document's body, or a shadow root. */
export interface TraceTree {
  /** As the browser serialises it. */
  html: string;
  /** By the index of the element, in the order of its start tag. */
  marks: Record<number, TraceMark>;
  adopted: TraceSheet[];
}

export interface TraceDocument extends TraceTree {
  url: string;
  /** What relative addresses resolve against. */
  base: string;
  title: string;
  isQuirky: boolean;
  /** Of `<html>`. */
  attributes: [name: string, value: string][];
  head: TraceSheet[];
  viewport: [width: number, height: number];
  scroll: [left: number, top: number];
  isDark: boolean;
  hasScrollbars: boolean;
}

/** An element's index in its tree, after those of the shadow hosts around it. */
export type TracePath = number[];

/** One frame at one moment. Documents are indexes into `Trace.documents`. */
export interface TraceFrame {
  /** An index into the same list of frames. The page's own has none. */
  parent?: number;
  /** As `TraceMark.frame`. */
  index?: number;
  after?: number;
  /** As the step's first input found it. */
  before?: number;
  /** The element that the step acted on, or looked at. */
  targetBefore?: TracePath;
  targetAfter?: TracePath;
  point?: [x: number, y: number];
  /** Why it could not be captured. */
  note?: string;
}

export interface TraceEntry {
  /** When the step ended, or the failure came, in epoch milliseconds. */
  at: number;
  isFailure?: boolean;
  /** Each open page, the one that was driven last first. They are numbered from 1, as they were first used. */
  pages: { number: number; frames: TraceFrame[] }[];
}

export interface Trace {
  version: number;
  entries: TraceEntry[];
  /** How many earlier entries did not fit in memory. */
  dropped: number;
  documents: TraceDocument[];
  /** Style sheets as text; images and fonts as `data:` addresses. */
  assets: string[];
  /** Indexes into `assets`, by address. */
  resources: Record<string, number>;
  testIdAttribute: string;
  /** The page by role and name, at the last failure. */
  outline?: string;
}

const CSS_ADDRESS =
  /(@import\s*)?(?:url\(\s*(?:"([^"]*)"|'([^']*)'|([^)\s]*))\s*\)|(?<=@import\s*)(?:"([^"]*)"|'([^']*)'))/gi;

/** Replaces each address in some CSS with what `replace` gives for its absolute form. */
export function withAddresses(css: string, base: string, replace: (url: string, isImport: boolean) => string): string {
  return css.replace(CSS_ADDRESS, (whole, lead: string | undefined, ...forms: (string | undefined)[]) => {
    const given = forms.slice(0, 5).find(Boolean) ?? '';
    if (/^(data:|#|$)/.test(given) || !URL.canParse(given, base)) return whole;
    return `${lead ?? ''}url("${replace(new URL(given, base).href.split('#')[0]!, lead !== undefined)}")`;
  });
}
