import type { CDPSession, Page, Protocol } from 'puppeteer-core';
import { ignore } from '@limelight/system';
import { sessionOf } from './asking';

type Listener = (session: CDPSession, targetId: string) => void;
type Connection = NonNullable<ReturnType<CDPSession['connection']>>;

/** By the id of the opener. */
const listeners = new Map<string, Set<Listener>>();
const connections = new WeakSet<Connection>();

export const targetIdOf = (page: Page): string => (page.mainFrame() as unknown as { _id: string })._id;

/** Puppeteer lets a tab start as it asks for the tab's page, so the first request would be ahead of us. */
function holdUntilPageAttaches(tab: CDPSession): void {
  const send = tab.send.bind(tab);
  let attaching: Promise<unknown> | undefined;
  tab.send = (method, ...rest) => {
    if (method === 'Runtime.runIfWaitingForDebugger' && attaching) return attaching.then(() => send(method, ...rest));
    const answer = send(method, ...rest);
    if (method === 'Target.setAutoAttach') attaching = answer.catch(ignore);
    return answer;
  };
}

/** Each page attaches under a session for its tab. We listen to that before Puppeteer does, which lets the page start. */
function listenTo(connection: Connection): void {
  connections.add(connection);
  const onAttached = ({ sessionId, targetInfo }: Protocol.Target.AttachedToTargetEvent): void => {
    const session = targetInfo.type === 'page' && connection.session(sessionId);
    if (session)
      for (const listener of listeners.get(targetInfo.openerId ?? '') ?? []) listener(session, targetInfo.targetId);
  };
  connection.on('sessionattached', (attached) => {
    const session = attached as CDPSession & { parentSession?(): unknown };
    if (listeners.size > 0 && (session.parentSession?.() ?? session) === session) holdUntilPageAttaches(session);
    session.on('Target.attachedToTarget', onAttached);
  });
}

/**
 * Calls back with the session of each popup of a page while that is still held, so that a command which is sent at once
 * holds from its first moment. Puppeteer's `popup` event comes only after that. Returns the way to stop.
 */
export function beforePopupStarts(page: Page, listener: Listener): () => void {
  const connection = sessionOf(page)?.connection();
  if (!connection) return () => undefined;
  if (!connections.has(connection)) listenTo(connection);
  const id = targetIdOf(page);
  listeners.set(id, (listeners.get(id) ?? new Set()).add(listener));
  return () => {
    listeners.get(id)?.delete(listener);
    if (listeners.get(id)?.size === 0) listeners.delete(id);
  };
}
