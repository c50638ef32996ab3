const fs = require('node:fs');
const { delimiter } = require('node:path');
const { Project, runPlain, until } = require('../../support/project');
const { names } = require('../../support/results');
const { dataOf, resultFiles } = require('../../support/viewer');

const REPORT = 'limelight-report/index.html';
const summary = (project, path = REPORT) =>
  dataOf(project.read(path))
    .tests.map(({ name, result, marks = [] }) => [name, result, ...marks].join(' '))
    .sort();

test('the same columns make the HTML, Markdown, CSV and terminal tables', async () => {
  const run = await runPlain(
    `test('a', () => { allure.owner('web'); extras.column('Tenant', 'acme'); }); test('b', () => expect(1).toBe(2)); test('hidden', () => {});`,
    {
      options: `{ report: { markdown: 'out/r.md', csv: 'out/r.csv', terminal: true, sort: '-test', filter: (test) => test.name !== 'hidden', formatDuration: () => 'quick',
      columns: ['test', 'result', 'duration', 'retries', 'file', { title: 'Owner', label: 'owner' }, { title: 'Less', value: (test) => -test.name.length }, { title: 'Bug', value: () => { throw new Error('oops'); } }] } }`,
      env: { GITHUB_STEP_SUMMARY: 'summary.md' },
    },
  );
  const { project, output } = run;
  expect(project.read('out/r.csv')).toBe(
    '\uFEFFTest,Result,Duration,Retries,File,Owner,Less,Bug,Tenant\r\na.test.js › b,Failed,quick,0,a.test.js,,-1,,\r\na.test.js › a,Passed,quick,0,a.test.js,web,-1,,acme\r\n',
  );
  expect(project.read('out/r.md')).toMatch(
    /\*\*1 of 3 tests failed\*\*[^]*\| a.test.js › a \| Passed \| quick \| 0 \| a.test.js \| web \| \\-1 \| {2}\| acme \|/,
  );
  expect(project.read('summary.md').trim()).toBe(project.read('out/r.md').trim());
  expect(output).toMatch(/a.test.js › a +Passed +quick +0 +a.test.js +web +-1 +acme/);
  expect(output).toContain('The function of the column "Bug" threw: oops');
});

test('history marks new failures, fixes and flaky tests, is bounded, and is never overwritten if it is not ours', async () => {
  const source = (failing) => `jest.retryTimes(1); let tries = 0; test('flaky', () => expect(++tries).toBe(2));
    for (const name of ['a', 'b', 'c']) test(name, () => expect('${failing}').not.toContain(name));`;
  const project = new Project(
    { 'a.test.js': source('ab') },
    { options: { browser: false, clean: true, report: { history: 'history.json', historyLimit: 2 } }, link: ['jest'] },
  );
  await project.run();
  await project.write({ 'a.test.js': source('bc') }).run();
  const expected = ['a passed fixed', 'b failed', 'c failed new', 'flaky passed flaky'];
  expect(summary(project)).toEqual(expected);
  await project.cli(['report']);
  expect([summary(project), dataOf(project.read(REPORT)).trend.length]).toEqual([expected, 2]);
  await project.run();
  expect(JSON.parse(project.read('history.json'))).toMatchObject({ version: 1, runs: [{}, {}] });
  const { output } = await project.write({ 'history.json': '{ "version": 99 }' }).run();
  expect([output, project.read('history.json')]).toEqual([
    expect.stringContaining('newer jest-limelight'),
    '{ "version": 99 }',
  ]);
});

test.each([29, 30])(
  'on Jest %i, three shards are balanced by recorded durations and merge into one report',
  async (jest) => {
    const pauses = { slow: 2500, medium: 1800, q1: 0, q2: 0, q3: 0, q4: 0 };
    const files = Object.fromEntries(
      Object.entries(pauses).map(([name, ms]) => [
        `${name}.test.js`,
        `test('${name}', () => new Promise((done) => setTimeout(done, ${ms})));`,
      ]),
    );
    const project = new Project(files, {
      jest,
      options: { browser: false, report: { history: 'history.json' } },
      config: { testSequencer: 'jest-limelight/sequencer' },
    });
    await project.run(['-w2']);
    const history = project.read('history.json');
    const folders = ['s1', 's2', 's3'];
    await Promise.all(
      folders.map((folder, index) =>
        project.run([`--shard=${index + 1}/3`], { LIMELIGHT_RESULTS_DIR: folder, LIMELIGHT_RUN_ID: 'build 9' }),
      ),
    );
    expect(folders.map((folder) => names(project.results(folder).results).sort())).toEqual([
      ['slow'],
      ['medium'],
      ['q1', 'q2', 'q3', 'q4'],
    ]);
    expect(project.read('history.json')).toBe(history);
    expect(
      (await project.cli(['report', ...folders, 's1', '--output', 'all.html', '--history', 'history.json'])).output,
    ).toContain('6 passed');
    expect(JSON.parse(project.read('history.json')).runs).toHaveLength(2);
  },
);

test("a re-run replaces its tests' results without making them flaky, and other adapters' results join in", async () => {
  const project = new Project(
    { 'a.test.js': `test('a', () => expect(1).toBe(2)); test('b', () => {});`, 'c.test.js': 'syntax error' },
    { options: { browser: false } },
  );
  await project.run();
  await project
    .write({ 'a.test.js': `test('a', () => {});`, 'c.test.js': `test('c', () => {});` })
    .run([], { LIMELIGHT_RESULTS_DIR: 'again' });
  const pytest = (name, rest) => ({
    name,
    fullName: `tests.test_cart#${name}`,
    historyId: name,
    labels: [{ name: 'framework', value: 'pytest' }],
    ...rest,
  });
  project.write(
    resultFiles(
      [
        pytest('test_x', { status: 'skipped', statusDetails: { message: 'XFAIL bug 7' } }),
        pytest('test_y', { status: 'broken' }),
        pytest('test_y', { status: 'PASSED', start: '2000000000000' }),
        pytest('test_z', { status: undefined }),
        pytest('test_z', { labels: [{ name: 'framework', value: 'behave' }] }),
      ],
      'python',
    ),
  );
  await project.cli(['report', 'allure-results', 'again', 'python']);
  expect(summary(project)).toEqual([
    'a passed',
    'b passed',
    'c passed',
    'test_x xfailed',
    'test_y passed flaky',
    'test_z error',
    'test_z passed',
  ]);
});

test('a live report is rewritten during the run, and the command recovers a run that was killed outright', async () => {
  const hangs = `test('done', () => {}); test('cut', async () => { require('fs').writeFileSync('ready', ''); await new Promise(() => {}); }, 99000);`;
  const project = new Project(
    { 'a.test.js': `test('first', () => {});${' '.repeat(999)}`, 'b.test.js': hangs },
    { options: { browser: false, report: { live: true } } },
  );
  const running = project.start(['-i']);
  await until(() => project.has('ready') && project.has(REPORT));
  expect([dataOf(project.read(REPORT)).running, summary(project)]).toEqual([true, ['first passed']]);
  process.kill(-running.child.pid, 'SIGKILL');
  await running.ended;
  expect((await project.cli(['report'])).output).toContain('recovered the results of 1 test file');
  expect(summary(project)).toEqual(['cut error', 'done passed', 'first passed']);
});

test("open hands the report to the system's opener, as one argument", async () => {
  const project = new Project({ 'my report; x.html': '' });
  for (const name of ['open', 'xdg-open']) {
    project.write({ [`bin/${name}`]: '#!/bin/sh\nprintf "%s" "$1" > opened' });
    fs.chmodSync(project.path('bin', name), 0o755);
  }
  await project.cli(['open', 'my report; x.html'], { PATH: project.path('bin') + delimiter + process.env.PATH });
  await until(() => project.has('opened') && project.read('opened'));
  expect(project.read('opened')).toBe(project.path('my report; x.html'));
});
