const { zipSync, strToU8 } = require('fflate');
const { attachment, attachmentsIn, names, outline, parameters } = require('../../support/results');
const { testWith } = require('../../support/tools');
const { runSuite, serveSite, surprises } = require('./site');

const site = serveSite();

test('routes', async () => {
  const ran = await runSuite('routes', site);
  expect(surprises(ran)).toEqual([]);
  const thrown = ran.result('fails for a handler that throws');
  expect(thrown.message).toContain('not valid JSON');
  expect(outline(thrown)).toContain('Route the requests to "**/fine"');
  const { entries } = JSON.parse(ran.textOf(attachment(thrown, 'Network'))).log;
  expect(entries.filter((entry) => entry._faked).map(({ request }) => request.url.slice(-4))).toEqual(['fine', 'real']);
  expect(ran.result('fails when no answer matches').message).toMatch(
    /No response matched "\*\*\/api\/save"[^]*200 GET http.*\/real/,
  );
});

test('a HAR is recorded, replayed and updated', async () => {
  const entry = (path, response) => ({ request: { method: 'GET', url: `http://shop.test${path}` }, response });
  const headers = [
    { name: 'content-type', value: 'text/html; charset=utf-8' },
    { name: 'content-encoding', value: 'br' },
  ];
  const entries = [
    entry('/old', { status: 302, headers: [{ name: 'location', value: '/' }] }),
    entry('/', { status: 200, headers, content: { _file: 'body.html' } }),
  ];
  const [har, body] = [`\uFEFF${JSON.stringify({ log: { entries } })}`, '<title>Käse</title>'];
  const files = {
    'beside/other.har': har,
    'beside/body.html': body,
    'other.zip': zipSync({ 'har.har': strToU8(har), 'body.html': strToU8(body) }),
  };
  const ran = await runSuite('replay', site, { files });
  expect(surprises(ran)).toEqual([]);
  expect(ran.output).toMatch(/shop.har has no entry for GET http.*\/real/);
  const sent = JSON.parse(ran.project.read('shop.har')).log.entries.map(({ request }) => request.postData?.text);
  expect(sent.filter(Boolean)).toEqual([expect.not.stringContaining('hunter2')]);
});

test.each([
  ['a browser', {}],
  ['none', false],
])('API calls and eventually, with %s', async (name, browser) => {
  const files = {
    'saved.json': JSON.stringify({ cookies: [{ name: 'user', value: 'saved', domain: '127.0.0.1', path: '/' }] }),
  };
  const ran = await runSuite('request', site, { files, options: { browser }, env: { BROWSER: name } });
  expect(surprises(ran)).toEqual([]);
  const [call] = ran.result('fails after a call').steps;
  expect([call.name, parameters(call), names(call.attachments)]).toEqual([
    'POST /refuse',
    { status: '409' },
    ['Request body', 'Response body'],
  ]);
  expect(call.attachments.map(ran.textOf)).toEqual([
    expect.stringContaining('Milk'),
    expect.stringContaining('Out of stock'),
  ]);
  expect(ran.everything()).not.toMatch(/tok-4f9a8b7c6d5e|hunter2|KEY99887|open-sesame/);
  expect(attachmentsIn(ran.result('methods and bodies'))).toEqual([]);
  const [tried, ...others] = ran.result('eventually, with fake timers').steps;
  expect([tried.name, parameters(tried), tried.steps, others]).toEqual(['Try until it passes', { tries: '3' }, [], []]);
  expect(ran.result('fails just before its timeout')).toMatchObject({
    status: 'failed',
    message: expect.stringMatching(/Expected: 2[^]*gave up after \d+ tries/),
  });
  if (browser)
    expect(ran.result('fails with what an element in eventually last showed')).toMatchObject({
      status: 'failed',
      message: expect.stringMatching(/Last seen: .*Waiting[^]*gave up after 1 try/),
    });
  expect(ran.output).not.toContain('await missing');
  expect(ran.output).toContain('pause() does not wait here');
});

test('page settings, and a second user', async () => {
  const ran = await runSuite('settings', site, { options: { browser: { timezone: 'Europe/Lisbon' } } });
  expect(surprises(ran)).toEqual([]);
  expect(parameters(ran.result('and more for a test, on its own page'))).toMatchObject({
    device: 'iPhone 15',
    locale: 'de-DE',
  });
  expect(ran.everything()).not.toMatch(/key-9f8e7d6c5b|open-sesame/);
  const failed = ran.result('fails with a second user');
  expect(names(attachmentsIn(failed)).filter((name) => name.startsWith('Screenshot'))).toHaveLength(2);
  expect(ran.textOf(attachment(failed, 'Browser console'))).toContain('de-DE');
  expect(ran.result('fails for an unknown device').message).toContain('iPhone 15 Mega');
});

test("settings, the clock and the network log are there for a popup's first script", async () => {
  const ran = await runSuite('popups', site, { options: { network: 'on' } });
  expect([surprises(ran), ran.code]).toEqual([[], 0]);
  const count = (result) => {
    const { entries } = JSON.parse(ran.textOf(attachment(result, 'Network'))).log;
    return ['/early', '/echo'].map((path) => entries.filter(({ request }) => request.url.endsWith(path)).length);
  };
  expect(ran.results.filter(({ name }) => name.startsWith('opened')).map(count)).toEqual(Array(4).fill([6, 6]));
});

test('downloads', async () => {
  const ran = await runSuite('downloads', site);
  expect(surprises(ran)).toEqual([]);
  expect(outline(ran.result('from a blob'))).toContain('Download the file "b.csv"');
  expect(attachmentsIn(ran.result('from a blob'))).toEqual([]);
  expect(ran.textOf(attachment(ran.result('fails after one'), 'list.csv'))).toBe('name\nKäse');
  expect(ran.result('fails with none').message).toContain('No download began');
});

test('the clock', async () => {
  const ran = await runSuite('clock', site, { options: { video: 'on-failure' } });
  expect(surprises(ran)).toEqual([]);
  const failed = ran.result('fails while it stands still');
  expect(outline(failed)[0]).toBe('Stop the clock at 2030-01-01T09:00:00.000Z');
  expect(names(attachmentsIn(failed))).toEqual(expect.arrayContaining(['Screenshot', 'Video', 'Trace']));
});

testWith('firefox-esr', 'firefox').each(['routes', 'clock'])(
  '%s in Firefox',
  async (name) => {
    const ran = await runSuite(name, site, {
      options: { browser: { launch: { browser: 'firefox' } } },
      env: { BROWSER: 'firefox' },
    });
    expect(surprises(ran)).toEqual([]);
  },
  300_000,
);
