import type { HTTPResponse, Page } from 'puppeteer-core';
import { LIMITS, decodeText } from '@limelight/model';
import { ignore } from '@limelight/system';
import { askQuietly, sessionOf } from '../pages/asking';

const KINDS = /^(stylesheet|image|font)$/;
const DURABLE_BYTES = 64 * 1024 ** 2;

/** They outlast a test, since the page may. */
const responses = new WeakMap<Page, Map<string, HTTPResponse>>();

export interface Resource {
  type: string;
  bytes: Buffer;
}

/** Remembers where a page's styles, images and fonts can be had. Nothing is read until a trace is kept. */
export function noteResources(page: Page): void {
  const session = sessionOf(page);
  if (responses.has(page) || !session) return;
  const known = new Map<string, HTTPResponse>();
  responses.set(page, known);
  // Otherwise the browser forgets a page's bodies as it leaves the page.
  const limits = { maxTotalBufferSize: DURABLE_BYTES, maxResourceBufferSize: LIMITS.traceResourceBytes };
  session.send('Network.configureDurableMessages' as never, limits as never).catch(ignore);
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
  return response && { type: response.headers()['content-type'] ?? '', bytes: await response.buffer() };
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
