const { test, describe, network, newPage } = require('jest-limelight');

const inChrome = process.env.BROWSER === 'firefox' ? test.skip : test;
const get = (on, url, init = {}) =>
  on.evaluate(
    (to, json) =>
      fetch(to, JSON.parse(json)).then(
        async (answer) => `${answer.status} ${await answer.text()}`,
        () => 'failed',
      ),
    url,
    JSON.stringify(init),
  );
const popupOf = async (url) =>
  (
    await Promise.all([
      new Promise((done) => page.once('popup', done)),
      page.evaluate((to) => void window.open(to), url),
    ])
  )[0];
const loadedIn = async (frame) => (await frame.waitForFunction('window.loaded')).jsonValue();

test('each kind of match and answer', async () => {
  await network.route('**/api/tasks', { json: [1] });
  await network.route(/teapot/g, { status: 418, body: 'short' });
  await network.route(
    (request) => request.method() === 'PUT',
    (request) => ({ body: request.url().slice(-3) }),
  );
  await network.route('/files/*.{txt,md}', { path: 'package.json' });
  await network.route('**/gone', 'abort');
  await page.goto('/');
  const answers = [];
  for (const url of ['/api/tasks?page=2', '/teapot', '/teapot', '/files/a.md', '/files/in/a.md', '/gone', '/real'])
    answers.push(await get(page, url));
  expect(answers).toEqual([
    '200 [1]',
    '418 short',
    '418 short',
    '200 { "name": "shop" }',
    '404 ',
    'failed',
    '200 real',
  ]);
  expect(await get(page, '/one', { method: 'PUT' })).toBe('200 one');
});

test('the latest wins, and may fall through', async () => {
  await page.goto('/');
  await network.route('**/real*', { body: 'first' });
  await network.route('**/real*', (request) => (request.url().endsWith('?b') ? { body: 'second' } : undefined));
  expect([await get(page, '/real?a'), await get(page, '/real?b')]).toEqual(['200 first', '200 second']);
});

test('a document, and another origin with a preflight', async () => {
  await network.route('http://shop.test/', { body: '<h1>Käse</h1>' });
  await network.route('http://api.test/**', { json: 1 });
  await page.goto('http://shop.test/');
  expect(await page.$eval('h1', (heading) => heading.textContent)).toBe('Käse');
  expect(
    await get(page, 'http://api.test/a', { method: 'DELETE', headers: { 'x-mine': '1' }, credentials: 'include' }),
  ).toBe('200 1');
});

test("another site's frame and another user", async () => {
  await network.route('**/real', { body: 'fake' });
  await page.goto('/framing');
  const other = await newPage();
  await other.goto('/first');
  expect([await loadedIn(page.frames()[1]), await loadedIn(other)]).toEqual(['fake', 'fake']);
});

inChrome("a popup's first requests, and a worker's", async () => {
  await page.goto('/');
  await network.route('**/real', { body: 'fake' });
  await network.route('**/made-up', { body: '<script>window.loaded = "made up"</script>' });
  expect([await loadedIn(await popupOf('/first')), await loadedIn(await popupOf('/made-up'))]).toEqual([
    'fake',
    'made up',
  ]);
  await page.evaluate(`document.body.innerHTML = '<a href="/first" target="_blank">Go</a>'`);
  await page.bringToFront();
  const [tab] = await Promise.all([new Promise((done) => page.once('popup', done)), page.click('a')]);
  expect(await loadedIn(tab)).toBe('fake');
  const script = `fetch('${new URL('/real', page.url())}').then((answer) => answer.text()).then(postMessage)`;
  expect(
    await page.evaluate(
      (text) =>
        new Promise((done) => (new Worker(URL.createObjectURL(new Blob([text]))).onmessage = ({ data }) => done(data))),
      script,
    ),
  ).toBe('fake');
});

inChrome("beside a test's own interception", async () => {
  await page.setRequestInterception(true);
  page.on('request', (request) =>
    request.url().endsWith('/own') ? request.respond({ body: 'own' }) : request.continue(),
  );
  await network.route('**/ours', { body: 'ours' });
  await page.goto('/');
  expect([await get(page, '/own'), await get(page, '/ours'), await get(page, '/real')]).toEqual([
    '200 own',
    '200 ours',
    '200 real',
  ]);
});

describe('in a block', () => {
  beforeAll(() => network.route('**/real', { body: 'block' }));
  test('a test adds its own', async () => {
    await page.goto('/first');
    expect(await loadedIn(page)).toBe('block');
    await network.route('**/real', { body: 'test' });
    expect(await get(page, '/real')).toBe('200 test');
  });
  test('and the next has only the block’s', async () => {
    await page.goto('/first');
    expect(await loadedIn(page)).toBe('block');
  });
});

describe('on a shared page', () => {
  beforeAll(() => page.goto('/'));
  test('a route', async () => {
    await network.route('**/real', { body: 'fake' });
    expect(await get(page, '/real')).toBe('200 fake');
  });
  test('ends with its test', async () => expect(await get(page, '/real')).toBe('200 real'));
});

describe('at once', () => {
  for (const name of ['a', 'b', 'c'])
    test.concurrent(`concurrent ${name}`, async ({ page, network }) => {
      await network.route('**/real', { body: name, delay: 100 });
      await page.goto('/first');
      expect(await loadedIn(page)).toBe(name);
    });
});

test('waitFor hears an answer that comes before its trigger ends', async () => {
  await page.goto('/');
  const response = await network.waitFor('**/refuse', () => get(page, '/refuse'));
  expect(response.status()).toBe(409);
});

inChrome('a faked answer can be read', async () => {
  await network.route('**/real', { json: [1] });
  const response = await network.waitFor('**/real', () => page.goto('/first'));
  expect(await response.json()).toEqual([1]);
});

test('fails for a function that expects a URL', async () => {
  await network.route((url) => url.pathname === '/real', 'abort');
  await page.goto('/').catch(() => undefined);
});

test('fails for a handler that throws', async () => {
  await page.goto('/');
  await network.route('**/fine', { body: '' });
  await network.route('**/real', () => JSON.parse('not this'));
  expect([await get(page, '/fine'), await get(page, '/real')]).toEqual(['200 ', 'failed']);
});

test('fails when no answer matches', async () => {
  await page.goto('/');
  await network.waitFor('**/api/save', () => get(page, '/real'), { timeout: 300 });
});

test('wrong use', async () => {
  await expect(network.route('api/tasks', { json: 1 })).rejects.toThrow(/a glob such as/);
  await expect(network.route('**', 'abort', { times: 1 })).rejects.toThrow(/takes no options/);
  await expect(network.route('**', { jsno: 1 })).rejects.toThrow(/Did you mean "json"/);
  await expect(network.route('**', { body: {} })).rejects.toThrow(/use "json"/);
  await expect(network.route('**', { path: 'none.png' })).rejects.toThrow(/no file to answer with/);
  await expect(network.waitFor('**', Promise.resolve())).rejects.toThrow(/takes a function/);
  await expect(network.replay('none.har')).rejects.toThrow(/update: true/);
  await expect(network.replay('package.json')).rejects.toThrow(/not a HAR file/);
});
