import type { Page } from 'puppeteer-core';
import {
  LIMITS,
  MASK,
  TRACE_VERSION,
  withAddresses,
  type Masker,
  type Trace,
  type TraceDocument,
  type TraceSheet,
  type TraceTree,
} from '@limelight/model';
import { ignore, withinTime } from '@limelight/system';
import type { Picture, TraceRecording } from './recording';
import { asAddress, asText, resourceAt } from './resources';

const SCRIPT = /(<script\b(?:"[^"]*"|[^">])*>)[^]*?(<\/script>)/g;
/** The attributes, beside an image's own, that name a picture. */
const ADDRESS_IN_TAG = /<(?:image|video|input)\b(?:"[^"]*"|[^">])*? (?:href|xlink:href|poster|src)="([^"]+)"/g;
const unescaped = (text: string): string => text.replaceAll('&quot;', '"').replaceAll('&amp;', '&');

/** Turns what was recorded into the stored form, in which equal things are there once. */
class Packer {
  readonly documents: TraceDocument[] = [];
  readonly assets: string[] = [];
  readonly resources: Record<string, number> = {};
  readonly #documentIndexes = new Map<string, number>();
  readonly #assetIndexes = new Map<string, number>();
  readonly #fetching = new Map<string, Promise<void>>();
  readonly #searched = new Set<string>();
  #room = LIMITS.traceSize;

  constructor(
    private readonly pages: Page[],
    private readonly masker: Masker,
  ) {}

  add(picture: Picture | undefined): number | undefined {
    if (!picture) return undefined;
    if (!this.#documentIndexes.has(picture.json)) {
      const document = JSON.parse(picture.json) as TraceDocument;
      for (const sheet of document.head) this.#sheet(sheet, document.base, picture);
      this.#tree(document, document.base, picture);
      this.#documentIndexes.set(picture.json, this.documents.push(document) - 1);
    }
    return this.#documentIndexes.get(picture.json);
  }

  /** A style sheet that arrives can name more. */
  async fetched(): Promise<void> {
    for (const work of this.#fetching.values()) await work;
  }

  #asset(text: string): number {
    if (!this.#assetIndexes.has(text)) this.#assetIndexes.set(text, this.assets.push(text) - 1);
    return this.#assetIndexes.get(text)!;
  }

  #want(url: string, isSheet: boolean): string {
    const fetching = async (): Promise<void> => {
      const found = await resourceAt(url, this.pages);
      if (!found || (this.#room -= found.bytes.length) < 0) return;
      this.resources[url] = this.#asset(isSheet ? asText(found) : asAddress(found));
      if (isSheet) this.#search(asText(found), url);
    };
    if (!this.#fetching.has(url)) this.#fetching.set(url, fetching());
    return url;
  }

  #search(css: string, base: string): void {
    withAddresses(css, base, (url, isImport) => this.#want(url, isImport));
  }

  #sheet(sheet: TraceSheet, base: string, { sheets }: Picture): void {
    if (sheet.text === undefined) return void (sheet.href && this.#want(sheet.href, true));
    const text = sheets.get(sheet.text) ?? '';
    sheet.text = this.#asset(text);
    const key = `${sheet.text} ${sheet.href ?? base}`;
    if (!this.#searched.has(key)) this.#search(text, sheet.href ?? base);
    this.#searched.add(key);
  }

  #tree(tree: TraceTree, base: string, picture: Picture): void {
    // Scripts show nothing, and often hold a page's keys.
    tree.html = tree.html.replace(SCRIPT, '$1$2');
    for (const [, style] of tree.html.matchAll(/ style="([^"]*url\([^"]*)"/g)) this.#search(unescaped(style!), base);
    for (const [, address] of tree.html.matchAll(ADDRESS_IN_TAG)) this.#search(`url("${unescaped(address!)}")`, base);
    for (const sheet of tree.adopted) this.#sheet(sheet, base, picture);
    for (const mark of Object.values(tree.marks)) {
      if (this.masker.isSecret(mark.value)) mark.value = MASK;
      if (mark.src) this.#want(mark.src.split('#')[0]!, false);
      if (typeof mark.picture === 'string') mark.picture = this.#asset(mark.picture);
      if (mark.sheet) this.#sheet(mark.sheet, base, picture);
      if (mark.shadow) this.#tree(mark.shadow, base, picture);
    }
  }
}

/** Images and fonts are read only now. What the browser does not give in time is left out. */
export async function packTrace(
  { entries, dropped }: TraceRecording,
  { pages, masker, ...rest }: { pages: Page[]; masker: Masker } & Pick<Trace, 'testIdAttribute' | 'outline'>,
): Promise<Trace> {
  const packer = new Packer(pages, masker);
  const packed = entries.map(({ at, isFailure, pages: views }) => ({
    at,
    isFailure,
    pages: views.map(({ number, frames }) => ({
      number,
      frames: frames.map((frame) => ({ ...frame, before: packer.add(frame.before), after: packer.add(frame.after) })),
    })),
  }));
  await withinTime(LIMITS.captureMs / 2, packer.fetched()).catch(ignore);
  const { documents, assets, resources } = packer;
  return { version: TRACE_VERSION, ...rest, dropped, entries: packed, documents, assets, resources };
}
