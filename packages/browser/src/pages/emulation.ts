import type { CDPSession, Device, Page } from 'puppeteer-core';
import { UsageError, messageOf, type PageSettings } from '@limelight/model';
import { ignore } from '@limelight/system';
import { sessionOf } from './asking';
import { everyTarget } from './everyTarget';

/** What `device` and the settings beside it come to. */
export type Emulated = Omit<PageSettings, 'device' | 'storageState' | 'permissions'>;

export function emulatedBy(
  { storageState: _, permissions: __, device: ___, ...rest }: PageSettings,
  device: Device | undefined,
): Emulated {
  const viewport = device && { ...device.viewport, ...rest.viewport };
  const all = { ...rest, viewport: viewport ?? rest.viewport, userAgent: rest.userAgent ?? device?.userAgent };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined));
}

function mediaOf({ colorScheme, reducedMotion }: Emulated): { name: string; value: string }[] {
  const features = Object.entries({ 'prefers-color-scheme': colorScheme, 'prefers-reduced-motion': reducedMotion });
  return features.flatMap(([name, value]) => (value ? { name, value } : []));
}

/** Puppeteer hears of a popup only after its first request. */
function answerChallenges(session: CDPSession, credentials: { username: string; password: string }): Promise<unknown> {
  const tried = new Set<string>();
  session.on(
    'Fetch.requestPaused',
    ({ requestId }) => void session.send('Fetch.continueRequest', { requestId }).catch(ignore),
  );
  session.on('Fetch.authRequired', ({ requestId }) => {
    const response = tried.has(requestId) ? 'CancelAuth' : 'ProvideCredentials';
    tried.add(requestId);
    session
      .send('Fetch.continueWithAuth', { requestId, authChallengeResponse: { response, ...credentials } })
      .catch(ignore);
  });
  return session.send('Fetch.enable', { handleAuthRequests: true });
}

/** Sends all at once, since a target that is held may answer none until it runs. */
function sendTo(session: CDPSession, kind: string, settings: Emulated, ownAgent: string): Promise<unknown> {
  const { viewport, locale, timezone, geolocation, offline, headers, userAgent = ownAgent } = settings;
  const sent = [
    (offline ?? headers) && session.send('Network.enable'),
    offline &&
      session.send('Network.emulateNetworkConditions', {
        offline,
        latency: 0,
        downloadThroughput: -1,
        uploadThroughput: -1,
      }),
    headers && session.send('Network.setExtraHTTPHeaders', { headers }),
    (locale ?? (kind === 'popup' && settings.userAgent)) &&
      session.send('Emulation.setUserAgentOverride', { userAgent, acceptLanguage: locale }),
    locale && session.send('Emulation.setLocaleOverride', { locale }),
    timezone && session.send('Emulation.setTimezoneOverride', { timezoneId: timezone }),
    mediaOf(settings).length > 0 && session.send('Emulation.setEmulatedMedia', { features: mediaOf(settings) }),
    geolocation && session.send('Emulation.setGeolocationOverride', { accuracy: 0, ...geolocation }),
    kind === 'popup' && settings.httpCredentials && answerChallenges(session, settings.httpCredentials),
    kind === 'popup' &&
      viewport &&
      session.send('Emulation.setDeviceMetricsOverride', {
        width: viewport.width,
        height: viewport.height,
        deviceScaleFactor: viewport.deviceScaleFactor ?? 1,
        mobile: viewport.isMobile ?? false,
      }),
  ].filter((command) => typeof command === 'object');
  // A frame or popup in its page's process has that one's locale and zone already, and says so.
  return kind === 'page' ? Promise.all(sent) : Promise.allSettled(sent);
}

/** What Puppeteer keeps track of itself, and for Firefox all that it can do. */
async function throughPuppeteer(page: Page, settings: Emulated): Promise<void> {
  const { viewport, userAgent, httpCredentials, locale, timezone, geolocation, offline, headers } = settings;
  const calls = {
    viewport: () => page.setViewport(viewport!),
    userAgent: () => page.setUserAgent(userAgent!),
    httpCredentials: () => page.authenticate(httpCredentials!),
    ...(!sessionOf(page) && {
      locale: () => Promise.reject(new Error(`Puppeteer cannot set it to ${locale}`)),
      timezone: () => page.emulateTimezone(timezone),
      colorScheme: () => page.emulateMediaFeatures(mediaOf(settings)),
      reducedMotion: () => page.emulateMediaFeatures(mediaOf(settings)),
      geolocation: () => page.setGeolocation(geolocation!),
      offline: () => page.setOfflineMode(offline!),
      headers: () => page.setExtraHTTPHeaders(headers!),
    }),
  };
  for (const [name, call] of Object.entries(calls)) {
    if (!settings[name as keyof Emulated]) continue;
    await call().catch((error: unknown) => {
      if (!page.browser().connected) throw error;
      throw new UsageError(
        `this browser does not take the option "${name}": ${messageOf(error) || 'it is not supported'}. Use Chrome for this test.`,
      );
    });
  }
}

/** Makes the settings hold in a page from its first navigation, and in its popups. */
export async function emulate(page: Page, settings: Emulated): Promise<void> {
  if (Object.keys(settings).length === 0) return;
  const follow = (opener: Page): unknown =>
    opener.on('popup', (popup) => void (popup && (follow(popup), throughPuppeteer(popup, settings).catch(ignore))));
  await throughPuppeteer(page, settings);
  follow(page);
  if (!sessionOf(page)) return;
  const ownAgent = await page.browser().userAgent();
  const undo = await everyTarget(page, (session, kind) => sendTo(session, kind, settings, ownAgent));
  page.once('close', () => void undo());
}
