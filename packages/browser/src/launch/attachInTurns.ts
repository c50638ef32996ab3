import type { Browser, Protocol } from 'puppeteer-core';
import { ignore } from '@limelight/system';
import { patchOn } from '../steps/patch';

/**
 * Of two sessions that are being made for one target at once, Puppeteer 24 takes the second for the target's own, and
 * forgets the target when that ends. Ours must not do that to a test's `createCDPSession()`, nor to each other.
 */
export function attachInTurns(browser: Browser): void {
  const connection = (browser as { _connection?: object })._connection;
  if (!connection) return;
  /** The last one asked for, by the id of its target. */
  const underWay = new Map<string, Promise<unknown>>();
  patchOn(connection, '_createSession', (attach, _, [target]) => {
    const { targetId } = target as Protocol.Target.TargetInfo;
    const session = underWay.get(targetId)?.then(() => attach()) ?? (attach() as Promise<unknown>);
    const turn: Promise<unknown> = session
      .catch(ignore)
      .then(() => underWay.get(targetId) === turn && underWay.delete(targetId));
    underWay.set(targetId, turn);
    return session;
  });
}
