import type { Block, Participant, TestFileContext } from '@limelight/lifecycle';
import type { BrowserOptions } from '@limelight/model';
import type { PuppeteerConfig } from '@limelight/session';
import { Evidence } from './evidence/evidence';
import { FileBrowser } from './pages/fileBrowser';
import { Recovery } from './pages/recovery';

/** The browser of one test file, and all that works with it. */
export function browserFor(
  testFile: TestFileContext,
  root: Block,
  options: BrowserOptions,
  compat: PuppeteerConfig | undefined,
): { browser: FileBrowser; participants: Participant[] } {
  const [recovery, evidence] = [new Recovery(), new Evidence(testFile)];
  const browser: FileBrowser = new FileBrowser(testFile, root, options, compat, (owner, pages) => {
    recovery.begin(owner, pages);
    evidence.begin(owner, pages, browser.workerBrowser);
  });
  // A page is freed before it is captured, and captured before it is closed.
  return { browser, participants: [recovery, evidence, browser] };
}
