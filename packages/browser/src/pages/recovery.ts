import type { Dialog, Page } from 'puppeteer-core';
import { inScope, type Owner, type Participant, type Scope, type Work } from '@limelight/lifecycle';
import { LIMITS } from '@limelight/model';
import { ignore, warn, withinTime } from '@limelight/system';
import { askOrArchive, sessionOf } from './asking';
import { UsedPages } from './usedPages';

const ROUND_MS = 100;

/** An open dialog outlasts the test that opened it, on a shared page. */
const dialogs = new WeakMap<Page, Dialog>();
/** Pages that nothing brings back, and why. */
const lost = new WeakMap<Page, string>();

/** Keeps track of what can hold a page up. Returns the way to stop. */
export function trackTroubles(page: Page): () => void {
  const onDialog = (dialog: Dialog): void => void dialogs.set(page, dialog);
  const onCrash = (): void => void lost.set(page, 'the page had crashed');
  page.on('dialog', onDialog).on('error', onCrash);
  return () => void page.off('dialog', onDialog).off('error', onCrash);
}

function openDialog(page: Page): Dialog | undefined {
  const dialog = dialogs.get(page);
  return (dialog as { handled?: boolean } | undefined)?.handled ? undefined : dialog;
}

/** Why a page is of no more use, if it is not. */
export function whyLost(page: Page): string | undefined {
  if (!page.browser().connected) return 'the browser had closed or crashed';
  return lost.get(page) ?? (page.isClosed() ? 'the page had been closed' : undefined);
}

/** Why a page would give no answer now, as far as that is known without asking. */
export function whyBlocked(page: Page): string | undefined {
  return whyLost(page) ?? (openDialog(page) ? 'a dialog was open' : undefined);
}

/** Whether the page answers in time, once each dialog that it opens is dismissed. A pending navigation is no silence. */
async function answers(page: Page): Promise<boolean> {
  const answer = askOrArchive(page, '""').catch(ignore);
  for (const until = Date.now() + LIMITS.captureMs; Date.now() < until && !whyLost(page);) {
    void openDialog(page)?.dismiss().catch(ignore);
    if (
      await withinTime(ROUND_MS, answer).then(
        () => true,
        () => false,
      )
    )
      return true;
  }
  return false;
}

/**
 * Frees a page after a failure, for the hooks and tests that go on with it. It is done whatever evidence is wanted, so
 * that no verdict depends on that.
 */
async function recover(page: Page): Promise<void> {
  if (whyLost(page) || (await answers(page)) || whyLost(page)) return;
  const session = sessionOf(page);
  session?.send('Runtime.terminateExecution').catch(ignore);
  if (session && (await answers(page)))
    warn(`after a failure, the page gave no answer in ${LIMITS.captureMs} ms, so its running script was stopped.`);
  else if (!whyLost(page)) lost.set(page, `the page gave no answer in ${LIMITS.captureMs} ms`);
}

/** Frees the pages of each test or hook that fails. */
export class Recovery implements Participant {
  readonly #running = new Map<Owner, { pages: UsedPages; isDone: boolean }>();

  begin(owner: Owner, pages: UsedPages): void {
    pages.listeners.push({ watch: (page) => pages.onRelease(trackTroubles(page)) });
    this.#running.set(owner, { pages, isDone: false });
  }

  /** After a soft failure the test goes on, and may still want to answer a dialog. */
  failed({ owner }: Scope, { soft }: { soft: boolean }): Work {
    return soft ? undefined : this.#recover(owner);
  }

  ended({ owner }: Scope, failed: boolean): Work {
    const work = failed && !this.#running.get(owner)?.isDone ? this.#recover(owner) : undefined;
    this.#running.delete(owner);
    return work;
  }

  #recover(owner: Owner): Work {
    const running = this.#running.get(owner);
    if (!running) return undefined;
    running.isDone = true;
    return inScope(undefined, () => Promise.all(running.pages.open.map(recover)).then(ignore));
  }
}
