const { Project, runInBrowser } = require('../../support/project');
const { attachment, names, parameters } = require('../../support/results');
const { serve } = require('../../support/tools');

const site = serve({ '/': '<h1>Home</h1>', '/app/inner': '<h1>Inner</h1>' });
const allPass = (run) =>
  expect(run.results.filter(({ status }) => status !== 'passed').map(({ name, message }) => [name, message])).toEqual(
    [],
  );

describe.each([29, 30])('on Jest %i', (jest) => {
  test('a page belongs to the scope that first touches it', async () => {
    const run = await runInBrowser(
      `const seen = {};
      test('first', async () => { seen.first = page; await page.goto('/'); await page.evaluate('document.cookie = "a=1"'); expect(page.browserContext()).toBe(context); });
      test('second', async () => { expect(page).not.toBe(seen.first); await page.goto('/'); expect(await context.cookies()).toEqual([]); });
      describe('each', () => {
        beforeEach(() => { seen.each = page; });
        afterEach(() => expect(page).toBe(seen.each));
        test('with its hooks', () => expect(page).toBe(seen.each));
      });
      describe('shared', () => {
        beforeAll(() => { seen.shared = page; });
        test('outer', () => expect(page).toBe(seen.shared));
        describe('inner', () => test('nested', () => expect(page).toBe(seen.shared)));
        describe('at once', () => {
          for (const name of ['one', 'two']) test.concurrent(name, async () => {
            seen[name] = page;
            await page.goto('/?' + name);
            await new Promise((done) => setTimeout(done, 300));
            expect([page.url().endsWith(name), page === seen.shared, page === seen[name]]).toEqual([true, false, true]);
          });
        });
      });
      describe('only the browser', () => {
        beforeAll(() => browser.version());
        test('a', () => { seen.a = page; });
        test('b', () => expect(page).not.toBe(seen.a));
      });
      test('is assignable and hidden', async () => {
        const other = await context.newPage();
        page = other;
        expect(page).toBe(other);
        expect(Object.keys(globalThis)).not.toContain('page');
      });
      test('the assignment is over', () => expect(page.isClosed()).toBe(false));`,
      { jest, options: { baseURL: site.url } },
    );
    allPass(run);
    expect(run.results).toHaveLength(11);
    expect(names(run.results.filter((result) => parameters(result)['browser page'] === 'shared'))).toEqual([
      'outer',
      'nested',
    ]);
  });
});

test('isolation: file gives one page per file, and one browser serves all files of a worker', async () => {
  const source = (name) => `const fs = require('fs'); let first;
    test('${name} starts clean', async () => { first = page; expect(page.url()).toBe('about:blank'); await page.goto('inner'); fs.appendFileSync('pids', browser.process().pid + ' '); });
    test('${name} goes on', async () => { expect(page).toBe(first); expect(await page.$eval('h1', (h) => h.textContent)).toBe('Inner'); });`;
  const run = await new Project(
    { 'a.test.js': source('a'), 'b.test.js': source('b') },
    { options: { isolation: 'file', baseURL: `${site.url}/app/` } },
  ).run(['-i']);
  allPass(run);
  const pids = run.project.read('pids').trim().split(' ');
  expect(pids).toEqual([pids[0], pids[0]]);
});

test('a shared page lasts through retries, and its logs are cut per test', async () => {
  const run = await runInBrowser(
    `jest.retryTimes(1);
    beforeAll(() => page.evaluate('window.tries = 0'));
    test('before', () => page.evaluate('console.log("from before")'));
    test('retried', async () => { await page.evaluate('console.log("try", ++tries)'); expect(await page.evaluate('tries')).toBe(2); });`,
  );
  const [first, second] = run.attempts('retried');
  expect([first.status, second.status]).toEqual(['failed', 'passed']);
  expect(run.textOf(attachment(first, 'Browser console'))).toMatch(/^\S+ \[log\] try 1\n$/);
});

test('a failed launch fails only the tests that touch the browser, and says where we looked', async () => {
  const source = `test('needs none', () => {}); test('needs one', () => page.goto('/'));`;
  const wrong = await runInBrowser(source, { env: { PUPPETEER_EXECUTABLE_PATH: '/no/such/chrome' } });
  expect(wrong.statuses).toEqual({ 'needs none': 'passed', 'needs one': 'broken' });
  expect(wrong.result('needs one').message).toContain(
    'PUPPETEER_EXECUTABLE_PATH names /no/such/chrome, which is not a program',
  );
  const dying = await runInBrowser(source, { options: { browser: { launch: { executablePath: process.execPath } } } });
  expect(dying.result('needs one').message).toMatch(/could not launch[^]*bad option/);
});

test('a relative address without baseURL names the option', async () => {
  const run = await runInBrowser(`test('goes', () => page.goto('/'));`);
  expect(run.result('goes').message).toContain('Set the option "baseURL"');
});

test('callbacks of Puppeteer record into the test that registered them', async () => {
  const run = await runInBrowser(
    `for (const name of ['one', 'two']) test.concurrent(name, () => allure.step('listen', async () => {
      const onConsole = (message) => allure.logStep('heard ' + message.text());
      page.on('console', onConsole);
      await page.exposeFunction('report', (text) => allure.logStep('exposed ' + text));
      await page.evaluate((text) => { console.log(text); return report(text); }, name);
      page.off('console', onConsole);
      await page.evaluate('console.log("unheard")');
    }));`,
  );
  for (const name of ['one', 'two'])
    expect(names(run.result(name).steps[0].steps)).toEqual([`heard ${name}`, `exposed ${name}`]);
});
