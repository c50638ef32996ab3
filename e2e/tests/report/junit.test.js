// The files in ./junit are what Surefire 3.2, pytest 9 and Playwright 1.66 wrote, less the machine's paths and properties.
const fs = require('node:fs');
const { join } = require('node:path');
const { PNG } = require('pngjs');
const { Project, runPlain } = require('../../support/project');
const { dataOf, resultFiles, useViewer } = require('../../support/viewer');

const open = useViewer();
const sample = (name) => fs.readFileSync(join(__dirname, 'junit', name));
const PICTURE = PNG.sync.write(new PNG({ width: 4, height: 4 }));

async function reportOf(project, ...args) {
  const ran = await project.cli(['report', ...args, '--check']);
  const data = dataOf(project.read('limelight-report/index.html'));
  const rows = data.tests.map(
    ({ name, result, earlier = [] }) => `${name}: ${[...earlier.map((one) => one.result), result]}`,
  );
  return { ...ran, data, rows: rows.sort(), named: (wanted) => data.tests.find(({ name }) => name === wanted) };
}

test("Surefire's, in a folder", async () => {
  const files = {
    'TEST-shop.CartTest.xml': sample('TEST-shop.CartTest.xml'),
    'testng-results.xml': '<testng-results/>',
    'pom.xml': '<project/>',
  };
  const { rows, named, data } = await reportOf(new Project(files), '.');
  expect(rows).toEqual([
    'breaks: error,error',
    'fails: failed,failed',
    'flaky: failed,passed',
    'passes: passed',
    'skipped: skipped',
  ]);
  expect([named('fails').error.message, data.media[named('fails').media[0]].text]).toEqual([
    expect.stringContaining('expected: <1> but was: <2>'),
    'hello',
  ]);
  expect([data.places[0].file, named('flaky').marks, data.notices]).toEqual(['shop.CartTest', ['flaky'], []]);
});

test("pytest's, as a file", async () => {
  const { rows, named } = await reportOf(new Project({ 'out.xml': sample('pytest.xml') }), 'out.xml');
  expect(rows).toEqual([
    'test_expected: xfailed',
    'test_fails: failed',
    'test_fails_twice: failed',
    'test_flaky: failed',
    'test_passes: passed',
    'test_skipped: skipped',
  ]);
  expect([named('test_fails_twice').error.trace, named('test_passes').parameters]).toEqual([
    expect.stringContaining('cannot drop'),
    [['owner', 'web']],
  ]);
});

test("Playwright's, with its projects apart and its screenshots", async () => {
  const files = {
    'web/results.xml': sample('playwright.xml'),
    'web/test-results/shop-cart-fails-on-desktop-desktop/test-failed-1.png': PICTURE,
  };
  const { rows, data, named } = await reportOf(new Project(files), 'web');
  expect(rows).toEqual([
    'cart › fails on desktop: failed,failed',
    'cart › fails on desktop: passed',
    'cart › flaky: failed,passed',
    'cart › flaky: failed,passed',
  ]);
  expect(data.places.map(({ suites }) => suites)).toEqual([['desktop'], ['phone']]);
  const failed = named('cart › fails on desktop');
  expect(failed.error.message).toMatch(/equality\n\nExpected: "phone"\nReceived: "desktop"$/);
  expect(data.media[failed.media[0]]).toMatchObject({ kind: 'image', base64: PICTURE.toString('base64') });
});

test("jest-junit's, where a pass hides no failure of the same name", async () => {
  const ran = await runPlain(
    `test('twin', () => expect(1).toBe(2)); test('twin', () => {}); test.skip('later', () => {});`,
    {
      config: { reporters: ['jest-junit'] },
      link: ['jest-junit'],
    },
  );
  const { rows, named } = await reportOf(ran.project, 'junit.xml');
  expect([rows, named('twin').error.message]).toEqual([
    ['later: skipped', 'twin: failed', 'twin: passed'],
    expect.stringContaining('Expected: 2'),
  ]);
});

test.each([
  [
    'a-testsuite.xml',
    '<ns2:test-suite xmlns:ns2="urn:model"/>',
    /A part is missing: .*a-testsuite.xml is in the format of Allure 1/,
  ],
  ['run.trx', '<?xml version="1.0"?>\n<TestRun/>', /format of Visual Studio/],
  ['TEST-cut.xml', '<testsuite>\n<testcase name="a"', /TEST-cut.xml, line 2: it is not valid XML/],
  ['junit.xml', '', /junit.xml: it is empty/],
  [
    'junit.xml',
    '<testsuites errors="1"><testsuite name="a" tests="0" errors="1"/></testsuites>',
    /a counts failures, but lists none/,
  ],
])('%s beside passing results is named, and is not green', async (name, content, message) => {
  const project = new Project({ ...resultFiles([{ name: 'fine' }]), [`allure-results/${name}`]: content });
  const { code, stdout } = await reportOf(project);
  expect([code, stdout]).toEqual([3, expect.stringMatching(message)]);
});

test('XML that a test attached holds no results, and its output names no file but a picture', async () => {
  const attached = {
    'allure-results/body.xml': '<testsuite><testcase name="no"/></testsuite>',
    '.env': 'KEY=hidden-value',
  };
  const printed =
    '<testsuite><testcase name="prints"><system-out>\x1b[31m[[ATTACHMENT|../.env]]\0</system-out></testcase></testsuite>';
  const project = new Project({
    ...resultFiles([{ name: 'fine', attachments: [{ name: 'Body', source: 'body.xml' }] }]),
    ...attached,
    'allure-results/TEST-a.xml': printed,
  });
  expect((await reportOf(project)).rows).toEqual(['fine: passed', 'prints: passed']);
  expect(project.read('limelight-report/index.html')).not.toContain('hidden-value');
});

describe('what we write', () => {
  let ran;
  beforeAll(async () => {
    ran = await runPlain(
      `const { test, describe, attach } = require('jest-limelight');
      let tries = 0;
      describe('cart', () => {
        test('fails, 100%', { retries: 1 }, async () => {
          await attach(Buffer.from('${PICTURE.toString('base64')}', 'base64'), { name: 'Shot', type: 'image/png' });
          expect('<a> & ]]> \\0 \\ud800 \\uffff').toBe('\\n::warning::b');
        });
        test('flaky', { retries: 1 }, () => { if (tries++ === 0) throw new Error('once'); });
        test('twin \\x07', () => {}); test('twin \\x07', () => {});
        test('known', { xfail: 'not yet' }, () => expect(1).toBe(2));
      });`,
      {
        options: `{ report: { junit: 'out/junit.xml', filter: (test) => test.result === 'passed' } }`,
        env: { GITHUB_ACTIONS: 'true' },
      },
    );
  });

  test('is XML to a browser, with retries and screenshots, whatever the filter', async () => {
    const page = await open(ran.project.path('limelight-report/index.html'));
    const cases = await page.evaluate((xml) => {
      const parsed = new DOMParser().parseFromString(xml, 'application/xml');
      return [...parsed.querySelectorAll('parsererror, testcase')].map((one) =>
        [one.getAttribute('name'), ...[...one.children].map(({ tagName }) => tagName)].join(' | '),
      );
    }, ran.project.read('out/junit.xml'));
    expect(cases).toEqual([
      'cart › fails, 100% | failure | rerunFailure | system-out',
      'cart › flaky | flakyError',
      'cart › twin \\u0007',
      'cart › twin \\u0007 (2)',
      'cart › known | skipped',
    ]);
    expect(ran.project.has(/\[\[ATTACHMENT\|(.*)\]\]/.exec(ran.project.read('out/junit.xml'))[1])).toBe(true);
  });

  test('reads back with the same totals, and names a missing part', async () => {
    const totals = async (...args) =>
      (await ran.project.cli(['report', ...args, '-o', 'other.html'])).stdout.split('\n')[0];
    expect(await totals('out/junit.xml')).toBe(await totals());
    const { stdout } = await ran.project.cli(['report', 'allure-results', 'lost', '--check', '-f', 'junit', '-o', '-']);
    expect(stdout).toMatch(/<testsuites [^>]*errors="1"[^]*<error message="A part is missing/);
  });

  test('annotates the failing line on GitHub Actions, once', async () => {
    expect(ran.output.match(/^::.*/gm)).toEqual([
      expect.stringMatching(/^::error file=a\.test\.js,line=6,title=cart › fails%2C 100%25::expect.*%0A/),
    ]);
    expect((await ran.project.cli(['report'], { GITHUB_ACTIONS: 'true' })).output).not.toContain('::error');
  });
});
