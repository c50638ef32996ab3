const { Project } = require('../../support/project');
const { expectAgreement } = require('../../support/invariant');

const HEAD = `const throwIn = async (tab) => { await tab.setContent('<script>missing()</script>'); await tab.evaluate('new Promise((done) => setTimeout(done, 50))'); };`;
/** Each file, and whether jest-puppeteer 11 fails it. */
const FILES = {
  'in-test': [`test('t', () => throwIn(page));`, 'failed'],
  'before-all': [`beforeAll(() => throwIn(page)); test('t', () => {});`, 'failed'],
  'before-each': [`beforeEach(() => throwIn(page)); test('t', () => {});`, 'failed'],
  'after-all': [`afterAll(() => throwIn(page)); test('t', () => {});`, 'failed'],
  'after-reset': [`test('t', async () => { await jestPuppeteer.resetPage(); await throwIn(page); });`, 'failed'],
  'own-listener': [`test('t', () => { page.on('pageerror', () => {}); return throwIn(page); });`, 'failed'],
  'expected-to-fail': [`test.failing('t', async () => { await throwIn(page); throw 1; });`, 'failed'],
  'set-too-late': [`puppeteerConfig.exitOnPageError = false; test('t', () => throwIn(page));`, 'failed'],
  'other-tab': [`test('t', async () => throwIn(await browser.newPage()));`, 'passed'],
  assigned: [`test('t', async () => { globalThis.page = await browser.newPage(); await throwIn(page); });`, 'passed'],
  removed: [
    `beforeAll(() => void page.removeAllListeners('pageerror')); test('t', () => throwIn(page)); test('u', () => throwIn(page));`,
    'passed',
  ],
  off: [`test('t', () => { page.off('pageerror'); return throwIn(page); });`, 'passed'],
  'set-then-reset': [
    `test('t', async () => { puppeteerConfig.exitOnPageError = false; await jestPuppeteer.resetPage(); await throwIn(page); });`,
    'passed',
  ],
};
const sources = Object.fromEntries(Object.entries(FILES).map(([name, [source]]) => [`${name}.test.js`, HEAD + source]));
const options = { video: 'off', screenshot: 'off' };

test.each([29, 30])('on Jest %i, a page error fails what it fails under jest-puppeteer', async (jest) => {
  const run = await new Project(
    { ...sources, 'jest-puppeteer.config.js': 'module.exports = {};' },
    { jest, options },
  ).run();
  expectAgreement(run);
  const isRed = (name) =>
    run.results.some(
      ({ limelight, message }) => limelight.file === `${name}.test.js` && /missing is not defined/.test(message),
    );
  expect(Object.keys(FILES).map((name) => [name, isRed(name) ? 'failed' : 'passed'])).toEqual(
    Object.entries(FILES).map(([name, [, verdict]]) => [name, verdict]),
  );
});

test.each(['false', 'undefined', '0'])('exitOnPageError: %s turns it off', async (value) => {
  const files = {
    'a.test.js': sources['in-test.test.js'],
    'jest-puppeteer.config.js': `module.exports = { exitOnPageError: ${value} };`,
  };
  expect((await new Project(files, { options }).run()).code).toBe(0);
});
