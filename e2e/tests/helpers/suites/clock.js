const { test, describe, $, clock, newPage } = require('jest-limelight');

const inChrome = process.env.BROWSER === 'firefox' ? test.skip : test;
const START = Date.parse('2030-01-01T09:00:00Z');
const firstNow = async (frame) => (await frame.waitForFunction('window.first?.now')).jsonValue();

test('stands still, across navigations, frames and users', async () => {
  await clock.install('2030-01-01T09:00:00Z');
  await page.goto('/first');
  expect(await firstNow(page)).toBe(START);
  await clock.advance(60_000);
  await page.goto('/framing');
  expect([await page.evaluate('Date.now()'), await firstNow(page.frames()[1])]).toEqual([
    START + 60_000,
    START + 60_000,
  ]);
  const other = await newPage();
  await other.goto('/first');
  await clock.set(START - 1);
  expect([
    await firstNow(other),
    await other.evaluate('Date.now()'),
    await page.frames()[1].evaluate('Date.now()'),
  ]).toEqual([START + 60_000, START - 1, START - 1]);
});

inChrome('in a popup', async () => {
  await clock.install(START);
  await page.goto('/');
  const [popup] = await Promise.all([
    new Promise((done) => page.once('popup', done)),
    page.evaluate('void open("/first")'),
  ]);
  expect(await firstNow(popup)).toBe(START);
  await clock.advance(5);
  await popup.reload();
  expect(await firstNow(popup)).toBe(START + 5);
});

test('timers run when it moves, and our waits go on', async () => {
  await clock.install(START);
  await page.goto('/');
  await page.setContent(
    '<button onclick="setTimeout(async () => { await 0; setTimeout(() => (this.textContent = \'Late\'), 1000) }, 1000)">Go</button>',
  );
  await $('button').click();
  await clock.advance(1_999);
  await expect($('button')).toHaveText('Go');
  await clock.advance(1);
  await expect($('button')).toHaveText('Late');
  await page.locator('button').click();
  await page.waitForSelector('button', { visible: true });
});

describe('on a shared page', () => {
  beforeAll(() => page.goto('/'));
  test('a clock', async () => {
    await clock.install(START);
    expect(await page.evaluate('Date.now()')).toBe(START);
  });
  test('ends with its test', async () => {
    expect(await page.evaluate('Date.now()')).toBeLessThan(START);
    await page.reload();
    expect(await page.evaluate('Date.now()')).toBeLessThan(START);
  });
});

describe('of a block', () => {
  beforeAll(() => clock.install(START));
  test.each([1, 2])('is each test’s start: %d', async () => {
    await page.goto('/first');
    expect(await firstNow(page)).toBe(START);
    await clock.advance(1_000);
  });
});

describe('at once', () => {
  for (const time of [1, 2])
    test.concurrent(`concurrent ${time}`, async ({ page, clock }) => {
      await clock.install(time);
      await page.goto('/first');
      expect(await firstNow(page)).toBe(time);
    });
});

test('fails while it stands still', async () => {
  await clock.install(START);
  await page.goto('/');
  await expect($('h1')).toHaveText('Other', { timeout: 300 });
});

test('wrong use', async () => {
  await expect(clock.advance(1)).rejects.toThrow(/needs clock.install/);
  await expect(clock.install('tomorrow')).rejects.toThrow(/a text such as/);
});
