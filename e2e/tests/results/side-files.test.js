const { runPlain } = require('../../support/project');
const { names } = require('../../support/results');
const { allure2, allure3, testWith } = require('../../support/tools');

const INFO = { Город: 'Москва 🌍', path: 'C:\\new\\table', lines: 'one\ntwo', number: 42, '#hash key': ' é=:' };
let run;

beforeAll(async () => {
  run = await runPlain(
    `test('stock', () => { throw new Error('first line\\nOUT of\\nstock'); });
    test('text', () => { throw new Error('first line\\nprice is 5'); });
    test('assertion', () => expect(1).toBe(2));`,
    {
      options: `{ environmentInfo: ${JSON.stringify(INFO)}, categories: [{ name: 'Stock', messageRegex: /out of.stock/i }, { name: 'Price', messageRegex: 'price is \\\\d', matchedStatuses: ['broken'] }] }`,
      files: {
        'allurerc.mjs': `import { allureCategories } from 'jest-limelight/config'; export default { categories: allureCategories() };`,
      },
      env: {
        GITLAB_CI: 'true',
        CI_PIPELINE_IID: '12',
        CI_PIPELINE_URL: 'https://git.example/p/12',
        CI_PROJECT_PATH: 'shop/web',
      },
    },
  );
});

const EXPECTED_INFO = Object.fromEntries(Object.entries(INFO).map(([key, value]) => [key, String(value)]));
const infoIn = (list) => Object.fromEntries(list.map(({ name, values }) => [name, values[0]]));

testWith('java').each([
  [allure2, 'widgets/environment.json'],
  [allure3, 'widgets/allure_environment.json'],
])('%p sorts multi-line messages into our categories, and keeps the environment as it is', async (generate, path) => {
  const { tests, read } = await generate(run.project);
  expect(Object.fromEntries(tests.map((test) => [test.name, names((test.extra ?? test).categories)]))).toEqual({
    stock: ['Stock'],
    text: ['Price'],
    assertion: ['Assertion'],
  });
  expect(infoIn(read(path))).toMatchObject(EXPECTED_INFO);
});

test('executor.json comes from the variables of CI', () => {
  expect(JSON.parse(run.project.read('allure-results/executor.json'))).toEqual({
    name: 'GitLab CI',
    type: 'gitlab',
    buildOrder: 12,
    buildName: 'shop/web #12',
    buildUrl: 'https://git.example/p/12',
  });
});

test("categories can be a file, and another tool's entries in the side files stay", async () => {
  const files = {
    'rules.json': Buffer.from('\uFEFF[{ "name": "Mine", "messageRegex": "x" }]', 'utf16le'),
    'allure-results/environment.properties': 'Theirs=kept\r\n',
  };
  const { project } = await runPlain(`test('a', () => {});`, { files, options: { categories: 'rules.json' } });
  expect(JSON.parse(project.read('allure-results/categories.json'))[0].name).toBe('Mine');
  expect(project.read('allure-results/environment.properties')).toContain('Theirs=kept\n');
  const broken = await project.write({ 'rules.json': '[{ "nam": 1 }]' }).run();
  expect([broken.code, broken.output]).toEqual([1, expect.stringContaining('rules.json')]);
});
