import type { Browser, CDPSession, Page, Protocol } from 'puppeteer-core';
import { ignore } from '@limelight/system';

/** What it sends before it returns holds from the popup's first moment. The session is its alone. */
type Listener = (session: CDPSession, targetId: string) => void;

export interface PopupWatch {
  /** A popup that opens before this has resolved is missed. */
  ready: Promise<unknown>;
  /** Also ends the sessions that the listener was given. */
  stop(): Promise<unknown>;
}

export const targetIdOf = (page: Page): string => (page.mainFrame() as unknown as { _id: string })._id;

/**
 * Has each new page of a browser wait for a session of ours. No other session will do for a tab with no `window.opener`,
 * as a link opens: Chrome keeps back its commands until the tab has navigated, and by then scripts are running.
 */
class Gate {
  /** By the id of the opener. `leaving` ends the sessions of its popups. */
  readonly watches = new Map<string, { listener: Listener; leaving: (() => Promise<unknown>)[] }>();
  readonly ready: Promise<unknown>;

  constructor(browser: Browser) {
    // Where a browser refuses this, a popup is reached once Puppeteer tells of it.
    this.ready = this.#open(browser).catch(ignore);
  }

  async #open(browser: Browser): Promise<void> {
    const gate = await browser.target().createCDPSession();
    gate.on('Target.attachedToTarget', (event) => this.#letIn(gate, event));
    await gate.send('Target.setAutoAttach', {
      autoAttach: true,
      waitForDebuggerOnStart: true,
      flatten: true,
      filter: [{ type: 'page' }],
    });
  }

  #letIn(gate: CDPSession, { sessionId, targetInfo, waitingForDebugger }: Protocol.Target.AttachedToTargetEvent): void {
    const session = gate.connection()?.session(sessionId);
    if (!session) return;
    const watch = waitingForDebugger ? this.watches.get(targetInfo.openerId ?? '') : undefined;
    const leave = (): Promise<unknown> => gate.send('Target.detachFromTarget', { sessionId }).catch(ignore);
    try {
      watch?.leaving.push(leave);
      watch?.listener(session, targetInfo.targetId);
    } finally {
      // Any session can end the wait of `window.open`. After a round trip, every gate has sent its commands.
      const allSent = targetInfo.openerId ? gate.send('Browser.getVersion') : Promise.resolve();
      const started = allSent.then(() => session.send('Runtime.runIfWaitingForDebugger')).catch(ignore);
      if (!watch) void started.then(leave);
    }
  }
}

/** A gate gives one session for each page, so there are as many as one page has had listeners at once. */
const gates = new WeakMap<Browser, Gate[]>();

/** Calls back with a session of each popup of a target before that starts. Puppeteer's `popup` event comes long after. */
export function beforePopupStarts(browser: Browser, openerId: string, listener: Listener): PopupWatch {
  const all = gates.get(browser) ?? [];
  const gate = all.find(({ watches }) => !watches.has(openerId)) ?? new Gate(browser);
  if (!all.includes(gate)) gates.set(browser, [...all, gate]);
  const watch = { listener, leaving: [] as (() => Promise<unknown>)[] };
  gate.watches.set(openerId, watch);
  return {
    ready: gate.ready,
    stop() {
      if (gate.watches.get(openerId) === watch) gate.watches.delete(openerId);
      return Promise.all(watch.leaving.splice(0).map((leave) => leave()));
    },
  };
}

/** Calls back with Puppeteer's own session of each popup of a target, before that has any event. Returns the way to stop. */
export function onPopupSession(opener: CDPSession, openerId: string, listener: Listener): () => void {
  const connection = opener.connection()!;
  const onTab = (tab: CDPSession): void => {
    // Puppeteer attaches to a page under a session for its tab, at once.
    tab.once('Target.attachedToTarget', ({ sessionId, targetInfo }) => {
      const session = connection.session(sessionId);
      if (session && targetInfo.type === 'page' && targetInfo.openerId === openerId)
        listener(session, targetInfo.targetId);
    });
  };
  connection.on('sessionattached', onTab);
  return () => connection.off('sessionattached', onTab);
}
