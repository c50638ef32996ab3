import type { CDPSession, Frame, Page } from 'puppeteer-core';
import { isolatedWorld } from '@limelight/lifecycle';
import { LIMITS, decodeText } from '@limelight/model';
import { ignore, sleep, withinTime } from '@limelight/system';

/** A page that is not held up answers within this time. */
const PROMPT_MS = 300;

export class CaptureTimeout extends Error {
  override message = `the page gave no answer in ${LIMITS.captureMs} ms`;
}

export function limited<T>(work: Promise<T>): Promise<T> {
  return withinTime(LIMITS.captureMs, work, () => new CaptureTimeout());
}

/** The page's own DevTools session; Firefox has none. */
export function sessionOf(page: Page): CDPSession | undefined {
  const isCdp = (page.browser() as { protocol?: string }).protocol === 'cdp';
  return isCdp ? (page as { _client?(): CDPSession })._client?.() : undefined;
}

/** The first part of an MHTML archive, which is the page itself. */
function documentIn(archive: string): string {
  const boundary = /boundary="(.+)"/.exec(archive)?.[1];
  const part = archive.split(`\r\n--${boundary}`)[1] ?? '';
  const bytes = part
    .slice(part.indexOf('\r\n\r\n') + 4)
    .replace(/=\r\n/g, '')
    .replace(/=([\dA-F]{2})/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return decodeText(Buffer.from(bytes, 'latin1'), /charset=([\w-]+)/.exec(bytes)?.[1] ?? 'windows-1252');
}

/**
 * Evaluates an expression that gives text. While a navigation is pending, Chrome holds back every script of ours, but
 * still archives the page that is shown; the answer is then that page's source.
 */
export async function askOrArchive(page: Page, expression: string): Promise<string> {
  const session = sessionOf(page);
  if (!session) return (await page.evaluate(expression)) as string;
  // Not `page.evaluate`, which counts as a user's gesture, and so lets the page ask before it unloads.
  const asked = session.send('Runtime.evaluate', { expression }).then(({ result, exceptionDetails }) => {
    if (exceptionDetails) throw new Error(exceptionDetails.exception?.description ?? exceptionDetails.text);
    return result.value as string;
  });
  const archive = async (): Promise<string> => {
    const isSlow = await withinTime(PROMPT_MS, asked.catch(ignore)).then(
      () => false,
      () => true,
    );
    return isSlow ? documentIn((await session.send('Page.captureSnapshot')).data) : asked;
  };
  return Promise.race([asked, archive().catch(() => asked)]);
}

/** A picture of a page, as base64. */
export async function picture(
  page: Page,
  { fullPage = false, type = 'png' }: { fullPage?: boolean; type?: 'png' | 'jpeg' } = {},
): Promise<string> {
  // `page.screenshot` takes a lock on the whole browser, so one hung page would block the screenshots of all.
  const session = sessionOf(page);
  // That measures the page with a script, which a pending navigation holds back. The viewport is better than nothing.
  if (fullPage && session && (await limited(askOrArchive(page, '""'))) === '')
    return limited(page.screenshot({ fullPage, type, encoding: 'base64' }));
  if (session)
    return (await limited(session.send('Page.captureScreenshot', { format: type, optimizeForSpeed: type === 'jpeg' })))
      .data;
  return limited(page.screenshot({ fullPage, type, encoding: 'base64' }));
}

const CONTEXT_MS = 1_000;

interface QuietWorld {
  context?: { id: number };
  realm?: {
    evaluate(
      code: string,
      awaits: boolean,
      options: object,
    ): Promise<{ result?: { value?: unknown }; exceptionDetails?: { text: string } }>;
  };
}

/**
 * Evaluates in a frame's isolated world, where the page cannot see it. Puppeteer's own `evaluate` would count as a user's
 * gesture. The call goes out at once if the frame has a document, and so before whatever the test sends next.
 */
export async function askQuietly(frame: Frame, expression: string): Promise<unknown> {
  const world = isolatedWorld(frame) as QuietWorld;
  if (world.realm) {
    const { result, exceptionDetails } = await world.realm.evaluate(expression, true, { userActivation: false });
    if (exceptionDetails) throw new Error(exceptionDetails.text);
    return result?.value;
  }
  const contextOf = (): QuietWorld['context'] => (isolatedWorld(frame) as QuietWorld).context;
  for (const until = Date.now() + CONTEXT_MS; !contextOf(); await sleep(10))
    if (Date.now() > until || frame.detached || frame.page().isClosed()) throw new Error('it had no document');
  const { client } = frame as unknown as { client: CDPSession };
  const { result, exceptionDetails } = await client.send('Runtime.evaluate', {
    expression,
    contextId: contextOf()!.id,
    awaitPromise: true,
  });
  if (exceptionDetails) throw new Error(exceptionDetails.exception?.description ?? exceptionDetails.text);
  return result.value;
}
