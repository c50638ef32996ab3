const fs = require('node:fs');
const { Project, root, runInBrowser } = require('../../support/project');
const { testWith } = require('../../support/tools');
const { resultFiles, useViewer } = require('../../support/viewer');

const open = useViewer();

async function violationsIn(page) {
  await page.evaluate(fs.readFileSync(`${root}/e2e/node_modules/axe-core/axe.min.js`, 'utf8'));
  return page.evaluate(
    'axe.run().then(({ violations }) => violations.map(({ id, nodes }) => id + " " + nodes[0].html))',
  );
}

test('a description is Markdown, with no HTML and nothing fetched', async () => {
  const description =
    '# Goal\n\n- **bold** and `code`\n- [docs](https://d.example/a) [bad](javascript:alert(1))\n\n![chart](https://d.example/c.png) <img src=x onerror=alert(1)><b>raw</b>';
  const project = new Project(
    resultFiles([
      { name: 't', status: 'failed', description },
      { name: 'docstring', status: 'failed', description: 'Signs in.\n\n    - with a *list*\n    ' },
    ]),
  );
  await project.cli(['report']);
  const page = await open(project.path('limelight-report/index.html'));
  await page.waitForSelector('.markup');
  expect(await page.texts('.markup :is(b, strong, code, a, img, em)')).toEqual([
    'Goal',
    'bold',
    'code',
    'docs',
    'chart',
    'list',
  ]);
  expect([(await page.texts('.markup'))[0], page.trouble, await violationsIn(page)]).toEqual([
    expect.stringContaining('<b>raw</b>'),
    [],
    [],
  ]);
});

test.each([1280, 390])('at %d pixels, what broke is not cut off', async (width) => {
  const message = `Verify that ${'the long name of an element '.repeat(12)}\n\nLast seen: "the value that matters"`;
  const project = new Project(resultFiles([{ name: 't', status: 'failed', statusDetails: { message } }]));
  await project.cli(['report']);
  const page = await open(project.path('limelight-report/index.html'), {
    suffix: '?collapsed=all',
    prepare: (one) => one.setViewport({ width, height: 800 }),
  });
  const shown = await page.$$eval('.cause', (all) =>
    all.map(
      (one) => one.scrollWidth <= one.clientWidth && one.scrollHeight <= one.clientHeight && one.textContent.slice(-13),
    ),
  );
  expect(shown).toEqual(['that matters"', 'that matters"']);
});

test('history gives each test a strip, and lists the flaky and the slower', async () => {
  const project = new Project({});
  const runs = { shaky: 'pfpf', broke: 'ppff', slow: 'pppp', retried: 'prpp' };
  for (const run of [0, 1, 2, 3]) {
    const results = Object.entries(runs).flatMap(([name, letters]) => {
      const start = 1e12 + run * 1e6;
      const one = {
        name,
        start,
        stop: start + (name === 'slow' && run === 3 ? 900 : 200),
        status: letters[run] === 'f' ? 'failed' : 'passed',
      };
      return letters[run] === 'r' ? [{ ...one, start: start - 1, status: 'failed' }, one] : one;
    });
    await project.write(resultFiles(results, `run-${run}`)).cli(['report', `run-${run}`, '--history', 'history.json']);
  }
  const page = await open(project.path('limelight-report/index.html'), { suffix: '?q=retried' });
  expect(await page.$eval('.row .past', (strip) => strip.ariaLabel)).toBe(
    'Last runs: Passed, Passed on a retry, Passed, Passed',
  );
  const trends = await open(project.path('limelight-report/index.html'));
  await trends.press('Flaky and slower');
  await trends.waitForSelector('.ranking');
  expect(await trends.texts('.ranking li > :not(.past)')).toEqual([
    'a.spec.js › shaky',
    'changed 3 times in 4 runs',
    'a.spec.js › retried',
    'passed on a retry 1 time in 4 runs',
    'a.spec.js › slow',
    '900 ms, usually 200 ms',
  ]);
  expect(await violationsIn(trends)).toEqual([]);
});

testWith('firefox-esr', 'firefox')(
  'in Firefox, the report plays its video and shows its trace, and the screenshot once',
  async () => {
    const { project } = await runInBrowser(
      `test('t', async () => { await page.setContent('<h1>Shop</h1>'); await page.click('h1'); throw new Error('no'); });`,
    );
    const reader = await runInBrowser(
      `const { $, $$, by } = require('jest-limelight');
    test('reads', async () => {
      await page.goto(${JSON.stringify(`file://${project.path('limelight-report/index.html')}`)});
      await expect($('.verdict h2')).toHaveText('1 of 1 test failed');
      await page.waitForFunction('document.querySelector("video[poster]")?.duration > 0');
      await expect($$('.details img')).toHaveCount(0);
      await $(by.role('button', { name: 'Trace' })).click();
      await page.waitForFunction('document.querySelector(".stage iframe")?.contentDocument.querySelector("h1")');
    });`,
      { options: { video: 'off', trace: 'off', report: false, browser: { launch: { browser: 'firefox' } } } },
    );
    expect([reader.result('reads').message, reader.code]).toEqual([undefined, 0]);
  },
);
