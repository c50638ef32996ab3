const { readdirSync } = require('node:fs');
const { Project, runPlain } = require('../../support/project');
const { attachment, outline } = require('../../support/results');

const REPORT = 'limelight-report/index.html';

describe('a file that a virus scanner holds', () => {
  const SOURCE = `const { secret } = require('jest-limelight');
    test('fails', () => { attach(Buffer.from('bytes'), 'Bytes'); attach('key ' + secret('k3y-' + 12345), 'Text'); expect(1).toBe(2); });`;
  /** Makes `calls` fail `times` times for each of our files whose name matches. */
  const locking = (calls, times, names = /./, code = 'EPERM') => ({
    files: {
      'lock.js': `const fs = require('fs'), tries = new Map();
        for (const call of ${JSON.stringify(calls)}) { const real = fs[call]; fs[call] = (...args) => {
          const path = String(args[/rename|copy/.test(call) ? 1 : 0]);
          if (/allure-results|limelight-report/.test(path) && ${names}.test(path) && tries.set(call + path, (tries.get(call + path) ?? 0) + 1).get(call + path) <= ${times})
            throw Object.assign(new Error('${code}: locked'), { code: '${code}' });
          return real(...args);
        }; }`,
    },
    env: { NODE_OPTIONS: '--require ./lock.js' },
  });
  const texts = (run) => ['Bytes', 'Text'].map((name) => run.textOf(attachment(run.result('fails'), name)));

  test.each([
    ['for a moment', locking(['renameSync', 'openSync', 'copyFileSync'], 2)],
    ['for a moment, as busy', locking(['renameSync', 'copyFileSync'], 1, /./, 'EBUSY')],
    ['against every rename', locking(['renameSync'], Infinity)],
  ])('%s costs nothing', async (_, lock) => {
    const run = await runPlain(SOURCE, lock);
    expect(texts(run)).toEqual(['bytes', 'key ******']);
    expect(run.project.read(REPORT)).toContain('1 of 1 test failed');
    expect(run.output).not.toContain('jest-limelight:');
  });

  test('for good is kept, and the next command puts it in its place', async () => {
    const run = await runPlain(
      SOURCE,
      locking(['renameSync', 'copyFileSync'], Infinity, /results.[\w-]+-attachment|index.html$/),
    );
    expect(run.output).toMatch(/could not store the attachment "Bytes"[^]*Its content is in .*index.html/);
    const [kept] = readdirSync(run.project.path('limelight-report'));
    expect(run.project.read(`limelight-report/${kept}`)).toContain('1 of 1 test failed');
    await run.project.cli(['report']);
    expect([texts(run), run.project.results().results.length]).toEqual([['bytes', 'key ******'], 1]);
  });
});

test('a results folder that is removed during the run is made again, with what had been written', async () => {
  const files = {
    'a.test.js': `test('earlier file', () => allure.logStep('One'));${' '.repeat(999)}`,
    'b.test.js': `test('earlier test', () => allure.logStep('Two'));
      test('removes', () => require('fs').rmSync('allure-results', { recursive: true }));
      test('later test', () => { allure.logStep('Three'); attach('text', 'Note'); });`,
  };
  const run = await new Project(files, { options: { browser: false } }).run(['-i']);
  expect(run.results.flatMap((result) => outline(result))).toEqual(['One', 'Two', 'Three']);
  expect(run.textOf(attachment(run.result('later test'), 'Note'))).toBe('text');
  expect(run.project.read(REPORT)).toContain('4 tests passed');
  expect(run.output).not.toContain('jest-limelight:');
});
