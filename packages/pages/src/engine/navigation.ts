import type { Frame, HTTPRequest } from 'puppeteer-core';
import { ignore, sleep, withinTime } from '@limelight/system';
import { NotYet, framesOutFrom, inFrame, sessionOf, speaksCdp } from './dom';
import type { Try } from './perform';

/** How long a navigation that was announced gets to send its request. The page may have cancelled it. */
const START_MS = 250;
/** How long a new page gets to be parsed, for the reads that do not wait. */
const PARSE_MS = 1_000;
const POLL_MS = 5;

interface Emitter {
  on(type: string, listener: (event: never) => void): unknown;
  off(type: string, listener: (event: never) => void): unknown;
}

/** What Puppeteer's frames have, but do not declare. */
interface Internals {
  _id: string;
  browsingContext?: Emitter;
}

const withoutHash = (url: string): string => url.split('#')[0]!;

/** Follows the navigations of a frame, and of those around it. */
class Navigations {
  readonly announced = new Set<Frame>();
  readonly requests = new Map<Frame, HTTPRequest>();
  readonly arrived = new Set<Frame>();
  readonly #undo: (() => unknown)[] = [];

  constructor(innermost: Frame) {
    const frames = framesOutFrom(innermost);
    const page = innermost.page() as unknown as Emitter;
    for (const frame of frames) this.#hearAnnouncements(frame, innermost);
    this.#on(page, 'request', (request: HTTPRequest) => {
      const frame = request.frame();
      if (request.isNavigationRequest() && frame && frames.includes(frame)) this.requests.set(frame, request);
    });
    this.#on(page, 'requestfailed', (request: HTTPRequest) => this.#ended(request, false));
    this.#on(page, 'requestfinished', (request: HTTPRequest) => this.#ended(request, true));
    this.#on(page, 'framenavigated', (frame: Frame) => {
      const request = this.requests.get(frame);
      // A change of the address alone, while the next page is on its way, is not that page.
      if (request && !request.response() && withoutHash(frame.url()) !== withoutHash(request.url())) return;
      if (this.requests.delete(frame)) this.arrived.add(frame);
      this.announced.delete(frame);
    });
  }

  stop(): void {
    for (const undo of this.#undo) undo();
  }

  /** The page says that it will navigate before it answers our next call. Its request is heard of only later. */
  #hearAnnouncements(frame: Frame, source: Frame): void {
    const { _id, browsingContext } = frame as unknown as Internals;
    if (!speaksCdp(frame))
      return browsingContext && this.#on(browsingContext, 'navigation', () => this.announced.add(frame));
    this.#on(
      sessionOf(source) as unknown as Emitter,
      'Page.frameRequestedNavigation',
      (event: { frameId: string; disposition: string }) =>
        event.frameId === _id && event.disposition === 'currentTab' && this.announced.add(frame),
    );
  }

  /** A request that was answered may still be followed by its redirect, or by its page. */
  #ended(request: HTTPRequest, wasAnswered: boolean): void {
    const frame = request.frame();
    if (!frame || this.requests.get(frame) !== request) return;
    this.requests.delete(frame);
    if (wasAnswered) this.announced.add(frame);
    else this.announced.delete(frame);
  }

  #on(emitter: Emitter, type: string, listener: (event: never) => unknown): void {
    const handler = (event: never): void => void listener(event);
    emitter.on(type, handler);
    this.#undo.push(() => emitter.off(type, handler));
  }
}

async function untilParsed(frame: Frame): Promise<void> {
  for (const until = Date.now() + PARSE_MS; Date.now() < until && !frame.detached; await sleep(POLL_MS))
    if (await withinTime(until - Date.now(), inFrame(frame, 'isParsed')).catch(ignore)) return;
}

async function untilSettled(navigations: Navigations, frame: Frame, now: Try): Promise<void> {
  for (let quietSince = Date.now(); !now.isOver && !frame.page().isClosed(); await sleep(POLL_MS)) {
    const [, request] = [...navigations.requests].find(([loading]) => !loading.detached) ?? [];
    if (request) quietSince = Date.now();
    else if (navigations.announced.size === 0 || Date.now() - quietSince > START_MS) break;
  }
  await Promise.all([...navigations.arrived].map(untilParsed));
}

/**
 * Sends input, and waits for a navigation that it starts, so that the next call sees the new page. Resolves to what the
 * guard saw, if the page is still there to say.
 */
export async function deliver(
  frame: Frame,
  now: Try,
  send: () => Promise<unknown>,
): Promise<{ wasLost?: boolean; wasRefused?: boolean }> {
  const page = frame.page();
  const navigations = new Navigations(frame);
  now.hasActed = true;
  now.whyStuck = () => {
    const [request] = navigations.requests.values();
    return request && new NotYet(`it was done, but there is no answer yet from ${request.url()}`, { patience: 0 });
  };
  try {
    await send().catch((error: unknown) => {
      // A button that closes its own window takes the page with it.
      if (page.isClosed() || /Target closed/.test(String(error))) return;
      // An edit that we made in the page has led away from it.
      if (error instanceof NotYet && /was changing/.test(error.seen)) return;
      void inFrame(frame, 'endGuard').catch(ignore);
      throw error;
    });
    // If the question cannot be asked, the input has left the page, and so has landed.
    const delivery = await inFrame(frame, 'endGuard').catch(ignore);
    await untilSettled(navigations, frame, now);
    now.hasActed = !delivery?.wasLost;
    return delivery ?? {};
  } finally {
    navigations.stop();
  }
}
