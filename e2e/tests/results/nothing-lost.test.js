const fs = require('node:fs');
const { Project, runPlain, until } = require('../../support/project');
const { attachment, names, outline, parameters } = require('../../support/results');

const plain = (files, settings = {}) =>
  new Project(files, { ...settings, options: { browser: false, ...settings.options } });
const passing = (name) => `test('${name}', () => {});`;
const dying = (how) =>
  `test('finished', () => {}); test('running', () => allure.step('last words', async () => { ${how}; await new Promise(() => {}); }), 60000); test('never', () => {});`;
const HANGS = dying("require('fs').writeFileSync('ready', '')");
const CUT_SHORT = [
  ['finished', 'passed'],
  ['never', 'skipped'],
  ['running', 'broken'],
];
const pairs = ({ results }) => results.map(({ name, status }) => [name, status]).sort();

describe.each([29, 30])('on Jest %i', (jest) => {
  test.each([
    ['is killed', "process.kill(process.pid, 'SIGKILL')"],
    ['exits', 'process.exit(3)'],
  ])('a worker that %s loses nothing and makes no duplicates', async (_, how) => {
    const run = await plain({ 'a.test.js': dying(how), 'b.test.js': passing('other') }, { jest }).run([
      '-w2',
      '--no-cache',
    ]);
    expect(pairs(run)).toEqual([...CUT_SHORT, ['other', 'passed']].sort());
    expect(run.result('running').message).toMatch(/did not finish.*(SIGKILL|exceeding retry limit)/);
    expect(outline(run.result('running'))).toEqual(['last words [broken]']);
  });

  test('process.exit in band still gives results and a report', async () => {
    const run = await runPlain(dying('process.exit(0)'), { jest });
    expect(pairs(run)).toEqual(CUT_SHORT);
    expect(run.project.read('limelight-report/index.html')).toContain('1 of 3 tests failed');
  });

  test.each([[['-i']], [['-w2', '--no-cache']]])('Ctrl+C with %j keeps what had run', async (args) => {
    const project = plain({ 'a.test.js': HANGS, ...(args.length > 1 && { 'b.test.js': 'test.todo("b")' }) }, { jest });
    const running = project.start(args);
    await until(() => project.has('ready'));
    process.kill(-running.child.pid, 'SIGINT');
    expect(await running.ended).toMatchObject({ signal: 'SIGINT', output: expect.stringContaining('Report: ') });
    expect(pairs(project.results())).toEqual(expect.arrayContaining(CUT_SHORT));
    expect(project.results().result('running').message).toContain('interrupted by SIGINT');
  });

  test('--bail keeps the file that another worker was in, and says that the run was cut', async () => {
    const fails = `test('fails', async () => { while (!require('fs').existsSync('ready')) await new Promise((done) => setTimeout(done, 20)); expect(1).toBe(2); }, 60000);`;
    const run = await plain({ 'a.test.js': HANGS, 'b.test.js': fails }, { jest }).run(['--bail', '-w2', '--no-cache']);
    expect(pairs(run)).toEqual([['fails', 'failed'], ...CUT_SHORT]);
    expect(run.globals[0].errors[0].message).toBe('The run was stopped by --bail: 1 test file did not finish.');
    expect(run.output).toContain('Report: ');
  });

  test('--bail lets a run fixture finish its tear-down, whatever files end meanwhile', async () => {
    const waitFor = (name) =>
      `while (!require('fs').existsSync('${name}')) await new Promise((done) => setTimeout(done, 20));`;
    const files = {
      'a.test.js': `test('fails', async () => { ${waitFor('started')} expect(1).toBe(2); }, 60000);`,
      'b.test.js': `test('later', async () => { require('fs').writeFileSync('started', ''); ${waitFor('leaving')} }, 60000);`,
      'run.js': `exports.tenant = async ({}, use) => { await use(1); require('fs').writeFileSync('leaving', '');
        await new Promise((done) => setTimeout(done, 2500)); require('fs').writeFileSync('removed', ''); };`,
      'own.js': 'module.exports = () => {};',
    };
    const settings = { jest, options: { runFixtures: 'run.js' }, config: { globalTeardown: './own.js' } };
    const run = await plain(files, settings).run(['--bail', '-w2', '--no-cache']);
    expect([run.code, run.project.has('removed'), run.result('fails').status]).toEqual([1, true, 'failed']);
  });

  test.each([
    ['the preset', {}],
    ['the environment alone', { preset: null, testEnvironment: 'jest-limelight/environment' }],
  ])('with %s and no reporter, results are written and one warning says what to add', async (_, config) => {
    const files = {
      'a.test.js': `test('a', () => allure.step('s', () => expect(1).toBe(2)));`,
      'b.test.js': passing('b'),
      'c.test.js': 'throw 1',
    };
    const run = await plain(files, { jest, config }).run(['--reporters=default', '-w2', '--no-cache']);
    expect(run.statuses).toEqual({ a: 'failed', b: 'passed', 'c.test.js': 'broken' });
    expect(new Set(run.results.map(({ limelight }) => limelight.runId)).size).toBe(1);
    expect(run.output.split("reporters: ['default', 'jest-limelight/reporter']")).toHaveLength(2);
    expect(run.project.has('allure-results/categories.json')).toBe(true);
  });

  test('one file in two projects has two stable identities, and a foreign environment is reported too', async () => {
    const ours = (name) => ({
      displayName: name,
      preset: 'jest-limelight',
      transform: {},
      testMatch: ['**/a.test.js'],
      testEnvironmentOptions: { browser: false },
    });
    const config = {
      reporters: ['default', 'jest-limelight/reporter'],
      projects: [ours('desk'), ours('phone'), { displayName: 'unit', transform: {}, testMatch: ['**/u.test.js'] }],
    };
    const files = {
      'jest.config.js': `module.exports = ${JSON.stringify(config)}`,
      'a.test.js': passing('twin'),
      'u.test.js': `test('unit', () => expect(1).toBe(2));`,
    };
    const project = plain(files, { jest });
    const both = await project.run();
    expect(
      both
        .attempts('twin')
        .map((result) => parameters(result).project)
        .sort(),
    ).toEqual(['desk', 'phone']);
    expect(both.result('unit')).toMatchObject({ status: 'failed', message: expect.stringContaining('Expected: 2') });
    const again = await project.run(['--selectProjects', 'phone']);
    expect([
      again.attempts('twin').length,
      new Set(again.attempts('twin').map(({ historyId }) => historyId)).size,
    ]).toEqual([3, 2]);
  });
});

test('a run that was killed outright is recovered by the next', async () => {
  const project = plain({ 'a.test.js': HANGS });
  const running = project.start(['-i']);
  await until(() => project.has('ready'));
  process.kill(-running.child.pid, 'SIGKILL');
  await running.ended;
  const run = await project.write({ 'a.test.js': passing('next') }).run();
  expect(pairs(run)).toEqual([...CUT_SHORT, ['next', 'passed']].sort());
  expect(project.read('limelight-report/index.html')).toContain('1 test passed');
});

test('watch mode warns of an output that would start it again', async () => {
  const running = plain({ 'a.test.js': passing('a') }, { options: { resultsDir: 'out' } }).start(['--watchAll']);
  await until(() => running.output.includes('Report: '));
  process.kill(-running.child.pid, 'SIGINT');
  expect((await running.ended).output).toContain(`Add '<rootDir>/out' to "watchPathIgnorePatterns"`);
});

test.each([
  ['the preset', {}, 'allure-results'],
  [
    'createPreset',
    {
      'jest.config.js': `module.exports = require('jest-limelight/config').createPreset({ browser: false, resultsDir: './out/r', report: { history: 'h.json' } });`,
    },
    'out/r',
  ],
])('with %s, each run of watch mode is a run of its own, and starts no other', async (_, files, folder) => {
  const project = plain({ 'a.test.js': passing('first'), ...files });
  const running = project.start(['--watchAll']);
  await until(() => running.output.includes('Report: '));
  await new Promise((done) => setTimeout(done, 2000));
  project.write({ 'a.test.js': passing('second') });
  await until(() => running.output.split('Report: ').length > 2);
  process.kill(-running.child.pid, 'SIGINT');
  await running.ended;
  const { results } = project.results(folder);
  expect(running.output).not.toContain('jest-limelight:');
  expect([names(results), new Set(results.map(({ limelight }) => limelight.runId)).size]).toEqual([
    ['first', 'second'],
    2,
  ]);
  expect(project.read('limelight-report/index.html')).toContain('1 test passed');
});

test('clean removes only what our own finished runs wrote, and shards keep each other', async () => {
  const foreign = {
    'allure-results/00000000-0000-0000-0000-000000000000-result.json': '{"name":"foreign","status":"passed","start":1}',
    'allure-results/history/history.json': '{}',
    'allure-results/notes.txt': 'mine',
  };
  const project = plain(
    { ...foreign, 'a.test.js': `test('a', () => attach('x'));`, 'b.test.js': passing('b') },
    { options: { clean: true } },
  );
  await project.run();
  await Promise.all([1, 2].map((index) => project.run([`--shard=${index}/2`], { LIMELIGHT_RUN_ID: 'build 7' })));
  const { results } = project.results();
  expect(results.map(({ name, limelight }) => `${name} ${limelight?.runId}`).sort()).toEqual([
    'a build 7',
    'b build 7',
    'foreign undefined',
  ]);
  expect(fs.readdirSync(project.path('allure-results')).filter((name) => name.includes('-attachment'))).toHaveLength(1);
  expect(Object.keys(foreign).every((name) => project.has(name))).toBe(true);
});

test('a missing attachment and odd values give a warning or a bounded text, never a lost result', async () => {
  const run = await runPlain(`test('odd', () => {
    const cycle = { id: 1n }; cycle.self = cycle;
    attach({ path: 'nowhere.png' }, 'Missing');
    extras.json(cycle, 'Cycle');
    allure.parameter('cycle', cycle);
    allure.parameter('huge', 'x'.repeat(5e6));
    allure.parameter('trap', new Proxy({}, { ownKeys() { throw new Error('no'); } }));
    attach(new Uint8Array([0, 255]), 'Bytes');
  });`);
  const result = run.result('odd');
  expect([result.status, names(result.attachments)]).toEqual(['passed', ['Cycle', 'Bytes']]);
  expect(run.output).toMatch(/could not attach "Missing": there is no file at/);
  expect(JSON.parse(run.textOf(attachment(result, 'Cycle')))).toEqual({ id: '1', self: '[Circular]' });
  expect([...fs.readFileSync(run.pathOf(attachment(result, 'Bytes')))]).toEqual([0, 255]);
  expect(parameters(result).huge).toMatch(/^x{10000}… \[cut: 4990000 more characters\]$/);
});

test('a disk that fills up in a worker changes no verdict and loses no result', async () => {
  const full = `const fs = require('fs'); const { writeSync } = fs;
    if (process.send) fs.writeSync = (fd, ...rest) => { if (fd > 2 && fs.existsSync('full')) throw new Error('ENOSPC: no space left on device'); return writeSync(fd, ...rest); };`;
  const source = `test('fills', () => { require('fs').writeFileSync('full', ''); attach('text'); }); test('after', () => expect(1).toBe(2));`;
  const run = await plain({ 'full.js': full, 'a.test.js': source, 'b.test.js': passing('b') }).run(
    ['-w2', '--no-cache'],
    { NODE_OPTIONS: '--require ./full.js' },
  );
  expect(run.statuses).toEqual({ fills: 'passed', after: 'failed', b: 'passed' });
  expect(run.output).toContain('ENOSPC');
});

test('a results folder that cannot be written changes no verdict', async () => {
  const run = await runPlain(`test('a', () => allure.step('s', () => attach('x')));`, {
    files: { blocked: 'a file' },
    options: { resultsDir: 'blocked/results' },
  });
  expect([run.code, run.output]).toEqual([0, expect.stringContaining('could not write results')]);
});

test('a test that mocks fs, or changes directory, disturbs nothing', async () => {
  const run = await runPlain(`const fs = require('fs');
    test('mocks', () => { const spy = jest.spyOn(fs, 'writeSync').mockImplementation(() => { throw new Error('mocked'); }); process.chdir('..'); attach('kept', 'Note'); expect(spy).not.toHaveBeenCalled(); spy.mockRestore(); });`);
  expect([run.code, run.textOf(attachment(run.result('mocks'), 'Note'))]).toEqual([0, 'kept']);
});
