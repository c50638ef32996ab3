import type { CDPSession, Page } from 'puppeteer-core';
import { withinTime } from '@limelight/lifecycle';
import { LIMITS } from '@limelight/model';

export class CaptureTimeout extends Error {
  override message = `the page gave no answer in ${LIMITS.captureMs} ms`;
}

export function limited<T>(work: Promise<T>): Promise<T> {
  return withinTime(LIMITS.captureMs, work, () => new CaptureTimeout());
}

/** A picture of a page, as base64. */
export async function picture(
  page: Page,
  { fullPage = false, type = 'png' }: { fullPage?: boolean; type?: 'png' | 'jpeg' } = {},
): Promise<string> {
  // `page.screenshot` takes a lock on the whole browser, so one hung page would block the screenshots of all.
  const isCdp = (page.browser() as { protocol?: string }).protocol === 'cdp';
  const session = fullPage || !isCdp ? undefined : (page as { _client?(): CDPSession })._client?.();
  if (session)
    return (await limited(session.send('Page.captureScreenshot', { format: type, optimizeForSpeed: type === 'jpeg' })))
      .data;
  return limited(page.screenshot({ fullPage, type, encoding: 'base64' }));
}
