const { test, download, network } = require('jest-limelight');

const get = (url, init) =>
  page.evaluate(
    (...args) =>
      fetch(...args).then(
        (answer) => answer.text(),
        () => 'failed',
      ),
    url,
    init,
  );
const bytes = (url) => page.evaluate(async (from) => [...new Uint8Array(await (await fetch(from)).arrayBuffer())], url);
const signIn = () => get('/echo', { method: 'POST', body: JSON.stringify({ password: 'hunter2-hunter2' }) });
let counts;

test('records', async () => {
  await network.replay('shop.har', { update: true });
  await page.goto('/');
  counts = [await get('/count'), await get('/count')];
  await bytes('/picture');
  await signIn();
});

const elsewhere = async () => {
  await page.goto('/sign-in?as=ann');
  const [popup] = await Promise.all([
    new Promise((done) => page.once('popup', done)),
    page.evaluate('void open("/first?popup")'),
  ]);
  await popup.waitForFunction('window.first');
  expect(await (await download(() => page.goto('/export'))).text()).toBe('name\nKäse');
};

test('a second test records a redirect, a popup and a download', async () => {
  await network.replay('shop.har', { update: true, url: /sign-in|echo|popup|export/ });
  await elsewhere();
});

test('which replay', async () => {
  await network.route('**', 'abort');
  await network.replay('shop.har');
  await elsewhere();
});

test('replays in order, with the network off', async () => {
  await network.route('**', 'abort');
  await network.replay('shop.har');
  await page.goto('/');
  expect([await get('/count'), await get('/count'), await get('/count')]).toEqual([...counts, counts[1]]);
  expect([await bytes('/picture'), await get('/real')]).toEqual([[137, 80, 255, 0], 'failed']);
  expect(await signIn()).toContain('POST');
});

test('adds what is missing', async () => {
  await network.replay('shop.har', { update: 'missing' });
  await page.goto('/');
  expect([await get('/count'), await get('/real')]).toEqual([counts[0], 'real']);
});

test('has it then', async () => {
  await network.route('**', 'abort');
  await network.replay('shop.har');
  await page.goto('/');
  expect(await get('/real')).toBe('real');
});

test.each(['beside/other.har', 'other.zip'])('bodies in files: %s', async (path) => {
  await network.replay(path, { url: 'http://shop.test/**' });
  await page.goto('http://shop.test/old');
  expect([page.url(), await page.title()]).toEqual(['http://shop.test/', 'Käse']);
});
