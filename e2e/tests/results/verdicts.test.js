const { expectAgreement } = require('../../support/invariant');
const { Project, runPlain } = require('../../support/project');
const { labels, names, outline } = require('../../support/results');

const FILES = {
  'hooks.test.js': `
    for (const hook of ['beforeAll', 'beforeEach', 'afterEach', 'afterAll']) describe(hook, () => {
      globalThis[hook](() => { throw new Error(hook + ' broke'); });
      test('under ' + hook, () => {});
    });
    describe('both', () => {
      afterEach(() => { throw new Error('second'); });
      test('two errors', () => expect(1).toBe(2));
    });
    test('beside them', () => {});`,
  'errors.test.js': `
    const assert = require('node:assert');
    class DomainError extends Error {} class StockError extends DomainError {}
    expect.extend({ toBeEven: (n) => ({ pass: n % 2 === 0, message: () => n + ' is odd' }) });
    test('toEqual', () => expect({ a: 1 }).toEqual({ a: 2 }));
    test('no length', () => expect(undefined).toHaveLength(1));
    test('assert', () => assert.strictEqual('a', 'b'));
    test('custom matcher', () => expect(3).toBeEven());
    test('says assert', () => { throw new TypeError('could not assert expectation'); });
    test('subclass', () => { throw new StockError('none left'); });
    test('string', () => { throw 'oops'; });
    test('undefined', () => Promise.reject(undefined));
    test('cause', () => { throw new Error('outer', { cause: new Error('middle', { cause: 'root' }) }); });
    test('aggregate', () => Promise.any([Promise.reject(new Error('one')), Promise.reject(new Error('two'))]));
    test('done', (done) => { setTimeout(() => done(new Error('passed to done')), 5); });
    test('done passes', (done) => { setTimeout(done, 5); });
    test('generator', function* () { yield Promise.resolve(); allure.logStep('in generator'); });
    test('timeout', () => allure.step('hangs', () => new Promise(() => {})), 50);
    test('snapshot', () => allure.step('compare', () => { expect(1).toMatchInlineSnapshot('2'); }));
    test('assertions', () => { expect.assertions(1); });
    test('hasAssertions', () => { expect.hasAssertions(); });
    test('uncaught', (done) => { setTimeout(() => { setTimeout(done, 20); throw new Error('from a timer'); }); });
    test('rejection', async () => { Promise.reject(new Error('nobody waits')); await new Promise((done) => setTimeout(done, 30)); });`,
  'modes.test.js': `
    test.skip('skip', () => {});
    test.todo('todo');
    describe.skip('block', () => test('in skipped block', () => {}));
    test.failing('xfail', () => expect(1).toBe(2));
    test.failing('xpass', () => {});`,
  'only.test.js': `test.only('focused', () => {}); test('not focused', () => {});`,
  'retries.test.js': `jest.retryTimes(2); let tries = 0;
    beforeEach(() => allure.logStep('before ' + tries));
    test('flaky', () => { allure.logStep('try ' + ++tries); if (tries > 1) allure.parameter('late', 1); expect(tries).toBe(2); });
    test('hopeless', () => expect(1).toBe(2));`,
  'late.test.js': `test('leaves a rejection', () => { setTimeout(() => Promise.reject(new Error('too late')), 20); });
    afterAll(() => new Promise((done) => setTimeout(done, 100)));`,
  'syntax.test.js': `test('x', () => {`,
  'throws.test.js': `test('declared', () => {}); throw new Error('at the top');`,
  'empty.test.js': '',
};

describe.each([29, 30])('on Jest %i', (jest) => {
  let run;
  beforeAll(async () => {
    const settings = {
      jest,
      options: { browser: false, failErrors: ['DomainError'] },
      config: { transform: undefined },
    };
    const project = new Project(
      {
        ...FILES,
        'jest.config.js': `module.exports = { preset: 'jest-limelight', testEnvironmentOptions: ${JSON.stringify(settings.options)} }`,
      },
      settings,
    );
    run = await project.run(['--ci'], { FORCE_COLOR: '1' });
  });

  test('every result agrees with Jest', () => expectAgreement(run));

  test('a failed hook fails the tests it affects, and afterAll has an entry of its own', () => {
    for (const hook of ['beforeAll', 'beforeEach', 'afterEach'])
      expect(run.result(`under ${hook}`)).toMatchObject({ status: 'broken', message: `${hook} broke` });
    expect(run.result('under beforeAll').befores).toMatchObject([{ name: 'beforeAll', status: 'broken' }]);
    expect(run.statuses).toMatchObject({
      'under afterAll': 'passed',
      'afterAll hook': 'broken',
      'beside them': 'passed',
    });
    expect(run.result('beside them').befores).toEqual([]);
    expect(run.result('two errors').message).toMatch(/Expected: 2[^]*second/);
  });

  test('failed or broken is decided by what the error is', () => {
    const failed = ['toEqual', 'assert', 'custom matcher', 'subclass', 'snapshot', 'assertions', 'hasAssertions'];
    const broken = ['says assert', 'string', 'undefined', 'cause', 'aggregate', 'done', 'timeout', 'uncaught'];
    expect(run.statuses).toMatchObject(
      Object.fromEntries([...failed.map((name) => [name, 'failed']), ...broken.map((name) => [name, 'broken'])]),
    );
    expect(run.statuses['no length']).toBe('broken');
    expect(run.result('string').message).toBe('thrown: "oops"');
    expect(run.result('cause').message).toBe('outer\nCaused by: middle\nCaused by: thrown: "root"');
    expect(run.result('aggregate').message).toMatch(/Error 1 of 2: one\nError 2 of 2: two/);
    expect(['timeout', 'snapshot', 'generator'].flatMap((name) => outline(run.result(name)))).toEqual([
      'hangs [broken]',
      'compare [failed]',
      'in generator',
    ]);
  });

  test('details are plain text, with both values and only the frames of the user', () => {
    expect(run.everything()).not.toContain('\\u001b');
    expect(run.result('assert').statusDetails).toMatchObject({ expected: 'b', actual: 'a' });
    const { statusDetails, limelight } = run.result('toEqual');
    expect(statusDetails).toMatchObject({ expected: '{"a":2}', actual: '{"a":1}' });
    expect(statusDetails.trace.match(/^\s+at .*/gm)).toEqual([expect.stringContaining('errors.test.js:5:')]);
    expect(limelight.source).toMatchObject({ file: 'errors.test.js', line: 5 });
  });

  test('skips and expected failures follow the table of outcomes', () => {
    expect(run.statuses).toMatchObject({
      skip: 'skipped',
      todo: 'skipped',
      'in skipped block': 'skipped',
      focused: 'passed',
      'not focused': 'skipped',
      xfail: 'skipped',
      xpass: 'failed',
    });
    expect(run.result('xfail').statusDetails).toMatchObject({
      known: true,
      message: 'XFAIL: expected to fail',
      trace: expect.stringContaining('Expected: 2'),
    });
    expect(['xfail', 'xpass'].flatMap((name) => labels(run.result(name), 'outcome'))).toEqual(['xfailed', 'xpassed']);
  });

  test('each retry is a result in one history, and a pass on retry is flaky', () => {
    const attempts = run.attempts('flaky');
    expect(
      attempts.map((attempt) => [
        attempt.status,
        attempt.statusDetails.flaky,
        ...outline(attempt),
        ...outline(attempt.befores[0]),
      ]),
    ).toEqual([
      ['failed', undefined, 'try 1', 'before 0'],
      ['passed', true, 'try 2', 'before 1'],
    ]);
    expect(attempts[0].parameters).toEqual(attempts[1].parameters);
    expect(run.attempts('hopeless')).toHaveLength(3);
  });

  test('a file that does not load is red and says why', () => {
    expect(run.result('syntax.test.js').message).toMatch(/Unexpected token/);
    expect(run.result('throws.test.js')).toMatchObject({ status: 'broken', message: 'at the top' });
    expect(run.result('empty.test.js').message).toMatch(/at least one test/);
  });

  test('tests that -t leaves out do not appear, and fullTrace keeps every frame', async () => {
    const filtered = await runPlain(
      `test('wanted', () => expect(1).toBe(2)); test('other', () => {}); test.skip('another', () => {});`,
      { jest, args: ['-t', 'wanted'], options: { fullTrace: true } },
    );
    expect(names(filtered.results)).toEqual(['wanted']);
    expect(filtered.result('wanted').statusDetails.trace).toContain('jest-circus');
  });
});

test.each([
  ['at once', '{ retryImmediately: true, waitBeforeRetry: 5 }', ['flaky', 'flaky', 'steady']],
  ['as a whole block', '{ entireDescribe: true }', ['flaky', 'steady', 'flaky', 'steady']],
])('retries %s are results too', async (_, options, order) => {
  const run = await runPlain(`describe('block', () => { jest.retryTimes(1, ${options}); let tries = 0, runs = 0;
    const pause = () => new Promise((done) => setTimeout(done, 3));
    beforeAll(() => allure.logStep('run ' + ++runs));
    afterEach(pause);
    test('flaky', () => expect(++tries).toBe(2)); test('steady', () => {}); });`);
  expectAgreement(run);
  expect(names(run.results)).toEqual(order);
  expect([run.result('flaky').statusDetails.flaky, run.result('steady').statusDetails.flaky]).toEqual([
    true,
    undefined,
  ]);
  expect(run.result('flaky').befores.flatMap((hook) => outline(hook))).toEqual([`run ${order.length - 2}`]);
});

test("Jest's own output, and the places of its tests, are what they are without us", async () => {
  const source = `test.each([1, 2])('row %i', (n) => { console.log('hello', n); expect(n).toBe(1); });\ntest.failing.each([1])('passes %i', () => {});`;
  const runs = await Promise.all(
    [{}, { preset: null }].map((config) =>
      runPlain(source, { config, args: ['--testLocationInResults', '--verbose=false'] }),
    ),
  );
  const [ours, bare] = runs.map(({ json, output }) => ({
    places: json.testResults[0].assertionResults.map(({ location, status }) => [location?.line, status]),
    logs: output.match(/console\.log\s+hello.*\s+at .*/g),
    says: output.includes('Failing test passed'),
  }));
  expect(ours).toEqual({
    ...bare,
    places: [
      [1, 'passed'],
      [1, 'failed'],
      [2, 'failed'],
    ],
  });
  expect(ours.logs).toHaveLength(2);
});
