import type { CDPSession, Page, Protocol } from 'puppeteer-core';
import { ignore } from '@limelight/system';
import { beforePopupStarts, targetIdOf } from './popups';

/**
 * `kind` is `page` for the page itself, `popup`, `iframe` for another site's frame, or `worker`. It must send all its
 * commands at once: any target but the page is started as soon as it returns, and takes them in order.
 */
export type SetUp = (session: CDPSession, kind: string) => Promise<unknown>;

/** The targets that some `everyTarget` has reached as popups, by what it was for. */
export type Reached = Set<string>;

/**
 * Runs `setUp` on a page, and on its frames, workers and popups before each starts. The sessions are ours alone, so
 * nothing collides with what a test does through Puppeteer. Resolves to the way to undo it all.
 */
export async function everyTarget(
  page: Page,
  setUp: SetUp,
  reached: Reached = new Set(),
): Promise<() => Promise<unknown>> {
  const undo: (() => unknown)[] = [];
  const enter = async (session: CDPSession, kind: string): Promise<void> => {
    session.on('Target.attachedToTarget', ({ sessionId, targetInfo }: Protocol.Target.AttachedToTargetEvent) => {
      const child = session.connection()?.session(sessionId);
      if (!child) return;
      enter(child, targetInfo.type).catch(ignore);
      child.send('Runtime.runIfWaitingForDebugger').catch(ignore);
    });
    const filter = [{ type: 'iframe' }, { type: 'worker' }];
    await Promise.all([
      setUp(session, kind),
      session.send('Target.setAutoAttach', { autoAttach: true, waitForDebuggerOnStart: true, flatten: true, filter }),
    ]);
  };
  const own = (targetId: string): Promise<unknown> => {
    reached.add(targetId);
    const { ready, stop } = beforePopupStarts(page.browser(), targetId, (popup, popupId) => {
      Promise.all([own(popupId), enter(popup, 'popup')]).catch(ignore);
    });
    undo.push(stop, () => reached.delete(targetId));
    return ready;
  };
  const session = await page.createCDPSession();
  undo.push(() => session.detach().catch(ignore));
  await Promise.all([own(targetIdOf(page)), enter(session, 'page')]);
  return () => Promise.all(undo.splice(0).map((step) => step()));
}
