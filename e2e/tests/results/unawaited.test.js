const { expectAgreement } = require('../../support/invariant');
const { runInBrowser, runPlain } = require('../../support/project');
const { outline } = require('../../support/results');

const HEAD = `const { $, soft } = require('jest-limelight'); const facade = require('allure-js-commons');
  const sleep = (ms) => new Promise((done) => setTimeout(done, ms)); const wrong = () => expect(1).toBe(2);`;
const link = ['allure-js-commons'];
const tests = (bodies) =>
  Object.entries(bodies)
    .map(([name, body]) => `test('${name}', async () => { ${body} });`)
    .join('\n');

/** Each of `failing` fails with the advice, and every other test passes. */
function expectBlamed(run, failing, passing) {
  expectAgreement(run);
  const advised = run.results.filter(({ message }) => message?.includes('Is an await missing?'));
  expect(advised.map(({ name }) => name).sort()).toEqual(Object.keys(failing).sort());
  expect([run.json.numFailedTests, run.json.numPassedTests]).toEqual([advised.length, Object.keys(passing).length]);
}

describe.each([29, 30])('on Jest %i', (jest) => {
  test('a failing step that is not awaited fails its own test, and no other', async () => {
    const passing = {
      'passes unawaited': `allure.step('s', () => sleep(20));`,
      'handled later': `const step = allure.step('s', wrong); await sleep(20); await expect(step).rejects.toThrow();`,
      'loses a race': `await Promise.race([allure.step('s', () => sleep(50).then(wrong)), sleep(1)]);`,
    };
    const failing = {
      later: `allure.step('s', () => sleep(50).then(wrong));`,
      wrapped: `allure.wrapStep('s', async () => wrong())();`,
      facade: `facade.step('s', wrong);`,
      'in a helper': `(async () => { await allure.step('s', () => sleep(20).then(wrong)); })();`,
      'throws text': `allure.step('s', () => { throw 'no'; });`,
      last: `allure.step('s', wrong);`,
    };
    const run = await runPlain(HEAD + tests({ ...passing, ...failing }), { jest, link, args: ['-i'] });
    expectBlamed(run, failing, passing);
    expect([run.result('last').status, outline(run.result('last'))]).toEqual(['failed', ['s [failed]']]);
    expect(run.output).toContain('Put "await" in front of it');
  });

  test('so it does from a hook or a concurrent test', async () => {
    const run = await runPlain(
      `${HEAD} describe('a', () => { afterEach(() => void allure.step('s', wrong)); test('after each', () => {}); });
      describe('b', () => { test.concurrent('forgets', async () => void allure.step('s', wrong)); test.concurrent('other', () => sleep(50)); });
      describe('c', () => { beforeAll(() => void allure.step('s', wrong)); test('fine', () => {}); });`,
      { jest, link },
    );
    expectAgreement(run);
    expect(run.statuses).toEqual({
      'after each': 'failed',
      forgets: 'failed',
      other: 'passed',
      fine: 'passed',
      'a.test.js': 'failed',
    });
  });

  test('so does a matcher or an action', async () => {
    const passing = {
      holds: `expect($('p')).toBeVisible();`,
      'loses a race': `await Promise.race([expect($('p')).toBeVisible(), expect($('b')).toBeVisible({ timeout: 20000 })]);`,
    };
    const failing = {
      matcher: `expect($('p')).not.toBeVisible();`,
      action: `$('b').click();`,
      filling: `$('b').fill('x');`,
      screenshot: `expect(page).toMatchScreenshot('none');`,
      'soft check': `soft(() => expect($('b')).toBeVisible({ timeout: 20000 }));`,
      'in a helper': `(async () => { await $('p').click(); await $('b').click({ timeout: 20000 }); })();`,
    };
    const source = `${HEAD} beforeEach(() => page.setContent('<p>x')); ${tests({ ...passing, ...failing })}`;
    const options = { video: 'off', elements: { timeout: 1500 } };
    expectBlamed(await runInBrowser(source, { jest, link, options, args: ['-i', '--ci'] }), failing, passing);
  });
});
