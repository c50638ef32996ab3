const fs = require('node:fs');
const { join } = require('node:path');
const { Project, root, runInBrowser, runPlain } = require('../../support/project');
const { labels } = require('../../support/results');
const { allure2, allure3, testWith } = require('../../support/tools');

const expectGreen = (run) => expect(run.code === 0 ? 'green' : run.output).toBe('green');
const NARROW = { launch: { defaultViewport: { width: 640, height: 480 } } };

test.each([
  ['package.json', JSON.stringify({ name: 'shop', 'jest-puppeteer': NARROW })],
  ['.jest-puppeteerrc.yml', 'launch:\r\n  defaultViewport: { width: 640, height: 480 }'],
  ['.config/jest-puppeteerrc.json', `\uFEFF${JSON.stringify(NARROW)}`],
  ['jest-puppeteer.config.ts', `const config: object = ${JSON.stringify(NARROW)}; export default config;`],
])("jest-puppeteer's config is found in %s, above the project's package", async (name, text) => {
  const files = {
    [name]: text,
    'web/package.json': '{}',
    'web/a.test.js': `test('narrow', () => expect(page.viewport().width).toBe(640));`,
  };
  expectGreen(await new Project(files, { config: { rootDir: 'web' } }).run());
});

describe("a user's own environment", () => {
  const run = (body, options) =>
    runInBrowser(`test('a', () => page.setContent('<title>A</title>')); test('b', () => {});`, {
      args: ['--runInBand'],
      options,
      config: { testEnvironment: './environment.js' },
      files: {
        'environment.js': `module.exports = class extends require('jest-limelight/environment').TestEnvironment { ${body} };`,
      },
    });

  test.each(['test', 'file'])('has a page in its handlers, with isolation %s', async (isolation) => {
    const ran = await run(
      `async handleTestEvent({ name, test }) { if (name === 'test_done') console.log(test.name, 'saw', await this.global.page.title()); }
      async teardown() { await this.global.page.evaluate('1'); await super.teardown(); }`,
      { isolation },
    );
    expectGreen(ran);
    expect(ran.output.match(/. saw.*/g)).toEqual(['a saw A', isolation === 'file' ? 'b saw A' : 'b saw ']);
  });

  test('has a page once it is set up', async () => {
    expectGreen(
      await run(
        `async setup() { await super.setup(); await this.global.page.setViewport({ width: 500, height: 400 }); }`,
      ),
    );
  });

  test('does not keep Jest from exiting when its teardown throws', async () => {
    expect(await run(`async teardown() { throw new Error('Too late'); }`)).toMatchObject({
      code: 1,
      output: expect.stringContaining('Too late'),
    });
  });
});

test("an environment that extends jest-puppeteer's fails at once with its line, in a run and in doctor", async () => {
  const project = new Project(
    {
      'a.test.js': `test('a', () => {});`,
      'environment.js': `module.exports = class extends require('./base') {};`,
      'base.js': `// require('jest-environment-puppeteer')\nmodule.exports = require('jest-environment-puppeteer').TestEnvironment;`,
    },
    { config: { testEnvironment: './environment.js' }, link: ['jest'] },
  );
  const refused = { code: 1, output: expect.stringMatching(/base.js:2 loads .* Load 'jest-limelight\/environment'/) };
  expect(await project.run()).toMatchObject(refused);
  expect(await project.cli(['doctor'])).toMatchObject(refused);
});

test("where jest-puppeteer's own set-up still runs, its server is not started twice", async () => {
  const run = await runInBrowser(`test('a', () => {});`, {
    config: { globalSetup: './setup.js' },
    files: {
      'setup.js': `module.exports = require('jest-environment-puppeteer/setup');`,
      'node_modules/jest-environment-puppeteer/setup.js': `module.exports = async () => { process.env.PUPPETEER_WS_ENDPOINTS = '[]'; };`,
      'jest-puppeteer.config.js': `module.exports = { server: { command: 'exit 1', port: 9 } };`,
    },
  });
  expectGreen(run);
  expect(run.output).toContain('setup.js:1 runs jest-environment-puppeteer/setup');
});

test.each([
  [
    "preset: 'jest-puppeteer',",
    "- preset: 'jest-puppeteer',\n+ preset: 'jest-limelight',\n+ setupFilesAfterEnv: ['expect-puppeteer'],",
  ],
  ["preset: 'ts-jest', testEnvironment: 'allure-jest/node',", "+ testEnvironment: 'jest-limelight/environment',"],
])('init offers the diff for %s, and writes nothing', async (keys, diff) => {
  const project = new Project({ 'jest.config.js': `module.exports = { ${keys} };` });
  expect([(await project.cli(['init'])).output, project.has('e2e')]).toEqual([expect.stringContaining(diff), false]);
});

test('the preset is at the root of the package too, where Jest looks on Windows', () => {
  expect(require(join(root, 'package.json')).files).toContain('jest-preset.js');
  expect(fs.readFileSync(join(root, 'jest-preset.js'), 'utf8')).toContain("require('./dist/jest-preset.cjs')");
});

test('with no browser there is no page, and a use of it says why', async () => {
  const run = await runPlain(
    `test('asks', () => expect(typeof page).toBe('undefined')); test('uses', () => page.url());`,
  );
  expect([run.statuses.asks, run.result('uses').message]).toEqual([
    'passed',
    expect.stringContaining('"browser" is false'),
  ]);
});

test('an ordinary JSDoc header changes no result', async () => {
  const run = await runPlain(
    `/**\n * Helpers. @link see the wiki\n * @link Cart#add\n * @package tools\n */\ntest('a', () => {});`,
  );
  expect([run.result('a').links, labels(run.result('a'), 'package')]).toEqual([[], ['shop.a.test.js']]);
});

const PATTERNS = {
  'got {"error":1}': '/got {"error"/',
  'one\ntwo': '/one[^]two/',
  Éa: '/^\\p{Lu}a$/u',
  'x[&]': '/x[[][&&]]/',
  'id-7-7': '/id-(?<the_id>\\d)-\\k<the_id>/',
  'a.b_': '/^a[\\w-.]b[_-\\d]/',
  'hi 😀😀': '/hi \\u{1F600}+$/u',
  'a(b)': JSON.stringify('\\A\\Qa(b)\\E\\z'),
};

testWith('java')('patterns that only one of Java and JavaScript reads are sorted alike by Allure 2 and 3', async () => {
  const messages = Object.keys(PATTERNS);
  const categories = Object.values(PATTERNS).map((pattern, index) => `{ name: 'c${index}', messageRegex: ${pattern} }`);
  const { project } = await runPlain(
    `${JSON.stringify(messages)}.forEach((message, index) => test('c' + index, () => { throw new Error(message); }));`,
    { options: `{ categories: [${categories}] }` },
  );
  const { tests } = await allure2(project);
  const sorted = tests.map(({ name, extra }) => [name, extra.categories[0].name]).sort();
  expect(sorted).toEqual(messages.map((_, index) => [`c${index}`, `c${index}`]));
  const written = JSON.parse(project.read('allure-results/categories.json'));
  expect(
    messages.map((message) => written.find(({ messageRegex }) => new RegExp(messageRegex).test(message)).name),
  ).toEqual(sorted.map(([name]) => name));
  expect((await allure3(project)).totals.total).toBe(messages.length);
});

test('a pattern with no common form is refused by name', async () => {
  const run = await runPlain(`test('a', () => {});`, {
    options: `{ categories: [{ name: 'a', messageRegex: /\\p{Emoji}/u }] }`,
  });
  expect([run.code, run.output]).toEqual([1, expect.stringContaining('"categories[0].messageRegex" has \\p{Emoji}')]);
});

// allure-jest's own copy of the library is older, and lacks the calls that are marked as optional.
const WHOLE_API = `
  beforeEach(() => allure.step('Prepare', () => allure.attachment('In a hook', 'h', allure.ContentType.TEXT)));
  describe('Cart', () => {
    test('labels', async () => {
      for (const name of 'allureId epic feature story parentSuite suite subSuite owner layer tag'.split(' ')) await allure[name]('my ' + name);
      await allure.severity(allure.Severity.CRITICAL); await allure.tags('a', 'b');
      await allure.label(allure.LabelName.LEAD, 'ann'); await allure.labels({ name: 'x', value: 'y' });
      await allure.link('https://a.example', 'A'); await allure.links({ url: 'https://b.example', type: allure.LinkType.TMS });
      await allure.issue('7', 'Seven'); await allure.tms('https://c.example');
    });
    test('fields', async () => {
      for (const name of 'description descriptionHtml precondition preconditionHtml expectedResult expectedResultHtml historyId testCaseId'.split(' ')) await allure[name]?.('my ' + name);
      await allure.displayName('renamed');
    });
    test('parameters', async () => { await allure.parameter('a', '1'); await allure.parameter('b', '2', { excluded: true }); await allure.parameter('c', 'hush-hush', { mode: 'masked' }); });
    test('steps', async () => {
      await allure.step('Outer', async (step) => { await step.parameter('p', '1'); await step.displayName('Named'); await allure.step('Inner', () => {}); });
      await allure.logStep('Logged'); await allure.logStep('Passed over', allure.Status.SKIPPED); await allure.logStep('Broke', allure.Status.BROKEN, new Error('Why'));
    });
    test('attachments', async () => {
      await allure.attachment('Text', 'a', 'text/plain'); await allure.attachment('Bytes', Buffer.from('{}'), { contentType: allure.ContentType.JSON, fileExtension: 'json' });
      await allure.attachmentPath('File', 'package.json', allure.ContentType.JSON); await allure.attachTrace('Trace', 'package.json');
      await allure.globalAttachment('Run', 'r', 'text/plain'); await allure.globalAttachmentPath('Run file', 'package.json', 'application/json');
      await allure.metric?.('time', 1);
    });
    test('fails', async () => { await allure.globalError({ message: 'Global' }); await allure.step('Check', () => expect(1).toBe(2)); });
  });`;

/** Every field that does not change from run to run. */
function comparable(node, run) {
  const { name, status, stage, steps = [], attachments = [], parameters = [], statusDetails } = node;
  const shown = {
    name,
    status,
    stage,
    message: statusDetails?.message,
    parameters: parameters.map((item) => JSON.parse(JSON.stringify(item))),
  };
  const files = attachments.map((file) => ({ name: file.name, type: file.type, text: run.textOf(file) }));
  // allure-jest wraps each attachment in a step of its own name.
  const isWrapper = (step) => !step.steps?.length && step.attachments?.[0]?.name === step.name;
  const inner = steps.map((step) => comparable(step, run));
  return {
    ...shown,
    files: [...files, ...inner.filter((_, at) => isWrapper(steps[at])).flatMap((step) => step.files)],
    steps: inner.filter((_, at) => !isWrapper(steps[at])),
  };
}

test("a suite that uses all of allure-js-commons' API gives the same results as under allure-jest", async () => {
  const link = ['allure-js-commons', 'allure-jest'];
  const options = { links: { issue: { urlTemplate: 'https://tracker.example/%s' } } };
  const names = Object.keys(require('allure-js-commons'));
  const source = `${WHOLE_API} test('has every name', () => expect(${JSON.stringify(names)}.filter((name) => !allure[name])).toEqual([]));`;
  expect(names.filter((name) => /^[a-z]/.test(name) && !new RegExp(`\\b${name}\\b`).test(WHOLE_API))).toEqual([]);
  const runs = await Promise.all([
    new Project(
      { 'a.test.js': source },
      { link, options, config: { preset: null, testEnvironment: 'allure-jest/node' } },
    ).run(),
    runPlain(source, { link, options }),
  ]);
  const FIELDS = 'fullName historyId testCaseId titlePath description descriptionHtml links'.split(' ');
  const [theirs, ours] = runs.map((run) =>
    run.results.map((result) => ({
      ...comparable(result, run),
      ...Object.fromEntries(FIELDS.map((field) => [field, result[field]])),
      labels: result.labels.map(({ name, value }) => `${name}: ${value}`).sort(),
      hooks: result.befores.map((hook) => comparable(hook, run)),
    })),
  );
  // What docs/moving-over.md names.
  theirs.find(({ name }) => name === 'parameters').parameters[2].value = '******';
  theirs[0].labels = theirs[0].labels.filter((label) => label !== 'parentSuite: Cart');
  expect(ours.pop().status).toBe('passed');
  expect(ours).toEqual(theirs.slice(0, -1));
});
