import { Log } from '@limelight/lifecycle';
import { keeps, messageOf } from '@limelight/model';
import type { CollectorFactory } from '../collector';

export const browserConsole: CollectorFactory = ({ testFile, pages }) => {
  const mode = testFile.recorder.settings.console;
  if (mode === 'off') return undefined;
  const log = new Log();
  return {
    watch(page) {
      pages.on(page, 'console', (message) => log.add(message.type(), message.text()));
      pages.on(page, 'pageerror', (error) =>
        log.add('pageerror', (error as Error | undefined)?.stack ?? messageOf(error)),
      );
      pages.on(page, 'dialog', (dialog) => log.add('dialog', `${dialog.type()}: ${dialog.message()}`));
      pages.on(page, 'error', (error) => log.add('crash', error.message));
    },
    end(scope, failed) {
      if (keeps(mode, failed)) log.attachTo(scope, 'Browser console');
    },
  };
};
