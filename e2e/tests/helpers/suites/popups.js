const { test, clock, network } = require('jest-limelight');

const START = Date.parse('2030-01-01T09:00:00Z');
const browser = { locale: 'de-DE', timezone: 'Asia/Tokyo', colorScheme: 'dark', headers: { 'x-shop': 'tea' } };
// What comes too late for a popup's first script does so only now and then.
const TRIES = 6;
const EARLY = `<script>window.first = [Date.now(), navigator.language, Intl.DateTimeFormat().resolvedOptions().timeZone,
  matchMedia('(prefers-color-scheme: dark)').matches, fetch('/echo').then((answer) => answer.json())]</script>`;

test.each([
  ['a link', '<a href="/early" target="_blank">Go</a>'],
  ['a form', '<form method="post" action="/early" target="_blank"><button>Go</button></form>'],
  ['a script', `<button onclick="window.open('/early')">Go</button>`],
  ['a script, with no opener', `<button onclick="window.open('/early', '', 'noopener')">Go</button>`],
])('opened by %s', { browser }, async (_, html) => {
  await clock.install(START);
  await network.route('**/early', { headers: { 'content-type': 'text/html' }, body: EARLY });
  await page.goto('/');
  await page.evaluate((body) => (document.body.innerHTML = body), html);
  for (let tries = 0; tries < TRIES; tries++) {
    await page.bringToFront();
    const [popup] = await Promise.all([new Promise((done) => page.once('popup', done)), page.click('a, button')]);
    await popup.waitForFunction('window.first');
    const first = await popup.evaluate('Promise.all(first)');
    expect(first).toMatchObject([START, 'de-DE', 'Asia/Tokyo', true, { headers: { 'x-shop': 'tea' } }]);
    await popup.close();
  }
});

test('a blank one, which its opener uses at once', { browser }, async () => {
  await clock.install(START);
  await page.goto('/');
  expect(await page.evaluate('window.open().Date.now()')).toBe(START);
});

test('one that closes itself, as after a sign-in', { browser }, async () => {
  await clock.install(START);
  const body = '<script>opener.returns++; close()</script>';
  await network.route('**/back', { headers: { 'content-type': 'text/html' }, body });
  await page.goto('/');
  for (let tries = 0; tries < 3 * TRIES; tries++) {
    await page.evaluate('window.returns = 0; void window.open("/back")');
    await page.waitForFunction('returns === 1');
  }
});
