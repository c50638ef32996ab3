const { cpSync, readFileSync, readdirSync, statSync } = require('node:fs');
const { join } = require('node:path');
const { Project, runInBrowser, runPlain } = require('../../support/project');
const { attachment, outline, parameters } = require('../../support/results');
const { freePort, serve } = require('../../support/tools');

const SOURCE = (token) => `const { secret } = require('jest-limelight');
  jest.retryTimes(1); let tries = 0;
  test('early mentions ' + '${token}', () => attach('log with ${token}', 'Log'));
  test('retried', async () => {
    allure.parameter('card', '4111-"1111"', { mode: 'masked' });
    allure.parameter('apiToken', 'by-its-name');
    if (++tries === 1) throw new Error('refused ${token} and 4111-"1111"');
    await allure.step('Send ' + secret('${token}'), () => extras.json({ card: '4111-"1111"', url: encodeURIComponent('${token}') }));
    extras.column('type', '${token}');
    allure.wrapStep('PIN {0}', (pin) => {})(secret('42'));
    allure.logStep('42 items');
  });
  test.each([{ user: 'ann', password: 'row-password' }])('row $password', ({ password }) => expect(password).toBe('other'));`;

test('a secret is in no text of the results or the report, and ids are made before masking', async () => {
  const options = { environmentInfo: { DB_PASSWORD: 'in-the-table' } };
  const [run, other] = await Promise.all(
    ['tok/en-one', 'tok/en-two'].map((token) => runPlain(SOURCE(token), { options })),
  );
  const text = run.everything() + run.project.read('limelight-report/index.html');
  for (const value of ['en-one', '4111-', 'by-its-name', 'row-password', 'in-the-table'])
    expect(text).not.toContain(value);
  expect(run.attempts('retried')[0].message).toBe('refused ****** and ******');
  expect(outline(run.result('retried'))).toEqual(['Send ******', 'PIN ******', '42 items']);
  expect(parameters(run.result('row ******'))).toEqual({ user: 'ann', password: '******' });
  expect(run.textOf(attachment(run.result('early mentions ******'), 'Log'))).toBe('log with ******');
  expect(run.result('early mentions ******').historyId).not.toBe(other.result('early mentions ******').historyId);
  expect(
    readdirSync(run.project.path('allure-results/.limelight')).filter((name) => !/\.(files|json)$/.test(name)),
  ).toEqual([]);
});

test('the source lines of a failure hide the secrets that the test never reached', async () => {
  const run = await runPlain(`test('rejects a wrong password', async () => { attach('kept');
    if (0) { const user = { password: 'first-one', name: 'ann' }; send(secret(
      'second-one')); }
    throw new Error('early');
    await $('#password').fill("third-one"); await $('#user').fill('bob');
    await page.type('form [name=password]', \`fourth-one\`); await app.password.fill('my password');
  });`);
  expect(
    run
      .result('rejects a wrong password')
      .limelight.source.lines.join('\n')
      .match(/(["'`]).*?\1/g)
      .map((text) => text.slice(1, -1)),
  ).toEqual([
    'rejects a wrong password',
    'kept',
    '******',
    'ann',
    '******',
    'early',
    '#password',
    '******',
    '#user',
    'bob',
    'form [name=password]',
    '******',
    '******',
  ]);
});

/** Every file under a folder as one text, those in dot folders too. */
function allUnder(dir) {
  const paths = readdirSync(dir, { recursive: true }).map((name) => join(dir, name));
  return paths.flatMap((path) => (statSync(path).isFile() ? readFileSync(path, 'utf8') : [])).join('\n');
}

test('a killed run leaves no secret in its results folder, and is recovered here or on another machine', async () => {
  const source = `const { secret } = require('jest-limelight');
    const late = 'late-' + 'value1';
    test('early ' + late, () => { allure.logStep('Got ' + late); attach('log of ' + late, 'Log'); extras.column(late, late); });
    test('fails', () => { allure.parameter('password', 'pw' + '-1'); secret(late); console.log(late); throw new Error('refused ' + late); });
    test('last', () => { if (process.env.KILL) process.kill(process.pid, 'SIGKILL'); });`;
  const project = new Project({ 'a.test.js': source }, { options: { browser: false } });
  await project.run(['-i'], { KILL: '1' });
  expect(allUnder(project.path('allure-results'))).not.toMatch(/late-value1|pw-1/);

  const elsewhere = new Project({});
  cpSync(project.path('allure-results'), elsewhere.path('allure-results'), { recursive: true });
  for (const place of [elsewhere, project]) {
    await place.cli(['report']);
    const { statuses, result, textOf } = place.results();
    expect(statuses).toEqual({ 'early ******': 'passed', fails: 'broken', last: 'broken' });
    expect([result('fails').message, textOf(attachment(result('early ******'), 'Log'))]).toEqual([
      'refused ******',
      'log of ******',
    ]);
    expect(allUnder(place.path('allure-results'))).not.toMatch(/late-value1|pw-1/);
  }
  expect(allUnder(project.temp)).not.toContain('late-value1');
  const { results } = await project.run();
  expect([results.length, new Set(results.map(({ historyId }) => historyId)).size]).toEqual([6, 3]);
});

describe('an address', () => {
  const site = serve({ '/': '<a href="/out?x=1&access_token=PAGEKEY1">out</a>', '/api': '' });

  test('has its credentials masked wherever it is written', async () => {
    const run = await runInBrowser(
      `const key = (name) => name + 'KEY1';
      test('GET /a?token=expired is refused', async () => {
        await page.goto('/?jwt=' + key('GOTO'));
        await page.evaluate((url) => { console.log(url); return fetch(url).then((answer) => answer.text()); }, '/api?api_key=' + key('QUERY'));
        allure.link('https://ci.example/?token=' + key('LINK'));
        console.log('redis://:' + key('LOG') + '@cache');
        await page.goto('http://127.0.0.1:${await freePort()}/?csrf=' + key('ERROR'));
      });`,
      {
        options: { baseURL: `${site.url}/?apikey=BASEKEY1`, environmentInfo: { Database: 'postgres://app:DBKEY1@db' } },
      },
    );
    const text = run.everything() + run.project.read('limelight-report/index.html');
    expect(text.match(/\w+KEY1/g)).toBeNull();
    expect(run.result('GET /a?token=expired is refused').message).toContain('/?csrf=******');
    expect(text).toContain('/api?api_key=******');
  });

  test('in browser.connect is in no result, and not in the terminal', async () => {
    const browserURL = `http://ann:GRIDKEY1@127.0.0.1:${await freePort()}/`;
    const run = await runInBrowser(`test('t', () => page.title());`, {
      options: { browser: { connect: { browserURL } } },
    });
    expect(run.result('t').message).toContain('could not connect');
    expect(run.everything() + run.output).not.toContain('GRIDKEY1');
  });
});

test('a title that stands in the source is left, and an ordinary word garbles nothing', async () => {
  const run = await runInBrowser(`const { $ } = require('jest-limelight');
    describe('k3y-0001 works', () => test('accepted cookies hide the banner', async () => {
      allure.parameter('cookieConsent', 'accepted');
      allure.parameter('order', 'accepted');
      allure.parameter('token', 'k3y-0001');
      allure.logStep('The offer is accepted with ' + 'k3y-0001');
      await page.setContent('<input id="password" type="password">Forgot your password?');
      await $('#password').fill('password');
      extras.json({ password: 'password', state: 'accepted' });
      throw new Error('Wrong password');
    }));`);
  const result = run.result('accepted cookies hide the banner');
  expect([result.fullName, result.message, parameters(result), outline(result)]).toEqual([
    'shop:a.test.js#k3y-0001 works accepted cookies hide the banner',
    'Wrong password',
    { cookieConsent: '******', order: 'accepted', token: '******' },
    ['The offer is accepted with ******', 'Set the content of the page', 'Fill the "#password" element with "******"'],
  ]);
  expect(JSON.parse(run.textOf(attachment(result, 'JSON')))).toEqual({ password: '******', state: 'accepted' });
  expect(run.textOf(attachment(result, 'Page source'))).toContain('type="password">Forgot your password?');
});

test('a field that says "new-password" to turn autofill off holds no secret, but a shown password does', async () => {
  const run = await runInBrowser(`const { $ } = require('jest-limelight');
    test('t', async () => {
      const fields = { city: 'role="combobox"', find: 'type="search"', mail: 'type="email"', shown: 'type="text"' };
      await page.setContent(Object.entries(fields).map(([id, kind]) => \`<input id="\${id}" \${kind} autocomplete="new-password">\`).join(''));
      await $('#city').fill('Lisbon 1');
      await page.type('#find', 'Kettle 2');
      await $('#mail').fill('ann@shop.example');
      await $('#shown').fill('Hunter' + '-2026');
      throw new Error('For the trace');
    });`);
  expect(outline(run.result('t')).slice(1)).toEqual([
    expect.stringContaining('"Lisbon 1"'),
    expect.stringContaining('"Kettle 2"'),
    expect.stringContaining('"ann@shop.example"'),
    expect.stringContaining('"******"'),
  ]);
  expect(run.everything()).not.toContain('Hunter-2026');
});
