import type { CDPSession, HTTPRequest, Page, Protocol } from 'puppeteer-core';
import { everyTarget, markFaked, sessionOf } from '@limelight/browser';
import type { RoutedRequest } from '@limelight/model';
import { ignore } from '@limelight/system';

export interface Reply {
  status: number;
  headers: [name: string, value: string][];
  body: Buffer;
}

/** With nothing, the request goes on to its server. It must not reject. */
export type Decide = (request: RoutedRequest) => Promise<Reply | 'abort' | undefined>;

type Hear = (reply: Reply) => void;
const listeners = new WeakMap<RoutedRequest, Hear[]>();

/** Tells of the server's answer to a request, if no route answers it. */
export function overhear(request: RoutedRequest, hear: Hear): void {
  listeners.set(request, [...(listeners.get(request) ?? []), hear]);
}

/** Reads an answer on its way, where a download's and a popup's are too. A stream would never end, and is passed over. */
async function passOn(
  session: CDPSession,
  event: Protocol.Fetch.RequestPausedEvent,
  hearers: Hear[],
): Promise<unknown> {
  const { requestId, responseStatusCode: status, responseHeaders = [] } = event;
  if (status !== undefined && !responseHeaders.some(({ value }) => value.includes('text/event-stream'))) {
    const found = await session.send('Fetch.getResponseBody', { requestId }).catch(ignore);
    const body = Buffer.from(found?.body ?? '', found?.base64Encoded ? 'base64' : 'utf8');
    for (const hear of hearers)
      hear({ status, headers: responseHeaders.map(({ name, value }) => [name.toLowerCase(), value]), body });
  }
  return session.send('Fetch.continueRequest', { requestId });
}

function routed({ request, resourceType }: Protocol.Fetch.RequestPausedEvent): RoutedRequest {
  const headers = Object.fromEntries(
    Object.entries(request.headers).map(([name, value]) => [name.toLowerCase(), value]),
  );
  return {
    url: () => request.url,
    method: () => request.method,
    headers: () => headers,
    postData: () => request.postData,
    resourceType: () => resourceType.toLowerCase(),
  };
}

async function settle(
  session: CDPSession,
  event: Protocol.Fetch.RequestPausedEvent,
  decide: Decide,
  awaited: Map<string, Hear[]>,
): Promise<unknown> {
  const { requestId, networkId } = event;
  if ((event.responseStatusCode ?? event.responseErrorReason) !== undefined) {
    const hearers = awaited.get(requestId) ?? [];
    awaited.delete(requestId);
    return passOn(session, event, hearers);
  }
  const request = routed(event);
  const reply = await decide(request);
  if (!reply && listeners.has(request)) awaited.set(requestId, listeners.get(request)!);
  if (!reply) return session.send('Fetch.continueRequest', { requestId, interceptResponse: awaited.has(requestId) });
  if (networkId) markFaked(networkId);
  const abort = (): Promise<unknown> => session.send('Fetch.failRequest', { requestId, errorReason: 'Failed' });
  if (reply === 'abort') return abort();
  const { STATUS_CODES } = require('node:http') as typeof import('node:http');
  const responseHeaders = reply.headers.map(([name, value]) => ({ name, value }));
  const answer = {
    responseCode: reply.status,
    responsePhrase: STATUS_CODES[reply.status] ?? 'Unknown',
    responseHeaders,
    body: reply.body.toString('base64'),
  };
  return session.send('Fetch.fulfillRequest', { requestId, ...answer }).catch(abort);
}

/** Firefox has only Puppeteer's interception, which a test's own shares if it gives priorities. */
async function throughPuppeteer(page: Page, decide: Decide): Promise<() => Promise<unknown>> {
  const answer = async (request: HTTPRequest): Promise<void> => {
    const reply = await decide({
      url: () => request.url(),
      method: () => request.method(),
      headers: () => request.headers(),
      // Firefox tells neither.
      postData: () => undefined,
      resourceType: () => (request.isNavigationRequest() ? 'document' : 'other'),
    });
    if (request.isInterceptResolutionHandled()) return;
    if (!reply) return request.continue({}, 0);
    markFaked((request as unknown as { id: string }).id);
    return reply === 'abort'
      ? request.abort('failed', 1)
      : request.respond({ ...reply, headers: Object.fromEntries(reply.headers) }, 1);
  };
  const listener = ((request: HTTPRequest) => answer(request).catch(ignore)) as (request: HTTPRequest) => void;
  page.on('request', listener);
  await page.setRequestInterception(true);
  return () => page.off('request', listener).setRequestInterception(false).catch(ignore);
}

/** Has `decide` asked about each request of a page, its frames and its popups. Resolves to the way to stop. */
export function intercept(page: Page, decide: Decide, reached: Set<string>): Promise<() => Promise<unknown>> {
  if (!sessionOf(page)) return throughPuppeteer(page, decide);
  const setUp = (session: CDPSession, kind: string): Promise<unknown> => {
    // A worker's requests pass through its frame.
    if (kind === 'worker') return Promise.resolve();
    const awaited = new Map<string, Hear[]>();
    session.on('Fetch.requestPaused', (event) => void settle(session, event, decide, awaited).catch(ignore));
    // What comes from the cache makes no request.
    return Promise.all([
      session.send('Fetch.enable'),
      session.send('Network.enable'),
      session.send('Network.setCacheDisabled', { cacheDisabled: true }),
    ]);
  };
  return everyTarget(page, setUp, reached);
}
