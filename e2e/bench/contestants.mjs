// Each contestant is a small project, a command, and a check that it really did the work.
const range = (count) => Array.from({ length: count }, (_, index) => index);
const filesOf = (count, source) =>
  Object.fromEntries(range(count).map((index) => [`f${index}.test.js`, source(index)]));

/** A memory limit stops Jest from running quick files in band, so that every run has two workers. */
const jestConfig = (config) => ({
  'jest.config.js': `module.exports = ${JSON.stringify({ maxWorkers: 2, workerIdleMemoryLimit: '4GB', testTimeout: 60_000, ...config })};`,
});
const JEST = ['jest/bin/jest.js'];

const NO_BROWSER = { preset: 'jest-limelight', testEnvironmentOptions: { browser: false } };
const BARE_STEP = 'const step = (name, body) => body();';
const FACADE = "const { step } = require('allure-js-commons');";

const plainSuite = (files, head) =>
  filesOf(
    files,
    (file) => `${head}
    for (let n = 0; n < 100; n++) test('test ${file} ' + n, async () => {
      for (let s = 0; s < 5; s++) await step('step ' + s, async () => { expect(n + s).toBeGreaterThanOrEqual(0); });
    });`,
  );

export function plainContestants(files = 20) {
  const tests = files * 100;
  const entry = (head, config, expected) => ({
    command: JEST,
    leastSteps: 5,
    files: { ...plainSuite(files, head), ...jestConfig(config) },
    expected: { passed: tests, ...expected },
  });
  return {
    'bare Jest': entry(BARE_STEP, {}, {}),
    'jest-limelight': entry('const { step } = allure;', NO_BROWSER, { results: tests, report: true }),
    'allure-jest': entry(FACADE, { testEnvironment: 'allure-jest/node' }, { results: tests }),
    'jest-allure2-reporter': entry(
      'const step = (name, body) => allure.step(name, body);',
      { testEnvironment: 'jest-allure2-reporter/environment-node', reporters: ['default', 'jest-allure2-reporter'] },
      { results: tests },
    ),
  };
}

/** How a suite from allure-jest looks: no transform, a hook, and the library's own `step`. */
export function facadeContestants() {
  const entry = (head, config, expected) => ({
    command: JEST,
    leastSteps: 5,
    files: {
      ...plainSuite(20, `${head} let seen; beforeEach(() => { seen = []; });`),
      ...jestConfig({ transform: {}, ...config }),
    },
    expected: { passed: 2000, ...expected },
  });
  return {
    'bare Jest': entry(BARE_STEP, {}, {}),
    'jest-limelight': entry(FACADE, NO_BROWSER, { results: 2000, report: true }),
    'allure-jest': entry(FACADE, { testEnvironment: 'allure-jest/node' }, { results: 2000 }),
  };
}

const VIEWPORT = { width: 1280, height: 720 };

export function browserContestants({ url, executablePath, video, files = 6 }) {
  // One test in twelve fails.
  const [tests, failed] = [files * 4, files / 3];
  const left = (file) => `n === 0 && ${file % 3 === 0} ? '3' : '2'`;
  const puppeteerSuite = (head) =>
    filesOf(
      files,
      (file) => `${head}
      for (let n = 0; n < 4; n++) test('test ${file} ' + n, async () => {
        await page.goto('${url}');
        for (const title of ['Milk', 'Bread', 'Tea']) {
          await page.type('#new-todo', title);
          await page.keyboard.press('Enter');
        }
        await page.click('#todo-list li .toggle');
        expect(await page.$eval('#todo-count strong', (count) => count.textContent)).toBe(${left(file)});
        globalThis.passed = true;
      });`,
    );
  const playwrightSuite = filesOf(
    files,
    (file) => `const { test, expect } = require('@playwright/test');
    for (let n = 0; n < 4; n++) test('test ${file} ' + n, async ({ page }) => {
      await page.goto('${url}');
      for (const title of ['Milk', 'Bread', 'Tea']) {
        await page.locator('#new-todo').pressSequentially(title);
        await page.keyboard.press('Enter');
      }
      await page.locator('#todo-list li .toggle').first().click();
      expect(await page.locator('#todo-count strong').textContent()).toBe(${left(file)});
    });`,
  );

  const launch = {
    executablePath,
    headless: 'shell',
    defaultViewport: VIEWPORT,
    args: process.getuid?.() === 0 ? ['--no-sandbox'] : [],
  };
  const puppeteerConfig = { 'jest-puppeteer.config.js': `module.exports = ${JSON.stringify({ launch })};` };
  const freshContext = (start = '', stop = '') => `let page, own, recorder, file;
    beforeEach(async () => { own = await browser.createBrowserContext(); page = await own.newPage(); ${start} });
    afterEach(async () => { ${stop} await own.close(); });`;
  const recording = freshContext(
    `globalThis.passed = false; file = require('path').join(__dirname, Math.random() + '.mp4');
      recorder = new (require('puppeteer-screen-recorder').PuppeteerScreenRecorder)(page, { ffmpeg_Path: process.env.FFMPEG_PATH }); await recorder.start(file);`,
    `await recorder.stop(); if (!passed) await require('allure-js-commons').attachmentPath('Video', file, 'video/mp4'); require('fs').rmSync(file);`,
  );
  const playwrightConfig = {
    workers: 2,
    reporter: [['line'], ['allure-playwright']],
    use: {
      viewport: VIEWPORT,
      launchOptions: { executablePath },
      screenshot: 'only-on-failure',
      video: video ? 'retain-on-failure' : 'off',
    },
  };
  const totals = { passed: tests - failed, failed };
  const reported = { ...totals, results: tests, videos: video ? failed : 0 };
  const ours = (options, videos) => ({
    command: JEST,
    files: {
      ...puppeteerSuite(''),
      ...jestConfig({
        preset: 'jest-limelight',
        testEnvironmentOptions: { browser: { launch: { executablePath } }, ...options },
      }),
    },
    expected: { ...reported, videos, report: true, traces: failed },
  });
  const contestants = {
    'jest-limelight': video ? ours({}, failed) : ours({ video: 'off' }, 0),
    'Playwright Test': {
      command: ['@playwright/test/cli.js', 'test'],
      files: { ...playwrightSuite, 'playwright.config.js': `module.exports = ${JSON.stringify(playwrightConfig)};` },
      expected: reported,
    },
  };
  if (!video) {
    const bare = { ...puppeteerSuite(freshContext()), ...puppeteerConfig, ...jestConfig({ preset: 'jest-puppeteer' }) };
    const tracing = { ...playwrightConfig, use: { ...playwrightConfig.use, trace: 'retain-on-failure' } };
    const files = { ...playwrightSuite, 'playwright.config.js': `module.exports = ${JSON.stringify(tracing)};` };
    return {
      'jest-puppeteer, no report': { command: JEST, files: bare, expected: totals },
      'jest-limelight, drawn video': ours({ video: { engine: 'trace' } }, failed),
      ...contestants,
      'Playwright Test with its trace': { ...contestants['Playwright Test'], files },
    };
  }
  const glued = {
    ...puppeteerSuite(recording),
    ...puppeteerConfig,
    ...jestConfig({ preset: 'jest-puppeteer', testEnvironment: './environment.js' }),
    'environment.js':
      "module.exports = require('allure-jest/factory').createJestEnvironment(require('jest-environment-puppeteer').TestEnvironment);",
  };
  return {
    ...contestants,
    'jest-puppeteer + allure-jest + recorder': { command: JEST, files: glued, expected: reported },
  };
}
