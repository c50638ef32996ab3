const fs = require('node:fs');
const { Project, runInBrowser, tempFolder } = require('../../support/project');
const { serve, testWith } = require('../../support/tools');

const site = serve({
  '/': ({ headers }, response) =>
    response.writeHead(200, { 'content-type': 'text/html' }).end(headers.cookie ?? 'none'),
  '/sign-in': (_, response) => response.writeHead(200, { 'set-cookie': 'user=ann; Max-Age=999' }).end('in'),
  '/file': (_, response) => response.writeHead(200, { 'content-disposition': 'attachment; filename=a.txt' }).end('a'),
});
const inFullChrome = testWith('chromium', 'google-chrome');
const OPENS = `test('opens', () => page.setContent('<p>a</p>'));`;
const BODY = `const body = async (tab = page) => (await tab.goto('/'), tab.evaluate('document.body.textContent'));`;
const optionsWith = (launch, more) => ({ baseURL: site.url, video: 'off', browser: { launch }, ...more });
const warnings = ({ output }) => output.match(/jest-limelight: .*/g) ?? [];
const expectGreen = (run) => expect(run.code === 0 ? 'green' : run.output).toBe('green');

function program(project, name, content) {
  project.write({ [name]: content });
  fs.chmodSync(project.path(name), 0o755);
  return project.path(name);
}
const saying = (words) => `#!/bin/sh\necho '${words}' >&2\nexit 1`;

test.each([
  [saying('FATAL:zygote_host_impl_linux.cc(128)] No usable sandbox!'), /No usable sandbox![^]*"--no-sandbox"/],
  [
    saying('chrome: error while loading shared libraries: libnss3.so: cannot open'),
    /The library libnss3.so is missing/,
  ],
  [saying('ERROR:ozone_platform_x11.cc Missing X server or $DISPLAY'), /needs a display/],
  // Twice with no word, as when its exit is heard first.
  [
    '#!/bin/sh\necho >> "$0.runs"\n[ $(wc -l < "$0.runs") -gt 2 ] && echo "No usable sandbox!" >&2\nexit 1',
    /"--no-sandbox"/,
  ],
  [Buffer.from('\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x02\0\xb7\0(\n', 'latin1'), /built for another processor/],
])('a browser that will not start says why, and how to mend that (%#)', async (content, expected) => {
  const project = new Project({ 'a.test.js': OPENS }, { link: ['jest'] });
  const env = { PUPPETEER_EXECUTABLE_PATH: program(project, 'chrome', content) };
  expect((await project.run([], env)).result('opens').message).toMatch(expected);
  expect(await project.cli(['doctor'], env)).toMatchObject({ code: 1, output: expect.stringMatching(expected) });
});

test('where we chose the browser, the next is tried, and one warning says so', async () => {
  const project = new Project({ 'a.test.js': OPENS, 'b.test.js': OPENS });
  program(project, 'cache/chrome-headless-shell/linux-1/shell/chrome-headless-shell', saying('No usable sandbox!'));
  const run = await project.run([], { PUPPETEER_CACHE_DIR: project.path('cache'), PUPPETEER_EXECUTABLE_PATH: '' });
  expectGreen(run);
  expect(run.output.match(/No usable sandbox![^]*?Using .* instead/g)).toHaveLength(1);
});

test('calls on the browser as a whole reach page, and end with their owner', async () => {
  const downloadPath = tempFolder();
  const run = await runInBrowser(
    `${BODY}
    const cookie = (name) => ({ name, value: '1', domain: '127.0.0.1' });
    test('before the page', async () => { await browser.setCookie(cookie('a')); expect([await body(), await body(await browser.newPage())]).toEqual(['a=1', 'a=1']); });
    test('after it', async () => {
      await page.goto('/sign-in'); await browser.setCookie(cookie('b'));
      expect((await browser.cookies()).map(({ name }) => name).sort()).toEqual(['b', 'user']);
      await browser.deleteCookie(...(await browser.cookies())); expect(await body()).toBe('none');
    });
    describe('in a block', () => {
      beforeAll(() => browser.setCookie(cookie('c')));
      test.each([1, 2])('each test has it, and a page of its own %i', async () => { expect(await body()).toBe('c=1'); await page.goto('/sign-in'); });
    });
    test('gone', async () => expect([await body(), await body(await browser.newPage())]).toEqual(['none', 'none']));
    test('permissions', async () => {
      await browser.defaultBrowserContext().overridePermissions('${site.url}', ['geolocation']); await page.goto('/');
      expect(await page.evaluate('navigator.permissions.query({ name: "geolocation" }).then(({ state }) => state)')).toBe('granted');
    });
    test('downloads', async () => {
      await page.goto('/file').catch(() => {});
      while (!require('fs').existsSync(${JSON.stringify(`${downloadPath}/a.txt`)})) await new Promise((done) => setTimeout(done, 50));
    });
    test('another tool attaches', async () => expect((await fetch('http://' + new URL(browser.wsEndpoint()).host + '/json/version')).status).toBe(200));`,
    { options: optionsWith({ downloadBehavior: { policy: 'allow', downloadPath } }) },
  );
  expectGreen(run);
});

test('a profile is kept from run to run', async () => {
  const project = new Project(
    {
      'a.test.js': `${BODY} test('first', () => page.goto('/sign-in')); test('second', async () => expect(await body()).toBe('user=ann'));`,
    },
    { options: optionsWith({ userDataDir: tempFolder() }) },
  );
  for (const name of ['first', 'second']) expectGreen(await project.run(['-t', name]));
});

inFullChrome('headless: true and extensions get the full Chrome, where concurrent tabs are all shown', async () => {
  const run = await runInBrowser(
    `test('stamped', async () => { await page.goto('/'); await page.waitForFunction('document.title === "stamped"'); });
    for (const n of [1, 2, 3]) test.concurrent('clicks ' + n, async () => { await page.setContent('<button>a</button>'); await page.click('button'); });`,
    {
      options: optionsWith({ headless: 'new', enableExtensions: ['extension'] }),
      env: { PUPPETEER_EXECUTABLE_PATH: '' },
      files: {
        'extension/stamp.js': "document.title = 'stamped';",
        'extension/manifest.json': JSON.stringify({
          manifest_version: 3,
          name: 'Stamp',
          version: '1',
          content_scripts: [{ matches: ['http://127.0.0.1/*'], js: ['stamp.js'] }],
        }),
      },
    },
  );
  expectGreen(run);
  expect(warnings(run)).toEqual([expect.stringContaining('tests share their cookies')]);
});

test('an option that cannot take effect is named', async () => {
  const project = new Project({ 'a.test.js': OPENS }, { link: ['jest'] });
  const executablePath = program(project, 'chrome-headless-shell', '');
  const config = (launch) => ({
    'jest.config.js': `module.exports = { preset: 'jest-limelight', testEnvironmentOptions: { browser: { launch: ${launch} } } };`,
  });
  project.write(config(JSON.stringify({ executablePath, enableExtensions: ['x'] })));
  expect((await project.run()).result('opens').message).toContain('extensions need the full Chrome');
  project.write(config('{ targetFilter: () => true }'));
  expect(warnings(await project.run())).toEqual([expect.stringContaining('"browser.launch.targetFilter" cannot pass')]);
});

testWith('firefox-esr', 'firefox')("Puppeteer's variables pick the browser and its temporary folder", async () => {
  const folder = tempFolder();
  const run = await runInBrowser(
    `test('is Firefox', async () => expect([await browser.version(), browser.process().spawnargs.join()]).toEqual([expect.stringMatching(/firefox/i), expect.stringContaining('${folder}')]));`,
    {
      options: { video: 'off' },
      env: { PUPPETEER_BROWSER: 'firefox', PUPPETEER_TMP_DIR: folder, PUPPETEER_EXECUTABLE_PATH: '' },
    },
  );
  expectGreen(run);
  expect(fs.readdirSync(folder)).toEqual([]);
});
