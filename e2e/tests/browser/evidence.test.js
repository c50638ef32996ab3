const { runInBrowser } = require('../../support/project');
const { attachment, attachmentsIn, names, outline } = require('../../support/results');
const { readPng, serve } = require('../../support/tools');

const site = serve({
  '/red':
    '<body style="background:red;height:2000px"><a href="/blue" target="_blank">more</a><script>console.warn("careful"); setTimeout(() => { throw new Error("page bug"); })</script>',
  '/blue': '<body style="background:blue">',
  '/api': (_, response) => response.writeHead(503, { 'set-cookie': 'session=from-server' }).end('Try later'),
  '/form': `<input id="user"><input id="pass" type="password"><select><option>a<option>b</select><input type="file"><button>Go</button><iframe src="/inner"></iframe>`,
  '/inner': '<input type="password"><button>In</button>',
});
const run = (source, options) => runInBrowser(source, { options: { baseURL: site.url, ...options } });

test('a failure has evidence of every page, on the step or hook that failed', async () => {
  const { result, textOf, pathOf, everything, project } = await run(
    `test('two pages', async () => {
      console.log('from the test', { id: 1 });
      await page.goto('/red?token=in-the-address');
      await page.evaluate(() => fetch('/api', { method: 'POST', body: 'request body', headers: { Authorization: 'Bearer in-a-header' } }));
      const [popup] = await Promise.all([new Promise((done) => page.once('popup', done)), page.click('a')]);
      await popup.waitForSelector('body[style]');
      await allure.step('outer', () => allure.step('inner', () => expect(1).toBe(2)));
    });
    describe('hook', () => { beforeAll(async () => { await page.goto('/blue'); throw new Error('no'); }); test('never runs', () => {}); });
    test('silent', async () => { expect.assertions(1); await page.goto('/blue'); });`,
    { screenshot: { fullPage: true }, steps: { auto: true } },
  );
  const failed = result('two pages');
  const [inner] = failed.steps.at(-1).steps;
  expect(names(inner.attachments).sort()).toEqual(
    ['Page URL', 'Page source', 'Screenshot'].flatMap((name) => [`${name} (page 1)`, `${name} (page 2)`]),
  );
  const [first, second] = [1, 2].map((number) => readPng(pathOf(attachment(inner, `Screenshot (page ${number})`))));
  expect([first.colourAt(), first.height > 2000, second.colourAt()]).toEqual(['red', true, 'blue']);
  expect(textOf(attachment(inner, 'Page source (page 1)'))).toContain("script-src 'none'");
  expect(textOf(attachment(failed, 'Browser console'))).toMatch(
    /^\d{4}\S+Z \[warn\] careful\n[^]*\[pageerror\] Error: page bug/,
  );
  expect(textOf(attachment(failed, 'Test output'))).toMatch(/Z \[log\] from the test \{ id: 1 \}\n$/);
  const { entries } = JSON.parse(textOf(attachment(failed, 'Network'))).log;
  expect(entries.find(({ request }) => request.method === 'POST')).toMatchObject({
    response: { status: 503 },
    request: { headers: expect.arrayContaining([{ name: 'authorization', value: '******' }]) },
  });
  const logs = textOf(attachment(failed, 'Network')) + outline(failed) + textOf(attachment(inner, 'Page URL (page 1)'));
  for (const value of ['in-the-address', 'in-a-header', 'from-server', 'request body'])
    expect(logs).not.toContain(value);
  expect(names(result('never runs').befores[0].attachments)).toEqual(expect.arrayContaining(['Screenshot', 'Video']));
  expect(names(result('silent').attachments)).toEqual(expect.arrayContaining(['Screenshot', 'Video']));
  expect(everything() + project.read('limelight-report/index.html')).not.toContain('from-server');
});

test.each([
  ['on', ['Browser console', 'Network', 'Page URL', 'Page source', 'Screenshot', 'Trace', 'Video']],
  ['off', []],
])('every kind of evidence can be %s', async (mode, expected) => {
  const { results } = await run(
    `for (const n of [1, 2]) test('t' + n, async () => { await page.goto('/red'); expect(n).toBe(1); });`,
    { screenshot: mode, video: mode, trace: mode, pageSource: mode, console: mode, network: mode },
  );
  expect(results.map((result) => names(attachmentsIn(result)).sort())).toEqual([expected, expected]);
});

test('each-step takes a screenshot after every step, and on-retry records only retries', async () => {
  const { attempts, pathOf } = await run(
    `jest.retryTimes(1); let tries = 0; test('t', async () => { await page.goto('/red'); await page.goto('/blue'); expect(++tries).toBe(2); });`,
    { screenshot: 'each-step', video: 'on-retry' },
  );
  expect(attempts('t')[1].steps.map((step) => readPng(pathOf(step.attachments[0])).colourAt())).toEqual([
    'red',
    'blue',
  ]);
  expect(attempts('t').map((result) => Boolean(attachment(result, 'Video')))).toEqual([false, true]);
});

test('onTestEnd adds to every test, and its failure changes no verdict', async () => {
  const { results, code, output, textOf } = await runInBrowser(
    `test('uses', () => page.setContent('<title>Hi</title>')); test('plain', () => {}); test.skip('skipped', () => {});`,
    {
      config: { setupFilesAfterEnv: ['./each.js'] },
      files: {
        'each.js': `const { onTestEnd } = require('jest-limelight');
        onTestEnd(() => { throw new Error('my bug'); });
        onTestEnd(async ({ outcome, page, extras }) => { extras.column('Outcome', outcome); extras.text(page ? await page.title() : 'no page'); });`,
      },
    },
  );
  expect(results.map((result) => [result.limelight.columns.Outcome, textOf(result.attachments[0])])).toEqual([
    ['passed', 'Hi'],
    ['passed', 'no page'],
    ['skipped', 'no page'],
  ]);
  expect([code, output]).toEqual([0, expect.stringContaining('my bug')]);
});

const CALLS = `test('calls', async () => {
    await page.goto('/form');
    await allure.step('Mine', async () => {
      await page.type('#user', 'ann');
      await page.type('#pass', 'hunter-two');
      await page.locator('#pass').setTimeout(5000).fill('pw');
      await page.keyboard.press('x');
    });
    await page.select('select', 'b');
    await page.locator('button').click();
    const handle = await page.waitForSelector('button');
    await handle.click({ count: 2 });
    await (await page.$('[type=file]')).uploadFile('package.json');
    const frame = page.frames()[1];
    await frame.type('input', 'in-a-frame');
    await frame.click('button');
    await page.keyboard.press('Tab');
    await page.mouse.click(1, 2);
    await Promise.all([page.waitForNavigation(), page.reload()]);
    attach('typed hunter-two', 'Note');
    expect([page.constructor.name, require('util').types.isProxy(page)]).toEqual(['CdpPage', false]);
    await expect(page.click('#none')).rejects.toThrow('No element');
  });`;

test('each plain Puppeteer call is one step, and passwords are secrets', async () => {
  const { result, everything } = await run(CALLS);
  expect(result('calls').status).toBe('passed');
  expect(outline(result('calls'))).toEqual([
    'Go to "/form"',
    'Mine',
    '  Type "ann" into "#user"',
    '  Type "******" into "#pass"',
    '  Fill "#pass" with "******"',
    '  Press ******',
    'Select "b" in "select"',
    'Click "button"',
    'Wait for "button"',
    'Double-click "button"',
    'Upload "package.json" to "[type=file]"',
    'Type "******" into "input"',
    'Click "button"',
    'Press Tab',
    'Click at 1, 2',
    'Wait for navigation',
    'Reload the page',
    'Click "#none" [broken]',
  ]);
  expect(everything()).not.toMatch(/hunter-two|in-a-frame/);
});

test('steps.auto: false leaves only the steps of the user', async () => {
  expect(outline((await run(CALLS, { steps: { auto: false } })).result('calls'))).toEqual(['Mine']);
});

test("a listener's error fails its test, and Puppeteer's errors are errors to Jest", async () => {
  const { statuses, result } = await run(`
    for (const kind of ['sync', 'async']) test(kind, async () => {
      const check = (message) => expect(message.text()).toBe('fine');
      page.on('console', kind === 'sync' ? check : async (message) => check(message));
      await page.evaluate('console.log("wrong")');
    });
    test('timeout', () => expect(page.waitForSelector('#no', { timeout: 50 })).rejects.toThrow('Waiting for'));`);
  expect(statuses).toEqual({ sync: 'failed', async: 'failed', timeout: 'passed' });
  expect(attachment(result('sync'), 'Screenshot')).toBeDefined();
});

test('secrets in an address, in JSON and in a prefilled field are in no result', async () => {
  const { everything, statuses } = await run(`test('t', async () => {
      const value = (name) => name + '-value';
      await page.goto('/blue?token=' + value('address'));
      await page.setContent('<input type="password" value="' + value('field') + '">');
      extras.json({ password: value('json') });
      expect(page.url()).toBe('elsewhere');
    });`);
  expect([statuses.t, everything().match(/(address|field|json)-value/g)]).toEqual(['failed', null]);
});

describe('evidence says enough', () => {
  const rich = serve({
    '/': '<div></div><a target=_blank href=/popup>Open</a>',
    '/popup': '<script>console.error("early", { id: 1 }); fetch("/gone"); null.field</script>',
    '/gone': (_, response) => response.writeHead(410, { 'content-type': 'text/plain' }).end('It has gone'),
  });

  test('of objects, popups, shadow roots, sockets and failed requests', async () => {
    const run = await runInBrowser(
      `test('a', async () => {
        await page.goto('/');
        await page.evaluate(() => {
          console.log('order %s', 'A', { id: 7, token: 'abc', lines: [{ name: 'Tea' }], get spy() { window.spied = 1; } }, [1, 2], new Map([['k', 1]]));
          document.querySelector('div').attachShadow({ mode: 'open' }).innerHTML = '<p>shadow-text</p>';
          new WebSocket('ws://' + location.host + '/live');
        });
        const [popup] = await Promise.all([new Promise((done) => page.once('popup', done)), page.click('a')]);
        await popup.waitForNetworkIdle(); await popup.evaluate('console.log("late")');
        throw new Error('spied: ' + (await page.evaluate('window.spied')));
      });`,
      { options: { baseURL: rich.url, video: 'off' } },
    );
    const result = run.result('a');
    const text = (name) => run.textOf(attachment(result, name));
    const entries = JSON.parse(text('Network')).log.entries.filter(({ request }) => !request.url.includes('favicon'));
    expect(result.message).toBe('spied: undefined');
    expect(text('Browser console')).toContain(
      'order A { id: 7, token: ******, lines: [{ name: "Tea" }] } [1, 2] Map(1) { "k" => 1 }',
    );
    expect(text('Browser console').match(/early { id: 1 }|\[pageerror\].*field|late/g)).toHaveLength(3);
    expect(text('Page source (page 1)')).toContain('<template shadowrootmode="open"><p>shadow-text');
    expect(entries.map(({ request, response }) => [new URL(request.url).pathname, response.content.text])).toEqual([
      ['/', undefined],
      ['/live', undefined],
      ['/popup', undefined],
      ['/gone', 'It has gone'],
    ]);
  });
});
