import type { CDPSession, Page, Protocol } from 'puppeteer-core';
import { ignore, withinTime } from '@limelight/system';
import { beforePopupOf, targetIdOf } from './popups';

/** A target that is held answers some commands only once it runs. It takes them in order all the same. */
const HELD_MS = 100;

/** `kind` is `page` for the page itself, `popup`, `iframe` for another site's frame, or `worker`. */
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
  const own = (session: CDPSession, targetId: string): void => {
    const connection = session.connection()!;
    reached.add(targetId);
    const stop = beforePopupOf(connection, targetId, async (_, popupId) => {
      reached.add(popupId);
      // Puppeteer hears of the popup after us, and ignores one that is being attached to by hand.
      await Promise.resolve();
      const popup = await connection.createSession({ targetId: popupId } as Protocol.Target.TargetInfo);
      own(popup, popupId);
      await withinTime(HELD_MS, enter(popup, 'popup')).catch(ignore);
    });
    undo.push(
      stop,
      () => reached.delete(targetId),
      () => session.detach().catch(ignore),
    );
  };
  const session = await page.createCDPSession();
  own(session, targetIdOf(page));
  await enter(session, 'page');
  return () => Promise.all(undo.splice(0).map((step) => step()));
}
