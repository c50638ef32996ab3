const fc = require('fast-check');
const { expectAgreement } = require('../../support/invariant');
const { Project } = require('../../support/project');
const { outline } = require('../../support/results');

const SEED = Number(process.env.PROPERTY_SEED ?? 20261220);
const FILES = 60;

const pause = 'await new Promise((done) => setTimeout(done, 2));';
const body = fc.oneof(
  { weight: 5, arbitrary: fc.constantFrom('', pause) },
  {
    weight: 4,
    arbitrary: fc.constantFrom(
      'expect(1).toBe(2);',
      `${pause} throw new Error('broke');`,
      'throw undefined;',
      "require('node:assert').ok(false);",
      'expect.assertions(3);',
      'expect(1).toMatchSnapshot();',
      "if (!seen.has(ID)) { seen.add(ID); throw new Error('first try'); }",
      'await new Promise(() => {});',
    ),
  },
);
const hook = fc.record({
  hook: fc.constantFrom('beforeAll', 'beforeEach', 'afterEach', 'afterAll'),
  body: fc.oneof(fc.constant(''), fc.constant(pause), body),
});
const oneTest = fc.record({
  test: fc.constantFrom(
    ...Array(6).fill('test'),
    'test.concurrent',
    'test.concurrent',
    'test.skip',
    'test.todo',
    'test.failing',
    'test.concurrent.failing',
    'test.each([1, 2])',
  ),
  title: fc.constantFrom('same', 'ID', 'ID', 'ID'),
  body,
});
const { block } = fc.letrec((tie) => ({
  block: fc.record({
    describe: fc.constantFrom(...Array(8).fill('describe'), 'describe.skip', 'describe.only'),
    hooks: fc.array(hook, { maxLength: 2 }),
    children: fc.array(fc.oneof({ maxDepth: 3, depthSize: 'small' }, oneTest, oneTest, tie('block')), {
      minLength: 1,
      maxLength: 4,
    }),
  }),
}));
const file = fc.record({
  retry: fc.constantFrom('', '', 'jest.retryTimes(1);', 'jest.retryTimes(2, { retryImmediately: true });', 'WHOLE'),
  root: block,
});

function sourceOf({ retry, root }, jest) {
  let count = 0;
  const fn = (code, id) =>
    `async () => { await allure.step('of ${id}', async () => { ${code.replaceAll('ID', `'${id}'`)} }); }, 40`;
  const write = (node) => {
    const id = `n${++count}`;
    if (node.test)
      return `${node.test}('${node.title.replace('ID', id)}'${node.test === 'test.todo' ? '' : `, ${fn(node.body, node.title.replace('ID', id))}`});`;
    const whole =
      retry === 'WHOLE' && jest === 30 && count === 1 ? 'jest.retryTimes(1, { entireDescribe: true });' : '';
    return `${node.describe}('${id}', () => { ${whole}\n${[...node.hooks.map((item) => `${item.hook}(${fn(item.body, 'hook')});`), ...node.children.map(write)].join('\n')}\n});`;
  };
  return `const seen = new Set(); ${retry.replace('WHOLE', '')}\n${write(root)}`;
}

test.each([
  [29, []],
  [30, []],
  [30, ['--randomize', `--seed=${SEED}`]],
])(`generated suites agree with Jest %i %j (seed ${SEED})`, async (jest, args) => {
  const samples = fc.sample(file, { seed: SEED + jest + args.length, numRuns: FILES });
  const files = Object.fromEntries(samples.map((sample, index) => [`f${index}.test.js`, sourceOf(sample, jest)]));
  const run = await new Project(files, { jest, options: { browser: false } }).run(['--ci', '-w2', ...args]);
  expect(run.json.testResults).toHaveLength(FILES);
  expect(new Set(run.results.map(({ status }) => status)).size).toBe(4);
  expectAgreement(run);
  const strays = run.results.filter(
    (result) => result.limelight.titles && outline(result).some((line) => !line.startsWith(`of ${result.name}`)),
  );
  expect(strays).toEqual([]);
  expect(run.output).not.toContain('jest-limelight:');
});
