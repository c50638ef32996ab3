import type { HTTPRequest, HTTPResponse, Page } from 'puppeteer-core';
import { LIMITS, decodeText } from '@limelight/model';
import { ignore } from '@limelight/system';
import { askQuietly, sessionOf } from '../pages/asking';

const KINDS = /^(stylesheet|image|font)$/;
const COPIED_BYTES = 16 * 1024 ** 2;

/** They outlast a test, since the page may. */
const responses = new WeakMap<Page, Map<string, HTTPResponse>>();

export interface Resource {
  type: string;
  bytes: Buffer;
}

/**
 * The browser forgets a page's bodies as it leaves the page, so a worker copies each the first time that it sees it.
 * Having the browser keep them would make a faked answer unreadable to the test.
 */
const copies = new Map<string, Buffer | undefined>();
let copiedBytes = 0;

function versionOf(response: HTTPResponse): string {
  const headers = response.headers();
  return [response.url(), headers.etag, headers['last-modified'], headers['content-length']].join(' ');
}

async function copy(request: HTTPRequest): Promise<void> {
  const response = request.response();
  if (!response?.ok() || !KINDS.test(request.resourceType()) || response.url().startsWith('data:')) return;
  const version = versionOf(response);
  if (copies.has(version) || Number(response.headers()['content-length']) > LIMITS.traceResourceBytes) return;
  copies.set(version, undefined);
  const found = await request.client
    .send('Network.getResponseBody', { requestId: (request as unknown as { id: string }).id })
    .catch(ignore);
  if (!found) return void copies.delete(version);
  const bytes = Buffer.from(found.body, found.base64Encoded ? 'base64' : 'utf8');
  if (bytes.length <= LIMITS.traceResourceBytes) copiedBytes += copies.set(version, bytes).get(version)!.length;
  for (const [oldest, held] of copies) {
    if (copiedBytes <= COPIED_BYTES && copies.size <= LIMITS.requests) break;
    copiedBytes -= held?.length ?? 0;
    copies.delete(oldest);
  }
}

/** Remembers where a page's styles, images and fonts can be had. */
export function noteResources(page: Page): void {
  const session = sessionOf(page);
  if (responses.has(page) || !session) return;
  const known = new Map<string, HTTPResponse>();
  responses.set(page, known);
  page.on('requestfinished', (request) => void copy(request).catch(ignore));
  page.on('response', (response) => {
    const request = response.request();
    if (
      !KINDS.test(request.resourceType()) ||
      response.url().startsWith('data:') ||
      (response.fromCache() && known.has(response.url()))
    )
      return;
    for (const link of [...request.redirectChain(), request]) known.set(link.url().split('#')[0]!, response);
    if (known.size > LIMITS.requests) known.delete(known.keys().next().value!);
  });
}

async function fromResponse(page: Page, url: string): Promise<Resource | undefined> {
  const response = responses.get(page)?.get(url);
  const bytes = response && (await response.buffer().catch(() => copies.get(versionOf(response))));
  return bytes && { type: response.headers()['content-type'] ?? '', bytes };
}

async function fromDocument(page: Page, url: string): Promise<Resource | undefined> {
  const frameId = (page.mainFrame() as unknown as { _id: string })._id;
  const found = await sessionOf(page)?.send('Page.getResourceContent', { frameId, url });
  return found && { type: '', bytes: Buffer.from(found.content, found.base64Encoded ? 'base64' : 'utf8') };
}

/** For Firefox, which keeps no bodies. A service worker would see this, so a page that has one is not asked. */
async function fromCache(page: Page, url: string): Promise<Resource | undefined> {
  if (sessionOf(page) && !url.startsWith('blob:')) return undefined;
  const address = await askQuietly(
    page.mainFrame(),
    `(async () => {
      if (navigator.serviceWorker?.controller) return '';
      const response = await fetch(${JSON.stringify(url)}, { cache: 'only-if-cached', mode: 'same-origin' });
      const reader = new FileReader();
      reader.readAsDataURL(await response.blob());
      return new Promise((resolve) => reader.addEventListener('load', () => resolve(response.ok ? reader.result : '')));
    })()`,
  );
  const [, type = '', base64] = /^data:([^,]*);base64,(.*)$/.exec(String(address)) ?? [];
  return base64 === undefined ? undefined : { type, bytes: Buffer.from(base64, 'base64') };
}

/** What the browser has of an address. It is never fetched again: a server must not see that a trace was kept. */
export async function resourceAt(url: string, pages: Page[]): Promise<Resource | undefined> {
  for (const source of [fromResponse, fromDocument, fromCache]) {
    for (const page of pages) {
      const found = await source(page, url).catch(ignore);
      if (found?.bytes.length) return found.bytes.length <= LIMITS.traceResourceBytes ? found : undefined;
    }
  }
  return undefined;
}

export const asText = ({ bytes }: Resource): string => decodeText(bytes, 'windows-1252');

/** Browsers tell most pictures by their content, but an SVG only by its type. */
export function asAddress({ type, bytes }: Resource): string {
  const isSvg = /svg/.test(type) || /^\s*<(\?xml|svg|!--|!DOCTYPE svg)/i.test(bytes.toString('latin1', 0, 100));
  const plain = /^[\w.+-]+\/[\w.+-]+/.exec(type)?.[0] ?? 'application/octet-stream';
  return `data:${isSvg ? 'image/svg+xml' : plain};base64,${bytes.toString('base64')}`;
}
