const { test, describe, $, newPage } = require('jest-limelight');

const GERMAN = { locale: 'de-DE', timezone: 'Asia/Tokyo', colorScheme: 'dark', userAgent: 'Mine' };
const SEEN = { language: 'de-DE', zone: 'Asia/Tokyo', dark: true, agent: 'Mine', number: '1.234,5' };
const firstIn = async (frame) => (await frame.waitForFunction('window.first')).jsonValue();
const popupOf = async (url) =>
  (
    await Promise.all([
      new Promise((done) => page.once('popup', done)),
      page.evaluate((to) => void window.open(to), url),
    ])
  )[0];

test('from the first script, in frames and popups too', { browser: GERMAN }, async () => {
  await page.goto('/first');
  expect(await firstIn(page)).toMatchObject(SEEN);
  await page.goto('/framing');
  expect(await firstIn(page.frames()[1])).toMatchObject(SEEN);
  expect(await firstIn(await popupOf('/first'))).toMatchObject(SEEN);
  const tab = await context.newPage();
  await tab.goto('/first');
  expect(await firstIn(tab)).toMatchObject(SEEN);
});

test('the next test has only the config’s', async () => {
  await page.goto('/first');
  expect(await firstIn(page)).toMatchObject({ language: 'en-US', zone: 'Europe/Lisbon', dark: false });
});

test(
  'the rest',
  {
    browser: {
      viewport: { width: 500, height: 400 },
      reducedMotion: 'reduce',
      geolocation: { latitude: 1, longitude: 2 },
      permissions: ['clipboard-read'],
      locale: 'fr-FR',
      headers: { 'x-api-key': 'key-9f8e7d6c5b' },
      httpCredentials: { username: 'ann', password: 'open-sesame' },
    },
  },
  async () => {
    expect(await (await page.goto('/echo')).json()).toMatchObject({
      headers: { 'x-api-key': 'key-9f8e7d6c5b', 'accept-language': expect.stringMatching(/^fr-FR/) },
    });
    await page.goto('/');
    const read = `(async () => [innerWidth, matchMedia('(prefers-reduced-motion)').matches, (await navigator.permissions.query({ name: 'clipboard-read' })).state,
    (await new Promise((...ends) => navigator.geolocation.getCurrentPosition(...ends))).coords.longitude])()`;
    expect(await page.evaluate(read)).toEqual([500, true, 'granted', 2]);
    const popup = await popupOf('/first');
    await firstIn(popup);
    expect(await popup.evaluate(read)).toEqual([500, true, 'granted', 2]);
    await (
      await popupOf('/guarded')
    ).waitForFunction('document.body.textContent === "ann:open-sesame"', { timeout: 5_000 });
    await (
      await popupOf('/echo')
    ).waitForFunction('document.body.textContent.includes("key-9f8e7d6c5b")', { timeout: 5_000 });
    expect(await (await page.goto('/guarded')).text()).toBe('ann:open-sesame');
  },
);

test('offline', { browser: { offline: true } }, async () => {
  await expect(page.goto('/')).rejects.toThrow('ERR_INTERNET_DISCONNECTED');
});

describe('a phone', { browser: { device: 'iPhone 15' } }, () => {
  beforeAll(() => page.goto('/first'));
  test('for the block', async () =>
    expect([(await firstIn(page)).agent, page.viewport().width]).toEqual([expect.stringContaining('iPhone'), 393]));
  test('and more for a test, on its own page', { browser: { locale: 'de-DE' } }, async () => {
    expect(page.url()).toBe('about:blank');
    await page.goto('/first');
    expect(await firstIn(page)).toMatchObject({ language: 'de-DE', agent: expect.stringContaining('iPhone') });
  });
});

describe('at once', () => {
  for (const timezone of ['Asia/Tokyo', 'America/Lima'])
    test.concurrent(`concurrent in ${timezone}`, { browser: { timezone } }, async ({ page }) => {
      await page.goto('/first');
      expect((await firstIn(page)).zone).toBe(timezone);
    });
});

test('$ looks in the page that it is given', async () => {
  const second = await newPage();
  await Promise.all([page.setContent('<h1>First</h1>'), second.setContent('<h1>Second</h1>')]);
  await expect($('h1', second)).toHaveText('Second');
  expect(() => $('h1', { page: second })).toThrow(/the page to look in/);
});

let other;
test('fails with a second user', async () => {
  await page.goto('/sign-in?as=ann');
  other = await newPage({ locale: 'de-DE' });
  expect((await (await other.goto('/echo')).json()).headers.cookie).toBeUndefined();
  await other.evaluate('console.log(navigator.language)');
  throw new Error('on purpose');
});

test('who is gone with that test', () => expect(other.isClosed()).toBe(true));
test('fails for an unknown device', { browser: { device: 'iPhone 15 Mega' } }, () => page.goto('/'));

test('wrong use', async () => {
  await expect(newPage({ timezone: 'Berlin' })).rejects.toThrow(/a time zone such as/);
  await expect(newPage({ timezoneId: 'UTC' })).rejects.toThrow(/Did you mean "(browser.)?timezone"/);
  await expect(newPage({ launch: {} })).rejects.toThrow(/a worker has one browser/);
  await expect(newPage({ storageState: 'none.json' })).rejects.toThrow(/no saved sign-in/);
});
