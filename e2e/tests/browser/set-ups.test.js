const { Project, runInBrowser, runPlain } = require('../../support/project');
const { attachment, outline } = require('../../support/results');
const { freePort, processesWith, readPng, serve, testWith } = require('../../support/tools');
const { launch } = require('../../support/viewer');

const site = serve({
  '/': '<body style="background:red"><input id="a"><button onclick="this.textContent = a.value">Go</button><script>console.log("loaded")</script>',
  '/throws': '<script>throw new Error("page bug")</script>',
});
const SERVER = `require('fs').appendFileSync('starts', '.'); setTimeout(() => require('http').createServer((_, response) => response.end('up')).listen(process.argv[2]), 300);`;

describe('server', () => {
  const uses = (url) => `test('reaches it', async () => expect((await fetch('${url}')).status).toBe(200));`;

  test.each([
    ["the user's own globalSetup", { globalSetup: './own.js', globalTeardown: './own.js' }],
    ["the user's own reporters", { reporters: ['default'] }],
  ])('starts once and stops, beside %s', async (_, config) => {
    const port = await freePort();
    const url = `http://localhost:${port}`;
    const files = {
      'server.js': SERVER,
      'own.js': 'module.exports = () => {};',
      'a.test.js': uses(url),
      'b.test.js': uses(url),
    };
    const run = await new Project(files, {
      config,
      options: { browser: false, server: { command: ['node', 'server.js', String(port)], url } },
    }).run(['-w2', '--no-cache']);
    expect([run.code, run.project.read('starts'), processesWith(`server.js ${port}`)]).toEqual([0, '.', []]);
  });

  test('is reused if it runs already, except on CI', async () => {
    const options = { server: { command: 'exit 1', url: site.url } };
    expect((await runPlain(uses(site.url), { options })).code).toBe(0);
    expect((await runPlain(uses(site.url), { options, env: { CI: 'true' } })).output).toContain(
      'something already answers',
    );
  });

  test.each([
    ['node -e "console.error(\'port in use\'); process.exit(7)"', /exited with code 7. Its output:\nport in use/],
    ['node -e "console.log(\'compiling\'); setInterval(() => {}, 99)"', /gave no answer at .* in 2000 ms[^]*compiling/],
    [['no-such-program'], /could not be started/],
  ])('that fails to start shows why: %j', async (command, message) => {
    const run = await runPlain(uses(site.url), {
      options: { server: { command, url: `http://localhost:${await freePort()}`, timeout: 2000 } },
    });
    expect([run.code, run.output]).toEqual([1, expect.stringMatching(message)]);
    expect(run.project.read('limelight-report/index.html')).toMatch(/No tests ran<.*the server /s);
  });
});

test('connect serves several workers, and leaves the browser as it found it', async () => {
  const remote = await launch();
  try {
    const source = `test('t', async () => { await page.goto('${site.url}'); expect(1).toBe(2); });`;
    const options = { browser: { connect: { browserWSEndpoint: remote.wsEndpoint() } } };
    const run = await new Project({ 'a.test.js': source, 'b.test.js': source }, { options }).run(['-w2', '--no-cache']);
    expect(run.results.map((result) => [result.status, attachment(result, 'Video').type])).toEqual(
      Array(2).fill(['failed', 'video/webm']),
    );
    expect(run.output).not.toMatch(/did not exit|failed to exit/);
    expect(
      (await (await remote.target().createCDPSession()).send('Target.getBrowserContexts')).browserContextIds,
    ).toEqual([]);
  } finally {
    await remote.close();
  }
});

test('a device, slow motion and a saved sign-in apply to fresh contexts', async () => {
  const run = await runInBrowser(
    `const { saveStorageState } = require('jest-limelight');
    const state = async () => { await page.goto('/'); return page.evaluate('document.cookie + " " + localStorage.user'); };
    test('signs in', async () => { expect(await state()).toBe(' undefined'); await page.evaluate('document.cookie = "id=7"; localStorage.user = "Ann"'); await saveStorageState(); });
    test('signs out', async () => { expect(await state()).toBe('id=7 Ann'); await page.evaluate('localStorage.clear()'); expect(await state()).toBe('id=7 undefined'); });
    test('starts signed in again', async () => expect(await state()).toBe('id=7 Ann'));
    test('is a phone', async () => { for (const tab of [page, await context.newPage()]) expect(await tab.evaluate('/iPhone/.test(navigator.userAgent) && screen.width')).toBe(393); });`,
    {
      options: { baseURL: site.url, browser: { device: 'iPhone 15', storageState: '.auth/state.json' } },
      env: { LIMELIGHT_SLOW_MO: '1' },
    },
  );
  expect(run.results.map(({ message }) => message)).toEqual(Array(4).fill(undefined));
  expect(JSON.parse(run.project.read('.auth/state.json')).version).toBe(1);
});

testWith('firefox-esr', 'firefox')(
  'in Firefox, steps, screenshots and logs work, and one warning says that video is off',
  async () => {
    const source = `for (const n of [1, 2]) test('t' + n, async () => { await page.goto('/'); await page.type('#a', 'hi'); await require('jest-limelight').$('button').click(); expect(n).toBe(1); });`;
    const run = await runInBrowser(source, {
      options: { baseURL: site.url, browser: { launch: { browser: 'firefox' } } },
    });
    const failed = run.result('t2');
    expect([run.statuses, outline(failed)]).toEqual([
      { t1: 'passed', t2: 'failed' },
      ['Go to "/"', 'Type "hi" into "#a"', 'Click the "button" element'],
    ]);
    expect([
      readPng(run.pathOf(attachment(failed, 'Screenshot'))).colourAt(),
      run.textOf(attachment(failed, 'Browser console')),
    ]).toEqual(['red', expect.stringContaining('loaded')]);
    expect(run.output.match(/jest-limelight: .*/g)).toEqual([expect.stringContaining('video is off in Firefox')]);
    expect(processesWith(run.project.temp)).toEqual([]);
  },
);

test('a jest-puppeteer project runs with only its preset and set-up file changed', async () => {
  const port = await freePort();
  const project = new Project(
    {
      'server.js': SERVER,
      'jest-puppeteer.config.js': `module.exports = Promise.resolve({ launch: { headless: true, defaultViewport: { width: 500, height: 400 } }, server: { command: 'node server.js ${port}', port: ${port}, launchTimeout: 30000 } });`,
      'a.test.js': `page.setDefaultTimeout(20000);
        test('fills', async () => { await page.goto('${site.url}'); await expect(page).toFill('#a', 'hi'); await expect(page).toClick('button', { text: 'Go' }); });
        test('same page', async () => { await expect(page).toMatchTextContent('hi'); await expect(page).toHaveURL('/'); expect(page.viewport().width).toBe(500); });
        test('its server', async () => { const tab = await browser.newPage(); await tab.goto('http://localhost:${port}'); expect(tab.browserContext()).toBe(context); });
        test('resetPage', async () => { const old = page; await jestPuppeteer.resetPage(); expect([old.isClosed(), page.url()]).toEqual([true, 'about:blank']); });
        test('resetBrowser', async () => { const old = browser; await jestPuppeteer.resetBrowser(); expect(browser === old).toBe(false); await page.goto('${site.url}'); });
        test('debug', () => jestPuppeteer.debug());
        test('page error', () => Promise.all([new Promise((done) => page.once('pageerror', done)), page.goto('${site.url}/throws')]));`,
    },
    { config: { setupFilesAfterEnv: ['expect-puppeteer'] }, link: ['expect-puppeteer'] },
  );
  const running = project.start();
  running.child.stderr.on('data', (text) => text.includes('Press Enter') && running.child.stdin.write('\n'));
  await running.ended;
  expect(project.results().results.map(({ message }) => message)).toEqual([
    ...Array(6).fill(undefined),
    expect.stringContaining('page bug'),
  ]);
});
