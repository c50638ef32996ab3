import { storedScope } from '@limelight/lifecycle';
import { UsageError, type JestPuppeteer } from '@limelight/model';
import type { FileBrowser } from './fileBrowser';

function waitForEnter(): Promise<void> {
  const { stdin } = process;
  if (process.send)
    throw new UsageError('jestPuppeteer.debug() reads the terminal, which a worker cannot. Run Jest with --runInBand.');
  process.stderr.write('\nThe test is paused. Press Enter to go on.\n');
  return new Promise((resolve) => {
    const resume = (): void => {
      stdin.off('data', resume).off('end', resume).pause();
      // A pipe that is merely paused keeps the process alive.
      stdin.unref?.();
      resolve();
    };
    stdin.ref?.();
    if (stdin.readableEnded) resolve();
    else stdin.on('data', resume).on('end', resume).resume();
  });
}

/** jest-puppeteer's helpers. */
export function jestPuppeteerOf(browser: FileBrowser): JestPuppeteer {
  return {
    resetPage: () => browser.resetPage(),
    async resetBrowser() {
      browser.workerBrowser.destroy();
      await browser.resetPage();
    },
    async debug() {
      const invocation = storedScope()?.invocation;
      // Stops in the page's DevTools, when they are open.
      await browser.page().evaluate('debugger');
      if (invocation && Number.isFinite(invocation.deadline)) {
        process.stderr.write(
          `\nJest's timeout runs on: ${Math.round((invocation.deadline - Date.now()) / 1000)} s are left. --testTimeout raises it.`,
        );
      }
      await waitForEnter();
    },
  };
}
