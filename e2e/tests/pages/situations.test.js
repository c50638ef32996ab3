const fs = require('node:fs');
const { join } = require('node:path');
const { Project, runInBrowser } = require('../../support/project');
const { outline } = require('../../support/results');
const { testWith } = require('../../support/tools');

const source = (name) => fs.readFileSync(join(__dirname, 'situations', `${name}.js`), 'utf8');
const QUIET = { video: 'off', screenshot: 'off', pageSource: 'off', report: false };

async function expectAllRight(name, browser) {
  // One of those counts round trips, to which a snapshot adds.
  const trace = name === 'finding' ? 'off' : 'on-failure';
  const project = new Project(
    { 'kit.js': source('kit'), 'a.test.js': source(name) },
    { options: { ...QUIET, trace, browser: { launch: { browser } } }, config: { testTimeout: 60_000 } },
  );
  const { results, code } = await project.run(['--ci=false'], {
    BROWSER: browser,
    LIMELIGHT_HEADED: process.env.LIMELIGHT_HEADED,
  });
  const wrong = results.filter(({ status }) => !['passed', 'skipped'].includes(status));
  expect([wrong.map(({ name, message }) => `${name}: ${message}`), code]).toEqual([[], 0]);
}

describe.each(['pointer', 'input', 'finding'])('%s', (name) => {
  test('in Chrome', () => expectAllRight(name, 'chrome'), 300_000);
  testWith('firefox-esr', 'firefox')('in Firefox', () => expectAllRight(name, 'firefox'), 400_000);
});

testWith('chromium', 'google-chrome')('a page that is not in front hears of the focus before the input', async () => {
  const ran = await runInBrowser(
    `const { $ } = require('jest-limelight');
    const { url, frame } = require('./kit');
    async function behind(html) {
      await page.goto(url(html));
      await (await page.browserContext().newPage()).bringToFront();
      await page.waitForFunction('!document.hasFocus()', { polling: 20 });
    }
    const REPLACED = '<input onfocus="this.onfocus = null; this.outerHTML = \\'<input>\\'">';
    test.each(['fill', 'type'])('%s', async (action) => {
      await behind(REPLACED);
      await $('input')[action]('Ann');
      expect(await $('input').value()).toBe('Ann');
    });
    test('in a frame of another site', async () => {
      await behind('<iframe src="' + url(REPLACED, { host: 'localhost' }) + '"></iframe><input>');
      await $('input').fill('First');
      await frame().$('input').fill('Ann');
      expect(await frame().$('input').value()).toBe('Ann');
    });
    test.each(['focus', 'select'])('%s', async (action) => {
      await behind('<select onfocus="this.title = 1"><option>a<option>b</select>');
      await (action === 'focus' ? $('select').focus() : $('select').select('b'));
      expect(await $('select').attribute('title')).toBe('1');
    });`,
    {
      files: { 'kit.js': source('kit') },
      options: { ...QUIET, browser: { launch: { headless: true } } },
      env: { PUPPETEER_EXECUTABLE_PATH: '' },
    },
  );
  expect(ran.results.map(({ name, status, message }) => (message ? `${name}: ${message}` : status))).toEqual(
    Array(5).fill('passed'),
  );
});

test('a step is named from its by, unless it has a name', async () => {
  const ran = await runInBrowser(
    `const { $, PageObject, by } = require('jest-limelight');
    class SignIn extends PageObject { user = this.$.field(by.label('Email')); }
    test('names', async () => {
      await page.setContent('<dialog open><h1>Hi</h1><label>Email<input></label><button>Save</button></dialog>');
      await $(by.role('button', { name: 'Save' })).click(); await $(by.label(/mail/)).fill('a'); await new SignIn().user.clear();
      await $(by.role('dialog')).$(by.role('heading', { name: 'Hi' })).hover(); await $(by.text('Hi'), 'Greeting').hover();
    });`,
    { options: QUIET },
  );
  expect(outline(ran.result('names')).slice(1)).toEqual([
    'Click the "Save" button',
    'Fill the /mail/ field with "a"',
    'Clear the "User" field on the "Sign in" page',
    'Hover over the "Hi" heading in the dialog',
    'Hover over the "Greeting" text',
  ]);
});
