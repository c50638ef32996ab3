const { readFileSync } = require('node:fs');
const { runInBrowser } = require('../../support/project');
const { attachment } = require('../../support/results');
const { serve } = require('../../support/tools');
const { useViewer } = require('../../support/viewer');

const open = useViewer();
const site = serve({ '/': '<body style="background:red">', '/late': 'late' });
let path;
let replay;

beforeAll(async () => {
  const { project, result } = await runInBrowser(
    `const { test, describe } = require('jest-limelight');
    const wait = (ms) => new Promise((done) => setTimeout(done, ms));
    describe('cart', { feature: 'Cart' }, () => {
      test('replay', { issue: 'https://t.example/1' }, async ({ page }) => {
        await allure.step('First', async () => { await page.goto('/'); await page.evaluate('console.log("early")'); await wait(1000); });
        await allure.step('Second', async () => { await page.evaluate('console.log("later"); void fetch("/late")'); await wait(1000); });
        attach('\\u001b[31mred words\\u001b[0m', 'Log');
        expect({ total: 1 }).toEqual({ total: 2 });
      });
      test.for([1, 2, 3])('down %s', (n) => { throw new Error('connection ' + n + ' refused'); });
    });
    for (const size of [9, 10, 100]) test('size ' + size, { tags: ['smoke'] }, ({ extras }) => extras.column('Size', size));
    test('flaky', { retries: 1 }, ({ testInfo }) => expect(testInfo.attempt).toBe(2));
    test('skipped', { skip: 'not today' }, () => {});
    test('xfailed', { xfail: 'known' }, () => expect(1).toBe(2));
    test('xpassed', { xfail: 'known' }, () => {});`,
    {
      files: { 'brand.css': 'h1 { font-size: 19px }' },
      options: `{ baseURL: '${site.url}', environmentInfo: { apiToken: 'hidden', Stage: 'qa' }, report: { title: 'Shop', summary: { before: 'Nightly', after: 'Ask the team' }, css: 'brand.css',
        details: (test) => test.name === 'skipped' && 'Added by the hook' } }`,
    },
  );
  path = project.path('limelight-report/index.html');
  replay = result('replay');
});

const rows = (page) => page.texts('.test .name');
const shows = (page, selector, count) =>
  page.waitForFunction((css, n) => document.querySelectorAll(css).length === n, {}, selector, count);

test('the first screen says whether it passed and what broke, without a request or an error', async () => {
  const page = await open(path);
  expect(await page.texts('h1, .verdict h2, .overview > .prose')).toEqual([
    'Shop',
    'Nightly',
    '4 of 11 tests failed',
    'Ask the team',
  ]);
  expect(await page.texts('.causes .amount')).toEqual(['3×', '1×']);
  expect(await page.texts('.filter')).toEqual([
    '1 Failed',
    '3 Error',
    '4 Passed',
    '1 Skipped',
    '1 XFailed',
    '1 XPassed',
    '1 Rerun',
  ]);
  expect(await page.texts('th')).toEqual(['Result', 'Test', 'Duration', 'Links', 'Size']);
  expect(await page.texts('.environment .pairs div')).toEqual(expect.arrayContaining(['apiToken******', 'Stageqa']));
  expect(await page.$eval('h1', (heading) => getComputedStyle(heading).fontSize)).toBe('19px');
  expect(await page.texts('.test:has([aria-expanded=false].opener) .result')).toEqual(Array(4).fill('Passed'));
  expect(await page.texts('.test.skipped .described p')).toEqual(['Added by the hook']);
  expect(page.trouble).toEqual([]);
});

test('filters, sorting and collapsing are in the address, both ways', async () => {
  const page = await open(path, { suffix: '?visible=passed&sort=-size&collapsed=all' });
  expect(await rows(page)).toEqual(['size 100', 'size 10', 'size 9', 'flaky']);
  await page.press('Size');
  await page.click('[name=skipped]');
  await page.press('Expand all');
  await shows(page, '.details', 5);
  expect((await rows(page)).slice(0, 3)).toEqual(['size 9', 'size 10', 'size 100']);
  expect(new URL(page.url()).search).toBe('?visible=passed,skipped&sort=size&collapsed=none');
  expect(await rows(await open(path, { suffix: '?visible=rerun' }))).toEqual(['flaky']);
});

test.each([
  ['@smoke !"size 10"', ['size 9']],
  ['is:flaky', ['flaky']],
  ['refused 2', ['down 2']],
])('the search %j finds its tests', async (query, expected) => {
  const page = await open(path);
  await page.keyboard.press('/');
  await page.keyboard.type(query);
  await shows(page, '.test', expected.length);
  expect(await rows(page)).toEqual(expected);
});

test.each([
  ['error', ['connection 1 refused', expect.stringContaining('toEqual'), 'No error']],
  ['feature', ['Cart', 'No epic, feature or story']],
  ['suite', ['cart', 'No suite']],
  ['category', ['Other errors', 'Assertion', 'No category']],
  ['file', ['a.test.js']],
])('tests are grouped by %s', async (group, expected) => {
  expect(await (await open(path, { suffix: `?group=${group}` })).texts('.group .name')).toEqual(expected);
});

test('a test opens to its diff, source, logs and attempts, and has a link and a command', async () => {
  const page = await open(path, { suffix: '?q=replay' });
  await page.press('Link to this test', 'a');
  await shows(page, '.overview', 0);
  await page.waitForSelector('.ansi-red');
  expect(await page.texts('.message .expected, .message .actual')).toEqual(
    expect.arrayContaining(['-   "total": 2,', '+   "total": 1,']),
  );
  expect(await page.texts('.source .here, .ansi-red, .command code')).toEqual([
    'expect({ total: 1 }).toEqual({ total: 2 });',
    'red words',
    'npx jest "a.test.js" -t "^cart replay$"',
  ]);
  await page.click('.pictures button');
  await page.waitForFunction(() => document.querySelector('dialog[open] img')?.naturalWidth === 1280);
  const flaky = await open(path, { suffix: '?q=flaky&collapsed=none' });
  await flaky.press('Attempt 1');
  await shows(flaky, '.message', 1);
});

test('the video, the steps and the logs follow each other', async () => {
  const page = await open(path, { suffix: '?q=replay' });
  await page.waitForFunction(() => document.querySelector('video')?.readyState >= 1);
  await page.press('Video');
  await page.press('Second', '.label span');
  await page.waitForFunction(() => document.querySelector('.step[aria-current]')?.textContent.includes('Second'));
  // A video begins with its first frame, which a busy machine sends late.
  const positions = replay.steps.map(({ start }) => Math.max(0, start - attachment(replay, 'Video').limelight.start));
  const position = () => page.$eval('video', (video) => video.currentTime * 1000);
  expect(positions[1]).toBeGreaterThan(positions[0] + 10);
  expect(await position()).toBeCloseTo(positions[1], -1);
  await page.press('First', '.label span');
  await page.waitForFunction(() => document.querySelector('.step[aria-current]')?.textContent.includes('First'));
  await page.waitForSelector('.logs .later');
  expect(await position()).toBeCloseTo(positions[0], -1);
  await page.$eval('video', (video) => video.play());
  await page.waitForFunction(() => document.querySelector('video').ended && !document.querySelector('.logs .later'));
  expect(await page.texts('.step[aria-current] .title, .logs li[aria-current] > :last-child')).toEqual([
    'Second',
    'later',
  ]);
  await page.press('Network');
  await page.waitForFunction(() => /200 GET .*\/late/.test(document.querySelector('.logs ol').textContent));
});

test('the timeline and the slowest tests lead to tests, and rows open by keyboard', async () => {
  expect((await (await open(path, { suffix: '?tab=slowest' })).texts('.slowest a'))[0]).toBe(
    'a.test.js › cart › replay',
  );
  const timeline = await open(path, { suffix: '?tab=timeline' });
  await timeline.click('.lane a[title*=replay]');
  await shows(timeline, '.test', 1);
  const page = await open(path, { suffix: '?collapsed=all' });
  for (const key of ['j', 'j', 'Enter']) await page.keyboard.press(key);
  await shows(page, '.details', 1);
  expect(await page.texts('.test:has(.details) .name')).toEqual(['down 2']);
});

test.each([
  ['light', 1280, '?collapsed=none'],
  ['dark', 1280, '?collapsed=none'],
  ['light', 375, '?collapsed=none'],
  ['dark', 1280, '?tab=timeline'],
  ['light', 1280, '?group=error'],
])('axe finds nothing serious in %s at %i px %s, and nothing overflows', async (scheme, width, suffix) => {
  const prepare = (page) =>
    Promise.all([
      page.emulateMediaFeatures([{ name: 'prefers-color-scheme', value: scheme }]),
      page.setViewport({ width, height: 4000 }),
    ]);
  const page = await open(path, { suffix, prepare });
  if (suffix.includes('none')) await page.waitForSelector('video');
  await page.evaluate(readFileSync(require.resolve('axe-core'), 'utf8'));
  const { violations } = await page.evaluate('axe.run()');
  expect(
    violations
      .filter(({ impact }) => /serious|critical/.test(impact))
      .map(({ id, nodes }) => [id, nodes[0].html, nodes[0].failureSummary]),
  ).toEqual([]);
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(width);
});

test('with scripts blocked, the totals and failures can still be read', async () => {
  const page = await open(path, { prepare: (blank) => blank.setJavaScriptEnabled(false) });
  expect(await page.evaluate('document.body.innerText')).toMatch(
    /4 of 11 tests failed[^]*1 failed, 3 errors, 4 passed[^]*cart › down 1\s+connection 1 refused/,
  );
});
