import type { CDPSession, ConsoleMessage, Page, Protocol } from 'puppeteer-core';
import { Log } from '@limelight/lifecycle';
import { keeps, messageOf } from '@limelight/model';
import { ignore, withinTime } from '@limelight/system';
import { sessionOf } from '../../pages/asking';
import { onPopupSession, targetIdOf } from '../../pages/popups';
import type { CollectorFactory } from '../collector';
import { loggedText, loggedTextInFirefox } from '../loggedValues';

/** How many of a test's messages get their nested objects looked up, which a passing test pays for too. */
const MOST_EXPANDED = 30;
const EXPAND_MS = 500;

export const browserConsole: CollectorFactory = ({ testFile: { recorder }, pages }) => {
  const mode = recorder.settings.console;
  if (mode === 'off') return undefined;
  const { isSecretName } = recorder.redaction;
  const log = new Log();
  const expanding: Promise<unknown>[] = [];
  /** How to stop hearing each popup that Puppeteer has not told of yet. */
  const early = new Map<string, () => void>();

  function addCall(level: string, args: Protocol.Runtime.RemoteObject[], session: CDPSession): void {
    const { text, more } = loggedText(args, isSecretName);
    const replace = log.add(level, text);
    if (more && expanding.length < MOST_EXPANDED) expanding.push(more(session).then(replace, ignore));
  }

  function addMessage(page: Page, message: ConsoleMessage): void {
    const session = sessionOf(page);
    if (!session) log.add(message.type(), loggedTextInFirefox(message, isSecretName));
    else if (message.args().length === 0) log.add(message.type(), message.text());
    else
      addCall(
        message.type(),
        message.args().map((arg) => arg.remoteObject()),
        session,
      );
  }

  function hearEarly(session: CDPSession, targetId: string): void {
    const onCall = ({ type, args }: Protocol.Runtime.ConsoleAPICalledEvent): void =>
      addCall(type === 'warning' ? 'warn' : type, args, session);
    const onError = ({ exceptionDetails: { exception, text } }: Protocol.Runtime.ExceptionThrownEvent): void =>
      void log.add('pageerror', exception?.description ?? text);
    session.on('Runtime.consoleAPICalled', onCall).on('Runtime.exceptionThrown', onError);
    early.set(targetId, () => session.off('Runtime.consoleAPICalled', onCall).off('Runtime.exceptionThrown', onError));
    pages.onRelease(early.get(targetId)!);
  }

  return {
    watch(page) {
      early.get(targetIdOf(page))?.();
      const session = sessionOf(page);
      if (session) pages.onRelease(onPopupSession(session, targetIdOf(page), hearEarly));
      pages.on(page, 'console', (message) => addMessage(page, message));
      pages.on(page, 'pageerror', (error) =>
        log.add('pageerror', (error as Error | undefined)?.stack ?? messageOf(error)),
      );
      pages.on(page, 'dialog', (dialog) => log.add('dialog', `${dialog.type()}: ${dialog.message()}`));
      pages.on(page, 'error', (error) => log.add('crash', error.message));
    },
    async end(scope, failed) {
      if (!keeps(mode, failed)) return;
      await withinTime(EXPAND_MS, Promise.all(expanding)).catch(ignore);
      log.attachTo(scope, 'Browser console');
    },
  };
};
