const { readFileSync, statSync, truncateSync } = require('node:fs');
const { Project } = require('../../support/project');
const { attachment, outline, parameters } = require('../../support/results');
const { dataOf } = require('../../support/viewer');

test('past each limit, the result is kept and says what is missing', async () => {
  const project = new Project(
    {
      'huge.bin': '',
      'a.test.js': `test('deep', async () => { const dive = (n) => n && allure.step('level', () => dive(n - 1)); await dive(200); });
        test('long', () => { allure.logStep('n'.repeat(5000)); throw new Error('m'.repeat(1e6)); });
        test('huge', () => { attach({ path: 'huge.bin' }); attach('t'.repeat(3e6), 'Text'); });
        test('chatty', () => { for (let n = 0; n < 6000; n++) console.log(n); throw 1; });
        test('many', () => { for (let n = 0; n < 1e5; n++) allure.logStep('s'); }, 120000);`,
    },
    { options: { browser: false } },
  );
  truncateSync(project.path('huge.bin'), 3 * 1024 ** 3);
  const run = await project.run(['--silent']);
  const levels = outline(run.result('deep'));
  expect([levels.length, Math.max(...levels.map((line) => line.indexOf('l') / 2 + 1))]).toEqual([200, 50]);
  expect([run.result('long').steps[0].name, run.result('long').message]).toEqual([
    expect.stringMatching(/^n{1000}… \[cut: 4000 /),
    expect.stringMatching(/^m{100000}… \[cut: /),
  ]);
  expect(run.output).toMatch(/nested deeper than 50 levels[^]*huge.bin is over the limit of 2 GiB/);
  expect(readFileSync(run.pathOf(attachment(run.result('chatty'), 'Test output')), 'utf8')).toMatch(
    /^\[1000 earlier lines were left out\]\n.* 1000\n/,
  );
  expect(run.result('many').steps).toHaveLength(1e5);
  const text = dataOf(project.read('limelight-report/index.html')).media.find(({ name }) => name === 'Text');
  expect([text.text.length, statSync(project.path('limelight-report', text.href)).size]).toEqual([16 * 1024, 3e6]);
});

test('a promise carries no more baggage in a later file than in the first', async () => {
  const source = `test('t', async () => {
    await allure.step('s', async () => {});
    allure.parameter('symbols', Object.getOwnPropertySymbols(Promise.resolve()).length);
    const storage = new (require('async_hooks').AsyncLocalStorage)();
    expect(await storage.run('own', async () => (await 0, storage.getStore()))).toBe('own');
    storage.disable();
  });`;
  const files = Object.fromEntries([1, 2, 3, 4].map((n) => [`f${n}.test.js`, source.replace("'t'", `'t${n}'`)]));
  const run = await new Project(files, { options: { browser: false } }).run(['--runInBand']);
  const counts = [1, 2, 3, 4].map((n) => parameters(run.result(`t${n}`)).symbols);
  expect([run.json.numPassedTests, counts]).toEqual([4, Array(4).fill(counts[0])]);
});
