const { join } = require('node:path');
const { Project, root, runPlain } = require('../../support/project');
const { outline, parameters } = require('../../support/results');
const { allure2, allure3, testWith } = require('../../support/tools');

test('an allure-jest project keeps its ids, labels and links when only its config changes', async () => {
  const files = {
    'test/a.test.js': `const allure = require('allure-js-commons');
      describe('outer', () => describe('', () => describe('inner', () => describe('deep', () => describe('deeper', () => {
        test('works  twice @allure.id:7 @allure.label.epic:Cart', async () => { await allure.parameter('b', '2'); await allure.parameter('a', '1'); await allure.issue('AB-1'); });
      })))));
      test.each([1, 2])('row %i', () => allure.step('s', () => {}));
      test('fails', async () => { await allure.parameter('pin', '1234', { mode: 'masked' }); await allure.owner('team'); expect(1).toBe(2); });`,
  };
  const options = {
    links: { issue: { urlTemplate: 'https://t.example/%s', nameTemplate: 'Issue %s' } },
    globalLabels: { layer: 'e2e' },
    environmentInfo: { a: 'b' },
  };
  const link = ['allure-js-commons', 'allure-jest'];
  const env = { ALLURE_LABEL_team: 'web', NODE_PATH: join(root, 'node_modules') };
  const theirs = await new Project(files, {
    options,
    link,
    config: { preset: null, testEnvironment: 'allure-jest/node' },
  }).run([], env);
  const ours = await new Project(files, { options: { ...options, browser: false }, link }).run([], env);
  const identity = ({ results }) =>
    results
      .map(({ name, fullName, testCaseId, historyId, titlePath, status, labels, links }) => ({
        name,
        fullName,
        testCaseId,
        historyId,
        titlePath,
        status,
        links,
        labels: labels.map((label) => `${label.name}=${label.value}`).sort(),
      }))
      .sort((a, b) => a.name.localeCompare(b.name));
  expect(theirs.results).toHaveLength(4);
  expect(identity(ours)).toEqual(identity(theirs));
});

describe('tests that collide', () => {
  let run;
  beforeAll(async () => {
    run = await runPlain(`jest.retryTimes(1); let tries = 0;
      test('same', () => allure.logStep('first')); test('same', () => allure.logStep('second'));
      test.each([['a', 1], ['b', 2]])('row', (letter, number) => allure.logStep(letter + number));
      test.each\`\n user | age \n \${'ann'} | \${30}\`('template', () => {});
      describe.each([{ role: 'admin', get trap() { throw new Error('read'); } }])('as someone', () => test('sees', () => {}));
      test('one @allure.id:5', () => {}); test('two @allure.id:5', () => {});
      test('flaky', () => { allure.parameter('now', String(++tries)); expect(tries).toBe(2); });`);
  });

  test('have distinct ids that do not depend on order or selection', async () => {
    const ids = ({ results }) =>
      new Set(
        results.filter((result) => result.steps.length).map((result) => `${outline(result)} ${result.historyId}`),
      );
    expect(new Set(run.results.map(({ historyId }) => historyId)).size).toBe(9);
    const again = await new Project(
      { 'a.test.js': run.project.read('a.test.js') },
      { options: { browser: false } },
    ).run(['--randomize', '--seed=3', '-t', 'same|row']);
    expect(ids(again)).toEqual(ids(run));
  });

  test('show their rows as parameters', () => {
    expect(run.attempts('row').map(parameters)).toEqual(
      expect.arrayContaining([
        { letter: 'a', number: '1' },
        { letter: 'b', number: '2', occurrence: '2' },
      ]),
    );
    expect([parameters(run.result('template')), parameters(run.result('sees'))]).toEqual([
      { user: 'ann', age: '30' },
      { role: 'admin' },
    ]);
  });

  testWith('java').each([allure2, allure3])('stay apart in %p, where retries come together', async (generate) => {
    const { totals, tests } = await generate(run.project);
    expect(totals).toMatchObject({ total: 9, passed: 9 });
    const flaky = tests.find(({ name }) => name === 'flaky');
    expect([flaky.flaky, (flaky.extra ?? flaky).retries.length]).toEqual([true, 1]);
  });
});

describe.each([29, 30])('on Jest %i, two projects that share a file are two tests', (jest) => {
  const on = (name) =>
    `{ displayName: '${name}', preset: 'jest-limelight', transform: {}, globals: { DEVICE: '${name}' }, testEnvironmentOptions: { browser: false, clean: true } }`;
  const reporters = `reporters: ['jest-limelight/reporter']`;
  const files = {
    'jest.config.js': 'throw new Error("not this one")',
    'e2e/jest.config.js': `module.exports = { ${reporters}, projects: [${on('phone')}, ${on('desk')}] };`,
    'e2e/phone.config.js': `module.exports = { ${reporters}, ...${on('phone')} };`,
    'e2e/desk.config.js': `module.exports = ${on('desk')};`,
    'e2e/a.test.js': `test('menu', () => { allure.logStep(DEVICE); expect(DEVICE).toBe('desk'); });`,
  };

  test('with the same ids, however Jest is started', async () => {
    const project = new Project(files, { jest });
    const runCLI = (args) => ['-e', `require(${JSON.stringify(join(project.jest, '../..'))}).runCLI(${args})`];
    const starts = [
      [project.jest, '-i', '-c', 'e2e/jest.config.js'],
      runCLI(`{ config: 'e2e/jest.config.js', runInBand: true }, [process.cwd()]`),
      runCLI(`{ runInBand: true }, ['phone', 'desk'].map((name) => path.resolve('e2e', name + '.config.js'))`),
    ];
    const ids = new Set();
    for (const args of starts) {
      await project.startNode(args).ended;
      const { results } = project.results('e2e/allure-results');
      expect(results.map((result) => [parameters(result).project, result.status, ...outline(result)]).sort()).toEqual([
        ['desk', 'passed', 'desk'],
        ['phone', 'failed', 'phone'],
      ]);
      expect(project.read('e2e/limelight-report/index.html')).toContain('<h2>1 of 2 tests failed</h2>');
      for (const { historyId } of results) ids.add(historyId);
    }
    await project.run(['-c', 'e2e/jest.config.js', '--selectProjects', 'desk']);
    ids.add(project.results('e2e/allure-results').result('menu').historyId);
    expect(ids.size).toBe(2);
  });
});
