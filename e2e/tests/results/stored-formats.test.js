// e2e/stored/<format>/<version> is what the release that introduced that version wrote. The samples never change.
const { cpSync, readdirSync } = require('node:fs');
const { join } = require('node:path');
const { Project, root } = require('../../support/project');
const { attachment, outline, parameters } = require('../../support/results');
const { dataOf, useViewer } = require('../../support/viewer');

const open = useViewer();
const STORED = join(root, 'e2e/stored');
const versionsOf = (format) => readdirSync(join(STORED, format));
const reportOf = (project) => dataOf(project.read('limelight-report/index.html'));
const CART = `test('adds', () => {}); test('totals', () => {}); test('pays', () => {});`;

/** A project with samples copied into it: `{ 'results/1': 'allure-results' }`. */
function holding(samples, options = {}, files = { 'cart.test.js': CART }) {
  const project = new Project(files, { options: { browser: false, ...options } });
  for (const [sample, path] of Object.entries(samples))
    cpSync(join(STORED, sample), project.path(path), { recursive: true });
  return project;
}

test.each(versionsOf('results'))('results of version %s make a whole report', async (version) => {
  const project = holding({ [`results/${version}`]: 'allure-results' });
  expect((await project.cli(['report'])).output).toMatch(/^1 failed, 2 passed\n/);
  const { tests, notices, hooks, media, places, environment } = reportOf(project);
  expect(tests).toMatchObject([
    {
      name: 'adds',
      result: 'passed',
      cells: ['acme'],
      parameters: [['token', '******']],
      steps: [expect.arrayContaining(['Add "Milk"'])],
    },
    { name: 'totals', result: 'failed', error: { expected: '2', source: { file: 'cart.test.js', line: 8 } } },
    { name: 'pays', result: 'passed' },
  ]);
  expect([notices, hooks.length, media[0].text, places[0].file, environment.length]).toEqual([
    [],
    3,
    'sent ******',
    'cart.test.js',
    3,
  ]);
});

test.each(versionsOf('journal'))("a killed run's journal of version %s is recovered, masked", async (version) => {
  const project = holding({ [`journal/${version}`]: 'allure-results' });
  await project.cli(['report']);
  const { statuses, result, textOf, everything } = project.results();
  const adds = result('adds');
  expect(statuses).toEqual({ adds: 'passed', totals: 'failed', pays: 'broken' });
  expect([
    outline(adds),
    outline(adds.befores[0]),
    parameters(adds),
    adds.limelight.columns,
    textOf(attachment(adds, 'Request')),
  ]).toEqual([['Add "Milk"'], ['Empty the cart'], { token: '******' }, { Tenant: 'acme' }, 'sent ******']);
  expect(everything()).not.toContain('k3y-12345');
});

test.each(versionsOf('file-list'))('a list of files of version %s lets clean remove just those', async (version) => {
  const samples = { 'results/1': 'allure-results', [`file-list/${version}`]: 'allure-results/.limelight' };
  const project = holding(samples, { clean: true }).write({ 'allure-results/notes.txt': 'mine' });
  await project.run();
  const left = readdirSync(project.path('allure-results'));
  expect(readdirSync(join(STORED, 'results/1')).filter((name) => left.includes(name))).toEqual([
    'categories.json',
    'environment.properties',
  ]);
  expect([left.includes('notes.txt'), JSON.parse(project.read('allure-results/categories.json')).length]).toEqual([
    true,
    6,
  ]);
});

test.each(versionsOf('history'))('the history %s is compared with, and kept', async (version) => {
  const project = holding({ [`history/${version}`]: 'history.json' }, { report: { history: 'history.json' } });
  const [before] = JSON.parse(project.read('history.json')).runs;
  // The sample must be in the past, whatever this machine's clock says.
  project.write({ 'history.json': project.read('history.json').replace(String(before.at), '1') });
  await project.run();
  expect(reportOf(project).tests.find(({ name }) => name === 'totals')).toMatchObject({ past: 'f', marks: ['fixed'] });
  expect(JSON.parse(project.read('history.json')).runs).toEqual([{ ...before, at: 1 }, expect.anything()]);
});

test.each(versionsOf('sign-in'))('the saved sign-in %s restores all that it holds', async (version) => {
  const source = `test('t', async () => {
    await page.setRequestInterception(true);
    page.on('request', (request) => request.respond({ contentType: 'text/html', body: '' }));
    await page.goto('http://shop.test/');
    expect(await page.evaluate('document.cookie + " " + localStorage.user')).toBe('id=7 Ann');
    if (${version === '1.json'}) return;
    await page.evaluate('new Promise((onload) => document.body.append(Object.assign(document.createElement("iframe"), { src: "http://pay.test/", onload })))');
    const read = 'new Promise((done) => (indexedDB.open("app").onsuccess = ({ target }) => (target.result.transaction("s").objectStore("s").get("k").onsuccess = ({ target }) => done(target.result.getTime()))))';
    expect([await page.evaluate('sessionStorage.tab'), await page.evaluate(read), await page.frames()[1].evaluate('localStorage.card')]).toEqual(['1', 5, 'visa']);
  });`;
  const options = { browser: { storageState: 'state.json' } };
  const run = await holding({ [`sign-in/${version}`]: 'state.json' }, options, { 'a.test.js': source }).run();
  expect(run.statuses).toEqual({ t: 'passed' });
});

test.each(versionsOf('run-record'))('a record of version %s tells of its shard and of the others', async (version) => {
  const { output } = await holding({ [`run-record/${version}`]: 'allure-results' }).cli(['report']);
  expect(output).toMatch(/Shard 1\/2 did not finish.*\nShard 2\/2 is missing/);
});

test.each(versionsOf('trace'))('a trace of version %s shows its pages', async (version) => {
  const project = holding({ [`trace/${version}`]: 'allure-results' });
  await project.cli(['report']);
  const page = await open(project.path('limelight-report/index.html'));
  await page.press('Type "Milk"');
  const shown = await page.waitForFunction(() => {
    const target = document.querySelector('.stage iframe')?.contentDocument.querySelector('[data-limelight-target]');
    return target && [target.value, getComputedStyle(target).color];
  });
  expect([await shown.jsonValue(), (await project.cli(['explain'])).stdout]).toEqual([
    ['Milk', 'rgb(255, 0, 0)'],
    expect.stringContaining('textbox "Task" = "Milk"'),
  ]);
});
