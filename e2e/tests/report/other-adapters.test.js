const { readFileSync } = require('node:fs');
const { PNG } = require('pngjs');
const { Project, runPlain } = require('../../support/project');
const { allure2, testWith } = require('../../support/tools');
const { dataOf, resultFiles, useViewer } = require('../../support/viewer');

const open = useViewer();

async function reportOf(results, files = {}, env = {}) {
  const project = new Project({ ...resultFiles(results), ...files });
  const { output } = await project.cli(['report'], env);
  return {
    project,
    output,
    path: project.path('limelight-report/index.html'),
    data: dataOf(project.read('limelight-report/index.html')),
  };
}

test('an attachment with no type is told by its content', async () => {
  const contents = {
    a: PNG.sync.write(new PNG({ width: 2, height: 2 })),
    b: 'BM is a line of a log',
    c: '<!DOCTYPE html><p>',
    d: Buffer.from([0, 1, 2, 255]),
    'e.txt': Buffer.from('ffd8ffe000104a464946', 'hex'),
  };
  const attachments = Object.keys(contents).map((source) => ({
    name: source,
    source,
    type: source === 'a' ? 'application/octet-stream' : undefined,
  }));
  const { data } = await reportOf(
    [{ name: 't', attachments }],
    Object.fromEntries(Object.entries(contents).map(([name, bytes]) => [`allure-results/${name}`, bytes])),
  );
  expect(data.media.map(({ kind }) => kind)).toEqual(['image', 'text', 'html', 'file', 'image']);
});

test('unknown steps get no tick; tags, links and the environment read well', async () => {
  const steps = [
    { name: 'a', status: 'unknown' },
    { name: 'b', stage: 'running' },
    { name: 'c', status: 'passed' },
  ];
  const labels = ['@smoke', 'smoke', '', '@pytest.mark.slow(2)'].map((value) => ({ name: 'tag', value }));
  const files = {
    'allure-results/environment.xml':
      '<environment><parameter><name>Where</name><key>Stage</key><value>q&amp;a</value></parameter></environment>',
  };
  const { path, data } = await reportOf(
    [{ name: 't', status: 'failed', steps, labels, links: [{ name: '', url: 'https://t.example/1' }, {}] }],
    files,
  );
  const page = await open(path);
  await page.waitForSelector('.sign');
  expect([await page.texts('.sign'), await page.texts('.tag'), await page.texts('td.is-links > *')]).toEqual([
    ['?', '?', '✓'],
    ['@smoke', '@slow(2)'],
    ['https://t.example/1'],
  ]);
  expect(data.environment).toEqual([['Stage', 'q&a']]);
});

testWith('java')('retries are told as Allure 2 tells them', async () => {
  const row = (value) => ({ name: 'rows', testCaseId: 'rows', historyId: 'same', parameters: [{ name: 'n', value }] });
  const { project, data } = await reportOf([
    { name: 'moved', testCaseId: 'moved', historyId: 'line 11', status: 'failed' },
    { name: 'moved', testCaseId: 'moved', historyId: 'line 13' },
    { ...row('1'), status: 'failed' },
    row('2'),
  ]);
  const { passed, failed } = (await allure2(project)).totals;
  expect([data.counts, new Set(data.tests.map(({ id }) => id)).size]).toMatchObject([{ passed, failed, rerun: 1 }, 3]);
});

test('a result that would not fit in memory is named, and the rest are shown', async () => {
  const files = { 'allure-results/big-result.json': `{"name":"big","steps":[${'{},'.repeat(10_000_000)}{}]}` };
  const { output } = await reportOf([{ name: 'fine' }], files, { NODE_OPTIONS: '--max-old-space-size=512' });
  expect(output).toMatch(/big-result.json: it is too large for the memory[^]*1 passed/);
});

test('lines that were typed into environment.properties stay as they are', async () => {
  const typed = Buffer.from(
    '# note\nStage = K\xe4se\nDriver=C:\\tools\\new\\driver.exe\nNode Version=120\nFolder=C:\\tools\\',
    'latin1',
  );
  const { project } = await runPlain(`test('t', () => {});`, {
    options: { environmentInfo: { Build: '1' } },
    files: { 'allure-results/environment.properties': typed },
  });
  const read = () => readFileSync(project.path('allure-results/environment.properties'));
  const first = read();
  await project.run();
  expect([read(), first.subarray(0, typed.length)]).toEqual([first, typed]);
  expect(first.toString().match(/^(Node|Build)\b.*/gm)).toEqual(['Node Version=120', 'Build=1']);
});
