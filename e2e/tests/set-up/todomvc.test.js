const { existsSync } = require('node:fs');
const { join } = require('node:path');
const { runInBrowser } = require('../../support/project');
const { attachment, attachmentsIn, names, outline } = require('../../support/results');
const { allure2, allure3, probeVideo, readPng, serveTodoMvc, testWith } = require('../../support/tools');

const site = serveTodoMvc();
let run;

beforeAll(async () => {
  run = await runInBrowser(
    `const { feature, step } = require('allure-js-commons');
    const add = (title) => allure.step('Add ' + title, async () => {
      await page.type('#new-todo', title);
      await page.keyboard.press('Enter');
    });
    const count = () => page.$$eval('#todo-list li', (rows) => rows.length);
    describe('todos', () => {
      beforeAll(() => attach('seeded', 'Seed'));
      beforeEach(() => page.goto('/'));
      afterEach(() => page.goto('about:blank'));
      test('adds', async () => {
        await feature('Tasks');
        extras.column('Tenant', 'acme');
        await step('Fill the list', async () => { await add('Milk'); extras.json({ id: 7 }, 'Task'); });
        expect(await count()).toBe(1);
      });
      test('miscounts', async () => {
        await add('Bread');
        await allure.step('Count', async () => expect(await count()).toBe(2));
      });
      test('clicks what is not there', () => page.click('#nothing'));
      test.skip('later', () => {});
    });`,
    { options: { baseURL: site.url, environmentInfo: { Build: 7 } }, link: ['allure-js-commons'] },
  );
});

test('results have the verdicts, steps and hooks of the run', () => {
  expect(run.statuses).toEqual({
    adds: 'passed',
    miscounts: 'failed',
    'clicks what is not there': 'broken',
    later: 'skipped',
  });
  const adds = run.result('adds');
  expect(outline(adds)).toEqual(['Fill the list', '  Add Milk', '    Type "Milk" into "#new-todo"', '    Press Enter']);
  expect(names(adds.befores)).toEqual(['beforeAll', 'beforeEach']);
  expect(outline(adds.afters[0])).toEqual(['Go to "about:blank"']);
  expect(names(adds.steps[0].attachments)).toEqual(['Task']);
  expect(adds.labels).toContainEqual({ name: 'feature', value: 'Tasks' });
});

testWith('ffprobe')('a failure has its evidence from before afterEach, and a pass has none', () => {
  const failed = run.result('miscounts');
  expect(names(failed.steps[1].attachments)).toEqual(['Screenshot', 'Page source', 'Page URL']);
  expect(run.textOf(attachment(failed, 'Page source'))).toContain('<label>Bread</label>');
  expect(readPng(run.pathOf(attachment(failed, 'Screenshot')))).toMatchObject({ width: 1280, height: 720 });
  expect(probeVideo(run.pathOf(attachment(failed, 'Video')))).toMatchObject({ codec: 'vp8', width: 800, height: 450 });
  expect(names(attachmentsIn(run.result('adds')))).toEqual(['Seed', 'Task']);
});

test('the side files and the report are written, and the last lines say where', () => {
  const { project, output } = run;
  expect(project.read('allure-results/environment.properties')).toMatch(
    /^# Each run.*\nNode=v\d.*\nJest=30.*\nOS=.*\nBrowser=.*Chrome.*\nBase\\ URL=http.*\nBuild=7\n$/,
  );
  expect(names(JSON.parse(project.read('allure-results/categories.json')))).toEqual([
    'Browser crash',
    'Element not found',
    'Navigation',
    'Timeout',
    'Snapshot',
    'Assertion',
  ]);
  expect(output.slice(output.indexOf('Ran all test suites'))).toContain(
    `Report: ${project.path('limelight-report/index.html')}`,
  );
  expect(project.read('limelight-report/index.html')).toContain('2 of 4 tests failed');
  expect(output).not.toMatch(/jest-limelight:|environment\.cjs/);
});

testWith('java')('Allure 2 reads it all', async () => {
  const { totals, tests, out } = await allure2(run.project);
  expect(totals).toMatchObject({ total: 4, passed: 1, failed: 1, broken: 1, skipped: 1, unknown: 0 });
  const failed = tests.find(({ name }) => name === 'miscounts');
  expect(names(failed.testStage.steps)).toEqual(['Add Bread', 'Count']);
  expect([names(failed.beforeStages), names(failed.afterStages)]).toEqual([['beforeAll', 'beforeEach'], ['afterEach']]);
  const files = attachmentsIn(failed.testStage);
  expect(names(files)).toEqual(expect.arrayContaining(['Screenshot', 'Page source', 'Video', 'Network']));
  expect(files.filter(({ source }) => !existsSync(join(out, 'data/attachments', source)))).toEqual([]);
  expect(names(tests.find(({ status }) => status === 'broken').extra.categories)).toEqual(['Element not found']);
});

test('Allure 3 reads it all', async () => {
  const { totals, tests } = await allure3(run.project);
  expect(totals).toMatchObject({ total: 4, passed: 1, failed: 1, broken: 1, skipped: 1 });
  const failed = tests.find(({ name }) => name === 'miscounts');
  expect(names(failed.steps.filter(({ type }) => type === 'step'))).toEqual(['Add Bread', 'Count']);
  expect([names(failed.setup), names(failed.teardown)]).toEqual([['beforeAll', 'beforeEach'], ['afterEach']]);
  const links = (steps = []) => steps.flatMap((step) => step.link ?? links(step.steps));
  expect(links(failed.steps).map(({ name, missed }) => [name, missed])).toEqual(
    expect.arrayContaining([
      ['Screenshot', false],
      ['Video', false],
    ]),
  );
  expect(links(tests.find(({ name }) => name === 'adds').setup)).toMatchObject([{ name: 'Seed', missed: false }]);
});
