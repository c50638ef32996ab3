const { $, allure, test, describe, request, eventually, pause } = require('jest-limelight');

const withPage = process.env.BROWSER === 'none' ? test.skip : test;
const echo = async (method, options) => (await request[method]('/echo', options)).json();

test('methods and bodies', async () => {
  expect(await echo('post', { json: { a: 1 } })).toMatchObject({
    method: 'POST',
    body: '{"a":1}',
    headers: { 'content-type': 'application/json' },
  });
  expect(await echo('put', { form: { a: 'b c', n: 1 } })).toMatchObject({ method: 'PUT', body: 'a=b+c&n=1' });
  expect(await echo('patch', { body: Buffer.from('raw') })).toMatchObject({ method: 'PATCH', body: 'raw' });
  expect(await echo('delete', { query: { id: ['ä&', 2], none: undefined } })).toMatchObject({
    method: 'DELETE',
    url: '/echo?id=%C3%A4%26&id=2',
  });
  const { body } = await echo('fetch', {
    method: 'post',
    multipart: { note: 'hi', file: { path: 'package.json' }, blob: new Blob(['blob']) },
  });
  expect(body).toMatch(
    /name="note"\r\n\r\nhi[^]*filename="package.json"\r\nContent-Type: application\/json[^]*"shop"[^]*\r\nblob\r\n/,
  );
});

test('its answer is a standard Response, whose JSON equals the test’s', async () => {
  const answer = await request.get('/refuse');
  expect(answer).toBeInstanceOf(Response);
  expect([answer.ok, answer.status]).toEqual([false, 409]);
  expect(await answer.json()).toStrictEqual({ error: 'Out of stock', token: expect.any(String) });
});

test('a cookie that is set on the way holds, until it is removed', async () => {
  expect(await (await request.post('/sign-in?as=ann')).json()).toMatchObject({
    method: 'GET',
    headers: { cookie: 'user=ann' },
  });
  await request.get('/sign-out');
  expect((await echo('get')).headers.cookie).toBeUndefined();
});

withPage('cookies go to the page and come from it', async () => {
  await request.get('/sign-in?as=ann');
  await page.goto('/');
  await page.evaluate('document.cookie = "theme=dark"');
  expect(await page.evaluate('fetch("/echo").then((answer) => answer.json())')).toMatchObject({
    headers: { cookie: 'user=ann; theme=dark' },
  });
  expect((await echo('get')).headers.cookie.split('; ').sort()).toEqual(['theme=dark', 'user=ann']);
});

describe('signed in by a hook', () => {
  beforeAll(() => request.get('/sign-in?as=block'));
  test('a call has its cookie', async () => expect((await echo('get')).headers.cookie).toBe('user=block'));
  test('but not a test that is signed out', { browser: { storageState: false } }, async () =>
    expect((await echo('get')).headers.cookie).toBeUndefined(),
  );
  withPage('and so has a page', async () =>
    expect(await (await page.goto('/echo')).json()).toMatchObject({ headers: { cookie: 'user=block' } }),
  );
});

describe(
  'with settings',
  { browser: { headers: { 'x-team': 'blue' }, httpCredentials: { username: 'ann', password: 'open-sesame' } } },
  () => {
    test('a call follows them', async () => {
      expect((await echo('get')).headers['x-team']).toBe('blue');
      expect(await (await request.get('/guarded')).text()).toBe('ann:open-sesame');
    });
  },
);

describe('with a saved sign-in', { browser: { storageState: 'saved.json' } }, () => {
  beforeAll(async () => expect((await echo('get')).headers.cookie).toBe('user=saved'));
  test('a hook and a test have its cookie', async () => expect((await echo('get')).headers.cookie).toBe('user=saved'));
});

describe('at once', () => {
  for (const name of ['a', 'b'])
    test.concurrent(`concurrent ${name}`, async ({ request }) => {
      expect((await (await request.get('/echo')).json()).headers.cookie).toBeUndefined();
      await request.get(`/sign-in?as=${name}`);
      expect((await (await request.get('/echo')).json()).headers.cookie).toBe(`user=${name}`);
    });
});

test('fails after a call', async () => {
  const answer = await request.post('/refuse', { json: { item: 'Milk', password: 'hunter2-hunter2' } });
  expect(answer.status).toBe(200);
  await request.get('/echo', { headers: { authorization: `Bearer ${answer.status}`, 'x-api-key': 'KEY9988776655aa' } });
});

test('wrong use', async () => {
  await expect(request.get('/never', { timeout: 100 })).rejects.toThrow(
    /GET http.*never failed: there was no answer in 100 ms/,
  );
  await expect(request.post('/echo', { data: {} })).rejects.toThrow(/"data"/);
  await expect(request.post('/echo', { json: 1, form: {} })).rejects.toThrow(/one body/);
  await expect(request.get('/echo', { json: 1 })).rejects.toThrow(/Use "query"/);
  await expect(eventually(Promise.resolve())).rejects.toThrow(/takes a function/);
});

test('eventually, with fake timers', async () => {
  jest.useFakeTimers();
  let tries = 0;
  const value = await eventually(async () => {
    await request.get('/real');
    expect(++tries).toBe(3);
    return 'done';
  });
  jest.useRealTimers();
  expect(value).toBe('done');
});

test('fails just before its timeout', { timeout: 1_500 }, () =>
  eventually(() => expect(1).toBe(2), { timeout: 60_000 }),
);

test('fails for a block that stays false', () => eventually(() => false, { timeout: 50 }));

withPage('fails with what an element in eventually last showed', async () => {
  await page.setContent('<h1>Waiting</h1>');
  await expect($('h1')).toBeVisible();
  await eventually(() => allure.step('look', () => expect($('h1')).toHaveText('Done', { timeout: 20_000 })), {
    timeout: 500,
  });
});

withPage('no action lands after eventually has given up', async () => {
  await page.setContent('<button hidden onclick="window.clicked = true">Pay</button>');
  await expect(eventually(() => $('button').click(), { timeout: 300 })).rejects.toThrow(/gave up/);
  await page.evaluate('document.querySelector("button").hidden = false; new Promise((done) => setTimeout(done, 600))');
  expect(await page.evaluate('window.clicked')).toBeUndefined();
});

test('eventually ends a call that it cuts short, and prefers the error of a whole try', async () => {
  await request.get('/echo');
  await expect(eventually(() => request.get('/never'), { timeout: 200 })).rejects.toThrow(
    /never failed: there was no answer/,
  );
  let tries = 0;
  const block = () => (++tries === 1 ? expect('first').toBe('other') : request.get('/never'));
  await expect(eventually(block, { timeout: 1_000 })).rejects.toThrow(/first[^]*after 2 tries/);
  await expect(eventually(() => new Promise(() => {}), { timeout: 50 })).rejects.toThrow(/did not come back/);
});

test('what a try that passed has left to run keeps its own timeout', async () => {
  const wait = () => request.get('/never', { timeout: 400 });
  const { later } = await eventually(() => ({ later: new Promise((done) => setTimeout(done, 300)).then(wait) }), {
    timeout: 100,
  });
  await expect(later).rejects.toThrow(/no answer in [34]\d\d ms/);
});

test('pause with no terminal', () => pause());
