const fs = require('node:fs');
const { Project, runPlain } = require('../../support/project');
const { dataOf, resultFiles } = require('../../support/viewer');

const REPORT = 'limelight-report/index.html';
const errors = (project) =>
  dataOf(project.read(REPORT)).notices.flatMap(({ level, text }) => (level === 'error' ? text : []));
const FILES = Object.fromEntries(
  ['a', 'b', 'c'].map((name) => [
    `${name}.test.js`,
    `test('${name}', () => { if (process.env.SIGNAL) { process.kill(process.pid, process.env.SIGNAL); return new Promise(() => {}); } });`,
  ]),
);
const plain = (files, { options, ...rest } = {}) =>
  new Project(files, { ...rest, link: ['jest'], options: { browser: false, clean: true, ...options } });

/** Runs a shard, and keeps what an upload that drops dot folders would. */
async function shard(project, folder, part, env, args = []) {
  await project.run(['-i', `--shard=${part}`, ...args], { LIMELIGHT_RESULTS_DIR: folder, ...env });
  fs.rmSync(project.path(folder, '.limelight'), { recursive: true });
}

test.each([
  ['one run id', { LIMELIGHT_RUN_ID: '42' }],
  ['no run id', {}],
])('with %s, a killed or missing shard is named in every format until it is run again', async (_, env) => {
  const project = plain(FILES, { options: { report: { history: 'history.json', terminal: true } } });
  await shard(project, 's1', '1/3', env);
  expect(errors(project)).toEqual([]);
  await shard(project, 's2', '2/3', { ...env, SIGNAL: 'SIGKILL' });
  const gaps = [expect.stringContaining('Shard 2/3 did not finish'), expect.stringContaining('Shard 3/3 is missing')];

  const merged = await project.cli(['report', 's1', 's2'], env);
  expect([merged.code, errors(project), merged.stdout.split('\n').slice(0, 2)]).toEqual([0, gaps, gaps]);
  expect(project.read(REPORT)).toContain('<h2>The run is incomplete</h2>');
  const as = async (format) => (await project.cli(['report', 's1', 's2', '-f', format, '-o', '-'], env)).stdout;
  expect(await as('md')).toMatch(
    /\*\*The run is incomplete\*\*.*\n\n> Shard 2\/3 did not.*\n\n> Shard 3\/3 is missing/,
  );
  expect(await as('csv')).toMatch(/Links\r\nError,"Shard 2\/3 did not.*\r\nError,Shard 3\/3 is missing/);
  expect((await project.cli(['report', 's1', 's2', '--check'], env)).code).toBe(3);
  expect(project.has('history.json')).toBe(false);

  await shard(project, 's3', '3/3', { ...env, SIGNAL: 'SIGTERM' });
  await project.cli(['report', 's1', 's2', 's3'], env);
  expect(errors(project)).toContain('Shard 3/3 did not finish: it was stopped early.');
  await shard(project, 's2-again', '2/3', env);
  await shard(project, 's3-again', '3/3', env);
  const whole = await project.cli(['report', 's1', 's2', 's3', 's2-again', 's3-again', '--check'], env);
  expect([whole.code, errors(project), JSON.parse(project.read('history.json')).runs.length]).toEqual([0, [], 1]);
});

test('shards that have only our environment say which they are too', async () => {
  const project = plain(FILES, { config: { preset: null, testEnvironment: 'jest-limelight/environment' } });
  await shard(project, 's1', '1/3');
  await shard(project, 's2', '2/3', { SIGNAL: 'SIGKILL' });
  await project.cli(['report', 's1', 's2']);
  expect(errors(project).map((text) => text.split(':')[0])).toEqual([
    'Shard 2/3 did not finish',
    'Shard 3/3 is missing',
  ]);
});

test('--check fails for a red test, a folder that never came, and a result file that was lost', async () => {
  const project = plain({
    'a.test.js': `test('a', () => expect(process.env.RED).toBe(undefined)); test('b', () => {});`,
  });
  const check = async (...folders) => (await project.cli(['report', '--check', ...folders])).code;
  expect([await check(), await check('results-*')]).toEqual([3, 3]);
  await project.run([], { RED: '1' });
  expect(await check()).toBe(3);
  const { result } = await project.run();
  expect([await check(), await check('allure-results', 'other')]).toEqual([0, 3]);
  fs.rmSync(project.path('allure-results', `${result('a').uuid}-result.json`));
  expect([await check(), errors(project)]).toEqual([
    3,
    [expect.stringContaining('Jest counted 0 failed, 2 passed, 0 skipped, but the results show 0 failed, 1 passed')],
  ]);
});

test("with a run id, another run's results are not taken for this one's", async () => {
  const project = plain(
    {
      'a.test.js': `test('a', () => {});`,
      'up.js': `module.exports = () => { if (process.env.DOWN) throw new Error('db down'); };`,
    },
    { config: { globalSetup: './up.js' } },
  );
  await project.run([], { LIMELIGHT_RUN_ID: '1' });
  await project.run([], { LIMELIGHT_RUN_ID: '2', DOWN: '1' });
  project.write(resultFiles([{ name: 'foreign' }]));
  const check = async (id) => [
    (await project.cli(['report', '--check'], { LIMELIGHT_RUN_ID: id })).code,
    dataOf(project.read(REPORT))
      .tests.map(({ name }) => name)
      .sort(),
    errors(project),
  ];
  expect(await check('2')).toEqual([3, ['foreign'], [expect.stringContaining('Run 2 has no results')]]);
  expect(await check('1')).toEqual([0, ['a', 'foreign'], []]);
});

test('tests that share an id make the totals differ from those of Jest, and the report says so', async () => {
  const source = (body) => `test('t', () => { allure.testCaseId('same'); ${body} });`;
  const project = plain({ 'a.test.js': source(`throw 1; ${' '.repeat(999)}`), 'b.test.js': source('') });
  const { output } = await project.run(['-i']);
  expect(output).toContain('Jest counted 1 failed, 1 passed, 0 skipped, but the results show 0 failed, 1 passed');
  expect(project.read(REPORT)).toContain('<h2>The run is incomplete</h2>');
});

test("a run that is killed does not leave the last run's report", async () => {
  const { project } = await runPlain(FILES['a.test.js'], { options: { report: { markdown: 'r.md' } } });
  await project.run(['-i'], { SIGNAL: 'SIGKILL' });
  for (const path of [REPORT, 'r.md']) expect(project.read(path)).toContain('The run has not finished');
});

test('a shard with no test of its own is not missing', async () => {
  const project = plain({ 'a.test.js': FILES['a.test.js'] });
  for (const index of [1, 2]) await shard(project, `s${index}`, `${index}/2`, {}, ['--passWithNoTests']);
  expect((await project.cli(['report', 's1', 's2', '--check'])).code).toBe(0);
});

const config = (text) => ({ 'jest.config.js': `module.exports = ${text};` });
const OURS = `preset: 'jest-limelight', testEnvironmentOptions: { browser: false }`;

test.each([
  ['an option', config(`{ preset: 'jest-limelight', testEnvironmentOptions: { vidoe: 'on' } }`), {}, 'vidoe'],
  ['a variable', {}, { LIMELIGHT_VIDEO: 'maybe' }, 'LIMELIGHT_VIDEO'],
  ['createPreset', config(`require('jest-limelight/config').createPreset({ report: { titel: 'x' } })`), {}, 'titel'],
  [
    "the reporter's option",
    config(`{ ${OURS}, reporters: [['jest-limelight/reporter', { titel: 'x' }]] }`),
    {},
    'titel',
  ],
  [
    'a global tear-down',
    {
      ...config(`{ ${OURS}, globalTeardown: './down.js' }`),
      'down.js': 'module.exports = () => { throw new Error("no"); };',
    },
    {},
    'outside its tests',
  ],
  [
    'a coverage threshold',
    {
      ...config(
        `{ ${OURS}, collectCoverage: true, collectCoverageFrom: ['unused.js'], coverageThreshold: { global: { lines: 99 } } }`,
      ),
      'unused.js': 'exports.a = 1;',
    },
    {},
    'outside its tests',
  ],
])('when %s fails the run, neither the report nor --check is green', async (_, files, env, reason) => {
  const project = plain({ 'a.test.js': FILES['a.test.js'] });
  await project.run();
  const working = project.read('jest.config.js');
  expect((await project.write(files).run([], env)).code).toBe(1);
  expect(errors(project)).toEqual([expect.stringContaining(reason)]);
  expect((await project.write({ 'jest.config.js': working }).cli(['report', '--check'])).code).toBe(3);
});
