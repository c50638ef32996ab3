import type { CDPSession, Page, Protocol } from 'puppeteer-core';
import { ignore, withinTime } from '@limelight/system';
import { sessionOf } from './asking';

/** The popup is held until what this returns has settled. */
type Listener = (session: CDPSession, targetId: string) => Promise<unknown> | void;
type Connection = NonNullable<ReturnType<CDPSession['connection']>>;

/** By the id of the opener. */
const listeners = new Map<string, Set<Listener>>();
const connections = new WeakSet<Connection>();

export const targetIdOf = (page: Page): string => (page.mainFrame() as unknown as { _id: string })._id;

const HOLD_MS = 1_000;
/** What each session's target waits for before it starts. */
const holds = new WeakMap<CDPSession, Promise<unknown>>();

/** Puppeteer lets a tab start as it asks for the tab's page, so the first request would be ahead of us. */
function holdUntilPageAttaches(session: CDPSession, isTab: boolean): void {
  const send = session.send.bind(session);
  let attaching: Promise<unknown> | undefined;
  session.send = (method, ...rest) => {
    if (method === 'Runtime.runIfWaitingForDebugger')
      return Promise.resolve(attaching)
        .then(() => holds.get(session))
        .then(() => send(method, ...rest));
    const answer = send(method, ...rest);
    if (isTab && method === 'Target.setAutoAttach') attaching = answer.catch(ignore);
    return answer;
  };
}

/** Each page attaches under a session for its tab. We listen to that before Puppeteer does, which lets the page start. */
function listenTo(connection: Connection): void {
  connections.add(connection);
  const onAttached = (tab: CDPSession, { sessionId, targetInfo }: Protocol.Target.AttachedToTargetEvent): void => {
    const session = targetInfo.type === 'page' && connection.session(sessionId);
    if (!session) return;
    const work = [...(listeners.get(targetInfo.openerId ?? '') ?? [])].flatMap(
      (listener) => listener(session, targetInfo.targetId) ?? [],
    );
    if (work.length === 0) return;
    const held = withinTime(HOLD_MS, Promise.all(work)).catch(ignore);
    holds.set(tab, held).set(session, held);
    holdUntilPageAttaches(session, false);
  };
  connection.on('sessionattached', (attached) => {
    const session = attached as CDPSession & { parentSession?(): unknown };
    if (listeners.size > 0 && (session.parentSession?.() ?? session) === session) holdUntilPageAttaches(session, true);
    session.on('Target.attachedToTarget', (event) => onAttached(session, event));
  });
}

/**
 * Calls back with the session of each popup of a page while that is still held, so that a command which is sent at once
 * holds from its first moment. Puppeteer's `popup` event comes only after that. Returns the way to stop.
 */
export function beforePopupStarts(page: Page, listener: Listener): () => void {
  return beforePopupOf(sessionOf(page)?.connection(), targetIdOf(page), listener);
}

export function beforePopupOf(connection: Connection | undefined, id: string, listener: Listener): () => void {
  if (!connection) return () => undefined;
  if (!connections.has(connection)) listenTo(connection);
  listeners.set(id, (listeners.get(id) ?? new Set()).add(listener));
  return () => {
    listeners.get(id)?.delete(listener);
    if (listeners.get(id)?.size === 0) listeners.delete(id);
  };
}
