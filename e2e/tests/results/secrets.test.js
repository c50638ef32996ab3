const { readdirSync } = require('node:fs');
const { runPlain } = require('../../support/project');
const { attachment, outline, parameters } = require('../../support/results');

const SOURCE = (token) => `const { secret } = require('jest-limelight');
  jest.retryTimes(1); let tries = 0;
  test('early mentions ${token}', () => attach('log with ${token}', 'Log'));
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
