import type { JestPuppeteer } from '@limelight/model';
import type { FileBrowser } from './fileBrowser';

/** jest-puppeteer's helpers. */
export function jestPuppeteerOf(browser: FileBrowser): JestPuppeteer {
  return {
    resetPage: () => browser.resetPage(),
    async resetBrowser() {
      browser.workerBrowser.destroy();
      await browser.resetPage();
    },
    async debug() {
      // Stops in the page's DevTools, when they are open.
      await browser.page().evaluate('debugger');
      await browser.testFile.helpers?.pause();
    },
  };
}
