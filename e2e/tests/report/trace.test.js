const fs = require('node:fs');
const { PNG } = require('pngjs');
const pixelmatch = require('pixelmatch');
const { Project, runInBrowser } = require('../../support/project');
const { attachment, attachmentsIn } = require('../../support/results');
const { allure2, allure3, serve, testWith } = require('../../support/tools');
const { dataOf, useViewer } = require('../../support/viewer');

const TYPE = 'application/vnd.limelight.trace+json';
const asked = [];
const send =
  (type, body, status = 200) =>
  (request, response) => {
    asked.push(request.url);
    response.writeHead(status, { 'content-type': type }).end(body);
  };
const square = (colour) =>
  send(
    'image/svg+xml',
    `<svg xmlns="http://www.w3.org/2000/svg" width="60" height="60"><rect width="60" height="60" fill="${colour}"/></svg>`,
  );
const site = serve({
  '/red.svg': square('red'),
  '/css/green.svg': square('green'),
  '/css/main.css': send(
    'text/css',
    '@import "more.css"; .tile { width: 60px; height: 60px; background: url(green.svg) } x-card:not(:defined) { opacity: 0 }',
  ),
  '/css/more.css': send('text/css', 'h1 { color: teal } button:hover { background: orange }'),
  '/api': send('application/json', '{"error":"Out of stock","accessToken":"tok-0123456789"}', 409),
  '/inner': '<body style="background: gold"><button onclick="this.textContent = `Paid`">Pay</button>',
  '/next': '<h1>Next</h1>',
  '/': `<!doctype html><link rel=stylesheet href=/css/main.css><style id=made></style><h1>Shop</h1>
    <img src=/red.svg><div class=tile></div><canvas width=80 height=40></canvas><x-card>slotted</x-card><p id=odd></p>
    <label>Name <input id=name></label><label>Password <input id=pass type=password oninput="this.setAttribute('value', this.value)"></label>
    <input type=checkbox><select><option>a<option>b</select>
    <div id=box style="height:50px;overflow:auto"><p style="height:80px;background:pink"></p><p style="height:80px;background:navy"></p></div>
    <ul><li>Milk <button>Remove</button><li>Tea <button onclick="this.parentNode.remove(); console.error('gone'); fetch('/api')">Remove</button></ul>
    <a href=/next>On</a><iframe id=frame></iframe>
    <script>
      frame.src = location.origin.replace('127.0.0.1', 'localhost') + '/inner';
      made.sheet.insertRule('li { color: purple }');
      odd.append(Object.assign(document.createElement('div'), { textContent: 'A block in a paragraph' }));
      const paint = document.querySelector('canvas').getContext('2d'); paint.fillStyle = 'blue'; paint.fillRect(10, 0, 50, 40);
      customElements.define('x-card', class extends HTMLElement { connectedCallback() {
        const root = this.attachShadow({ mode: 'open' }); root.innerHTML = '<b>In the shadow <slot></slot></b>';
        const sheet = new CSSStyleSheet(); sheet.replaceSync('b { background: lime }'); root.adoptedStyleSheets = [sheet]; } });
    </script>`,
});
const open = useViewer();
const SHOP = `const { $, $$, PageObject, allure, by } = require('jest-limelight');
  test('shops', async () => {
    await page.goto('/');
    await page.type('#name', 'Ann');
    await $(by.label('Password')).fill('pw1');
    await page.click('[type=checkbox]'); await page.select('select', 'b'); await page.evaluate('box.scrollTop = 90');
    await new PageObject().$.frame('iframe').$('button').click();
    await Promise.all([page.waitForResponse((response) => response.status() === 409), $$('li').get('Tea').$('button').click()]);
    await $('h1').hover();
    await allure.attachment('Real', Buffer.from(await page.screenshot()), 'image/png');
    await $('a').click();
    await expect($('h1')).toHaveText('Done', { timeout: 0 });
  });
  test('passes', () => page.goto('/'));`;
const runShop = (options) => runInBrowser(SHOP, { options: { baseURL: site.url, video: 'off', ...options } });
const traceOf = (run, name) => JSON.parse(run.textOf(attachment(run.result(name), 'Trace')));
const reportOf = ({ project }) => project.path('limelight-report/index.html');

/** Evaluates in the snapshot that is shown, once that gives something. */
async function inSnapshot(page, code) {
  const look = `((document) => { try { return ${code}; } catch {} })(document.querySelector('.stage iframe')?.contentDocument)`;
  return (await page.waitForFunction(look, { timeout: 10_000 })).jsonValue();
}
const TARGET = `document.querySelector('[data-limelight-target]')`;

describe('the trace of a failure', () => {
  let run;
  beforeAll(async () => {
    asked.length = 0;
    run = await runShop();
    run.html = run.project.read('limelight-report/index.html');
    run.texts = [run.everything(), JSON.stringify(traceOf(run, 'shops'))].join();
    run.trace = traceOf(run, 'shops');
    run.real = PNG.sync.read(fs.readFileSync(run.pathOf(attachment(run.result('shops'), 'Real'))));
    run.explained = await Promise.all([[], ['nothing']].map((words) => run.project.cli(['explain', ...words])));
  });

  test('is one masked attachment; a passing test has none, and nothing is fetched for it', () => {
    const traces = (name) => attachmentsIn(run.result(name)).filter(({ type }) => type === TYPE).length;
    expect([traces('shops'), traces('passes'), run.trace.version]).toEqual([1, 0, 1]);
    expect(run.texts).not.toMatch(/value=\\*"pw1|"value":"pw1|tok-0123456789/);
    expect(asked.filter((url) => url === '/red.svg')).toHaveLength(2);
  });

  test('shows each step, before and after, with its element, its logs and its address', async () => {
    const page = await open(reportOf(run));
    expect(await page.$('.stage')).toBe(null);
    await page.press('Type "Ann"');
    expect(await inSnapshot(page, `${TARGET}.value`)).toBe('Ann');
    await page.press('Before');
    await inSnapshot(page, `${TARGET}.value === ''`);
    await page.press('of "Tea"');
    expect(
      await inSnapshot(page, `document.querySelector('limelight-point') && ${TARGET}.parentNode.textContent`),
    ).toBe('Tea Remove');
    await page.press('After');
    await inSnapshot(page, `document.querySelectorAll('li').length === 1`);
    expect(await page.texts('.trace .logs li')).toEqual(
      expect.arrayContaining(['gone', expect.stringMatching(/^409 GET[^]*Out of stock/)]),
    );
    expect(await inSnapshot(page, `document.querySelector('iframe').contentDocument.body.textContent`)).toBe('Paid');
    for (let step = 0; step < 3; step++) await page.keyboard.press('ArrowDown');
    await page.press('Before');
    await page.keyboard.press('ArrowUp');
    await inSnapshot(page, `${TARGET}.textContent === 'On'`);
    await page.keyboard.press('ArrowDown');
    const again = await open(reportOf(run), { suffix: new URL(page.url()).hash });
    expect(await inSnapshot(again, `${TARGET}.outerHTML`)).toMatch(/^<h1.*Next/);
    expect([await again.texts('[aria-current=step] .title'), page.trouble]).toEqual([
      [expect.stringContaining('has the text "Done"')],
      [],
    ]);
  });

  test('looks as the page did, though the test has left that page', async () => {
    const page = await open(reportOf(run), { prepare: (tab) => tab.setViewport({ width: 1400, height: 1600 }) });
    await page.press('Hover over');
    await inSnapshot(
      page,
      `${TARGET}.localName === 'h1' && [...document.images].every((image) => image.complete) && !${TARGET}.removeAttribute('style')`,
    );
    await page.addStyleTag({
      content: '.details .stage iframe { position: fixed; inset: 0; transform: none; border: 0; z-index: 9 }',
    });
    const { width, height, data } = run.real;
    const shown = PNG.sync.read(
      Buffer.from(await page.screenshot({ clip: { x: 0, y: 0, width, height }, captureBeyondViewport: false })),
    );
    if (process.env.KEEP_PROJECTS) fs.writeFileSync(run.project.path('shown.png'), PNG.sync.write(shown));
    // The dots of the password are the one difference that is meant.
    expect(pixelmatch(data, shown.data, null, width, height, { threshold: 0.2 })).toBeLessThan(150);
  });

  test('gives a locator for what is pointed at, and shows what a typed one finds', async () => {
    const page = await open(reportOf(run));
    await page.press('Type "Ann"');
    await inSnapshot(page, TARGET);
    await page.press('Pick a locator');
    const picks = {
      '#name': "$(by.label('Name'))",
      a: "$(by.role('link', { name: 'On' }))",
      'li:last-child button': "$(by.text('Tea Remove')).$(by.role('button', { name: 'Remove' }))",
    };
    const shows = (selector, text) =>
      page.waitForFunction(
        (one, wanted) => (document.querySelector(one).value ?? document.querySelector(one).textContent) === wanted,
        {},
        selector,
        text,
      );
    for (const [selector, locator] of Object.entries(picks)) {
      await inSnapshot(
        page,
        `document.querySelector('${selector}').dispatchEvent(new Event('pointerover', { bubbles: true }))`,
      );
      await shows('.locator input', locator);
      await shows('.locator [role=status]', '1 element');
    }
    const typed = {
      li: '2 elements',
      "by.role('button', { name: /pay|remove/i })": '2 elements, and 1 in frames',
      "$$('li').get('Tea')": '1 element',
      'by.alert(1)': 'Not CSS, and not a locator',
    };
    for (const [source, verdict] of Object.entries(typed)) {
      await page.$eval(
        '.locator input',
        (input, value) => ((input.value = value), input.dispatchEvent(new Event('input'))),
        source,
      );
      await shows('.locator [role=status]', verdict);
    }
  });

  test('is explained as text, by the command and by the report alike', async () => {
    const [{ stdout }, none] = run.explained;
    expect(stdout).toMatch(
      /^Failed: a.test.js › shops\n\nError:[^]*Last seen: "Next"[^]*At a.test.js:\d+:[^]*> \d+ \|.*toHaveText[^]*Last steps:[^]*FAILED Verify[^]*Console errors:[^]*gone[^]*Failed requests:\n +409 GET.*\n.*Out of stock[^]*\/next:\n +heading "Next" \[level 1\][^]*Trace: allure-results\/[^]*npx jest "a.test.js" -t "\^shops\$"/,
    );
    expect(none.stdout).toBe('The last run: 1 failed, 1 passed. 1 failure did not match "nothing".\n');
    const page = await open(reportOf(run));
    await page.evaluate('navigator.clipboard.writeText = async (text) => { window.copied = text }');
    await page.press('Copy as text');
    expect(stdout.startsWith(`${await page.evaluate('copied')}\n\n─`)).toBe(true);
  });
});

test('a hostile page runs nothing in the report, and makes it connect nowhere', async () => {
  const touches = [];
  const trap = require('node:net').createServer((socket) => (touches.push('connection'), socket.destroy()));
  await new Promise((done) => trap.listen(0, '127.0.0.1', done).unref());
  const at = `http://127.0.0.1:${trap.address().port}`;
  const hostile = `<base href="${at}/"><meta http-equiv=refresh content="0;url=${at}"><link rel=preconnect href="${at}"><link rel=stylesheet href="${at}/a.css">
    <script>top.document.title = 'owned'</script><img src="${at}/a" srcset="${at}/b" onerror="alert(1)"><svg onload="alert(2)"><image href="${at}/c"/><use href="${at}/d#a"/><a href="${at}"><text y=20>svg</text></a></svg>
    <iframe src="${at}" sandbox="allow-scripts" srcdoc="<script>alert(3)</script>"></iframe><object data="${at}"></object><video src="${at}" poster="${at}" autoplay></video>
    <p style="background: url(${at}/e); cursor: image-set('${at}/f' 1x), auto">text</p><a id=go href="${at}/g" ping="${at}" target=_top>link</a><a id=js href="javascript:alert(4)">js</a><form action="${at}"><button>send</button></form>`;
  const sheet = `@import url(${at}/h); @font-face { font-family: a; src: url(${at}/i) } * { font-family: a } </style><script>alert(5)</script>`;
  // Written into the stored trace, since the page itself would spring the trap, and a file can hold anything.
  const run = await runInBrowser(`test('a', async () => { await page.setContent('<p>a</p>'); throw 1; });`, {
    options: { video: 'off' },
  });
  const trace = traceOf(run, 'a');
  for (const document of trace.documents)
    Object.assign(document, {
      html: `<body>${hostile.replace(/ (id|rel|y|target|http-equiv)=(\w+)/g, ' $1="$2"').replace(/<(image|use)([^>]*)\/>/g, '<$1$2></$1>')}</body>`,
      head: [{ text: trace.assets.push(sheet) - 1 }],
    });
  fs.writeFileSync(run.pathOf(attachment(run.result('a'), 'Trace')), JSON.stringify(trace));
  await run.project.cli(['report']);
  const page = await open(reportOf(run));
  await page.press('Trace');
  await inSnapshot(page, `document.querySelector('#go')`);
  const { x, y, width } = await (await page.$('.stage iframe')).boundingBox();
  for (const selector of ['#go', '#js', 'button']) {
    const box = await inSnapshot(page, `document.querySelector('${selector}').getBoundingClientRect().toJSON()`);
    await page.mouse.click(x + ((box.x + 5) * width) / 1280, y + ((box.y + 8) * width) / 1280, { delay: 200 });
    await inSnapshot(page, `document.querySelector('${selector}:hover') !== null`);
  }
  await new Promise((done) => setTimeout(done, 1_000));
  trap.close();
  expect([
    touches,
    page.trouble,
    await page.title(),
    await inSnapshot(page, `document.querySelector('p').textContent`),
  ]).toEqual([[], [], 'Test report', 'text']);
});

test('the page can tell nothing of the trace', async () => {
  const run = await runInBrowser(
    `test('a', async () => {
      const session = await page.createCDPSession();
      const quietly = async (expression) => (await session.send('Runtime.evaluate', { expression, returnByValue: true })).result.value;
      await page.evaluateOnNewDocument('changes = 0; onload = () => new MutationObserver(() => changes++).observe(document, { subtree: true, attributes: true, childList: true })');
      await page.goto('/'); await page.mouse.move(5, 5); await page.mouse.move(9, 9);
      expect(await quietly('[changes, navigator.userActivation.hasBeenActive, Object.keys(window).filter((key) => /limelight/i.test(key))]')).toEqual([0, false, []]);
    });`,
    { options: { baseURL: site.url, video: 'off', trace: 'on' } },
  );
  expect([run.statuses, traceOf(run, 'a').entries.length]).toEqual([{ a: 'passed' }, 4]);
});

test('a state of one step is kept, on every page; what is too large or too old is named', async () => {
  const run = await runInBrowser(
    `test('keys', async () => {
      await page.setContent('<input autofocus>'); await page.focus('input');
      for (const key of 'abc') await page.keyboard.press(key);
      await (await context.newPage()).goto('/next'); throw 1;
    });
    test('large', async () => { await page.setContent('<b></b>'.repeat(60000)); throw 1; });
    test('long', async () => {
      await page.setContent('<p hidden></p>');
      for (let n = 0; n < 8; n++) await allure.step('Grow', () => page.evaluate('document.querySelector("p").textContent = "' + n + '".repeat(6e6); 0'));
      throw 1;
    });
    test('blocked', async () => { await new Promise((done) => { page.once('dialog', done); page.evaluate('alert(1)').catch(() => {}); }); await allure.step('Wait', async () => {}); throw 1; });`,
    { options: { baseURL: site.url, video: 'off', pageSource: 'off', report: false } },
  );
  const keys = traceOf(run, 'keys');
  const values = keys.entries.map(
    ({ pages }) =>
      Object.values(keys.documents[pages.at(-1).frames[0].after]?.marks ?? {}).find(({ value }) => value)?.value,
  );
  expect([[...new Set(values.filter(Boolean))], keys.entries.at(-1).pages.map(({ number }) => number)]).toEqual([
    ['a', 'ab', 'abc'],
    [2, 1],
  ]);
  const notes = (name) => traceOf(run, name).entries.map(({ pages }) => pages[0].frames[0].note);
  expect([notes('large').at(-1), notes('blocked')[0]]).toEqual(['the page is too large', 'a dialog was open']);
  expect(traceOf(run, 'long').dropped).toBeGreaterThan(0);
});

test("'on-retry' traces only retries", async () => {
  const run = await runInBrowser(`test('a', async () => { await page.setContent('a'); throw 1; });`, {
    env: { LIMELIGHT_TRACE: 'on-retry' },
    options: { video: 'off', retries: 1 },
  });
  expect(run.attempts('a').map((result) => Boolean(attachment(result, 'Trace')))).toEqual([false, true]);
});

testWith('java')('shards share their assets in one report, within the budget, and both Allures open them', async () => {
  const source = `test('a', async () => { await page.goto('/'); throw 1; });`;
  const project = new Project(
    { 'a.test.js': source, 'b.test.js': source },
    { options: { baseURL: site.url, video: 'off' }, link: ['jest'] },
  );
  await project.run(['--shard=1/2']);
  const alone = dataOf(project.read('limelight-report/index.html')).traceAssets;
  await project.run(['--shard=2/2'], { LIMELIGHT_RESULTS_DIR: 'second' });
  await project.cli(['report', 'allure-results', 'second']);
  const kinds = () =>
    dataOf(project.read('limelight-report/index.html'))
      .media.filter(({ role }) => role === 'trace')
      .map(({ kind }) => kind);
  expect([kinds(), dataOf(project.read('limelight-report/index.html')).traceAssets]).toEqual([
    ['trace', 'trace'],
    alone,
  ]);
  project.write({
    'jest.config.js': `module.exports = { preset: 'jest-limelight', testEnvironmentOptions: { report: { mediaBudget: 0 } } };`,
  });
  await project.cli(['report']);
  expect([kinds(), (await allure2(project)).totals.total, (await allure3(project)).totals.total]).toEqual([
    ['file'],
    1,
    1,
  ]);
});

testWith('firefox-esr', 'firefox')('Firefox has a trace too', async () => {
  const run = await runShop({ browser: { launch: { browser: 'firefox' } } });
  const page = await open(reportOf(run));
  await page.press('Type "Ann"');
  expect(
    await inSnapshot(
      page,
      `[${TARGET}.value, getComputedStyle(document.querySelector('li')).color, document.querySelector('x-card').shadowRoot.textContent.slice(0, 6), getComputedStyle(document.querySelector('h1')).color]`,
    ),
  ).toEqual(['Ann', 'rgb(128, 0, 128)', 'In the', 'rgb(0, 128, 128)']);
});
