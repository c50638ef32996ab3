import type { CDPSession, HTTPRequest, Protocol } from 'puppeteer-core';
import { LIMITS, isTextType, keeps } from '@limelight/model';
import { ignore, withinTime } from '@limelight/system';
import { sessionOf } from '../../pages/asking';
import { beforePopupStarts, targetIdOf } from '../../pages/popups';
import type { CollectorFactory } from '../collector';
import { NetworkLog, isFaked, type Exchange, type Logged } from '../networkLog';

const MOST_BODIES = 50;
const MOST_MESSAGES = 20;
const BODY_MS = 500;

type Listen = <Type extends keyof ProtocolEvents>(type: Type, listener: (event: ProtocolEvents[Type]) => void) => void;
interface ProtocolEvents {
  'Network.requestWillBeSent': Protocol.Network.RequestWillBeSentEvent;
  'Network.responseReceived': Protocol.Network.ResponseReceivedEvent;
  'Network.loadingFinished': Protocol.Network.LoadingFinishedEvent;
  'Network.loadingFailed': Protocol.Network.LoadingFailedEvent;
  'Network.webSocketCreated': Protocol.Network.WebSocketCreatedEvent;
  'Network.webSocketHandshakeResponseReceived': Protocol.Network.WebSocketHandshakeResponseReceivedEvent;
  'Network.webSocketFrameSent': Protocol.Network.WebSocketFrameSentEvent;
  'Network.webSocketFrameReceived': Protocol.Network.WebSocketFrameReceivedEvent;
  'Network.webSocketFrameError': Protocol.Network.WebSocketFrameErrorEvent;
  'Network.webSocketClosed': Protocol.Network.WebSocketClosedEvent;
}

function exchangeOf(request: HTTPRequest): Exchange {
  const response = request.response();
  return {
    method: request.method(),
    url: request.url(),
    headers: request.headers(),
    response: response
      ? { status: response.status(), statusText: response.statusText(), headers: response.headers() }
      : undefined,
    error: request.failure()?.errorText,
    isFaked: isFaked((request as unknown as { id: string }).id),
  };
}

function answerOf({
  status,
  statusText,
  headers,
}: Pick<Protocol.Network.Response, 'status' | 'statusText' | 'headers'>): Exchange['response'] {
  return {
    status,
    statusText,
    headers: Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value])),
  };
}

export const network: CollectorFactory = ({ testFile, pages }) => {
  const mode = testFile.recorder.settings.network;
  if (mode === 'off') return undefined;
  const log = new NetworkLog();
  const reading: Promise<unknown>[] = [];
  /** What we follow in the browser's own events, by its id there: Puppeteer tells nothing of it, or too late. */
  const followed = new Map<string, { exchange: Exchange; entry: Logged }>();
  const watched = new Set<string>();

  const listenerOn =
    (session: CDPSession): Listen =>
    (type, listener) => {
      session.on(type, listener as never);
      pages.onRelease(() => session.off(type, listener as never));
    };

  function follow(id: string, exchange: Exchange): Logged {
    const entry = log.add(exchange, () => ({ ...exchange, isFaked: isFaked(id) }));
    followed.set(id, { exchange, entry });
    return entry;
  }

  const update = (id: string, changes: Partial<Exchange>): unknown =>
    Object.assign(followed.get(id)?.exchange ?? {}, changes);

  /** The body of a failure is read at once, since the page may be gone by the test's end. */
  function finish(entry: Logged | undefined, text?: () => Promise<string>): void {
    if (!entry) return;
    entry.stop = Date.now();
    const { status = 0, headers = {} } = (text && entry.read().response) ?? {};
    if (status >= 400 && isTextType(headers['content-type'] ?? 'text/plain') && reading.length < MOST_BODIES)
      reading.push(text!().then((body) => (entry.body = body.slice(0, 5 * LIMITS.responseLength)), ignore));
  }

  function followSockets(on: Listen): void {
    const note = (
      type: 'send' | 'receive',
      { requestId, response }: Protocol.Network.WebSocketFrameSentEvent,
    ): void => {
      const messages = followed.get(requestId)?.entry.messages;
      const data = response.opcode === 1 ? response.payloadData.slice(0, 5 * LIMITS.responseLength) : '';
      if (messages && messages.push({ type, time: Date.now() / 1000, opcode: response.opcode, data }) > MOST_MESSAGES)
        messages.shift();
    };
    on(
      'Network.webSocketCreated',
      ({ requestId, url }) => (follow(requestId, { method: 'GET', url, headers: {} }).messages = []),
    );
    on('Network.webSocketHandshakeResponseReceived', ({ requestId, response }) =>
      update(requestId, { response: answerOf(response) }),
    );
    on('Network.webSocketFrameSent', (event) => note('send', event));
    on('Network.webSocketFrameReceived', (event) => note('receive', event));
    on('Network.webSocketFrameError', ({ requestId, errorMessage }) => update(requestId, { error: errorMessage }));
    on('Network.webSocketClosed', ({ requestId }) => finish(followed.get(requestId)?.entry));
  }

  function followPopup(session: CDPSession, targetId: string): void {
    const on = listenerOn(session);
    watched.add(`sockets ${targetId}`);
    followSockets(on);
    on('Network.requestWillBeSent', ({ requestId, request: { method, url, headers }, redirectResponse }) => {
      if (redirectResponse) update(requestId, { response: answerOf(redirectResponse) });
      if (redirectResponse) finish(followed.get(requestId)?.entry);
      if ((followed.has(requestId) || !watched.has(targetId)) && !url.startsWith('data:'))
        follow(requestId, { method, url, headers });
    });
    on('Network.responseReceived', ({ requestId, response }) => update(requestId, { response: answerOf(response) }));
    on(
      'Network.loadingFailed',
      ({ requestId, errorText }) => (update(requestId, { error: errorText }), finish(followed.get(requestId)?.entry)),
    );
    on('Network.loadingFinished', ({ requestId }) =>
      finish(
        followed.get(requestId)?.entry,
        async () => (await session.send('Network.getResponseBody', { requestId })).body,
      ),
    );
    session.send('Network.enable').catch(ignore);
  }

  return {
    watch(page) {
      const session = sessionOf(page);
      watched.add(targetIdOf(page));
      if (session && !watched.has(`sockets ${targetIdOf(page)}`)) followSockets(listenerOn(session));
      const popups = session && beforePopupStarts(page.browser(), targetIdOf(page), followPopup);
      pages.onRelease(() => void popups?.stop());
      pages.on(page, 'request', (request) => {
        const isFollowed = followed.has((request as unknown as { id: string }).id);
        if (!isFollowed && !request.url().startsWith('data:')) log.add(request, () => exchangeOf(request));
      });
      pages.on(page, 'requestfinished', (request) => finish(log.get(request), async () => request.response()!.text()));
      pages.on(page, 'requestfailed', (request) => finish(log.get(request)));
    },
    async end(scope, failed) {
      if (!keeps(mode, failed)) return;
      await withinTime(BODY_MS, Promise.all(reading)).catch(ignore);
      log.attachTo(scope);
    },
  };
};
