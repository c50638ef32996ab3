const { Project, root, runPlain } = require('../../support/project');
const { attachment, labels, names, outline, parameters } = require('../../support/results');

const facade = require(`${root}/node_modules/allure-js-commons`);

test.each([
  ['our allure', 'globalThis.allure'],
  ['the facade', "require('allure-js-commons')"],
])('every facade function works through %s', async (_, source) => {
  const calls = {
    allureId: ['9'],
    epic: ['E'],
    feature: ['F'],
    story: ['S'],
    owner: ['O'],
    severity: ['critical'],
    layer: ['L'],
    tag: ['t1'],
    tags: ['t2', 't3'],
    parentSuite: ['P'],
    suite: ['U'],
    subSuite: ['B'],
    label: ['k', 'v'],
    labels: [{ name: 'k2', value: 'v2' }],
    link: ['https://a.example', 'A'],
    links: [{ url: 'https://b.example' }],
    issue: ['I-1'],
    tms: ['T-1'],
    description: ['D'],
    descriptionHtml: ['<b>D</b>'],
    precondition: ['C'],
    preconditionHtml: ['<b>C</b>'],
    expectedResult: ['R'],
    expectedResultHtml: ['<b>R</b>'],
    displayName: ['Shown'],
    historyId: ['h'],
    testCaseId: ['c'],
    parameter: ['p', 'q'],
    logStep: ['logged', 'skipped'],
    metric: ['speed', 3],
    attachment: ['Text', 'body', 'text/plain'],
    attachmentPath: ['File', 'package.json', { contentType: 'application/json' }],
    attachTrace: ['Trace', 'package.json'],
    globalAttachment: ['G1', 'g', 'text/plain'],
    globalAttachmentPath: ['G2', 'package.json', 'application/json'],
    globalError: [{ message: 'global' }],
  };
  expect([...Object.keys(calls), 'step'].sort()).toEqual(
    Object.keys(facade)
      .filter((name) => /^[a-z]/.test(name) && typeof facade[name] === 'function')
      .sort(),
  );
  const run = await runPlain(
    `const api = ${source};
    test('all', async () => {
      for (const [name, args] of Object.entries(${JSON.stringify(calls)})) await api[name](...args);
      expect(await api.step('x', async (step) => { await step.displayName('renamed'); await step.parameter('n', '1'); return 5; })).toBe(5);
      expect(require('allure-js-commons/sync').step('sync', () => allure.sync.step('ours', () => 6))).toBe(6);
    });`,
    {
      link: ['allure-js-commons'],
      options: {
        links: {
          issue: { urlTemplate: 'https://i.example/%s' },
          tms: { urlTemplate: 'https://t.example/%s', nameTemplate: 'Case %s' },
        },
      },
    },
  );
  const result = run.result('Shown');
  expect(result).toMatchObject({
    status: 'passed',
    description: 'D',
    descriptionHtml: '<b>D</b>',
    precondition: 'C',
    expectedResultHtml: '<b>R</b>',
    historyId: 'h',
    testCaseId: 'c',
  });
  expect(
    [
      'ALLURE_ID',
      'epic',
      'feature',
      'story',
      'owner',
      'severity',
      'layer',
      'tag',
      'parentSuite',
      'suite',
      'subSuite',
      'k',
      'k2',
    ]
      .flatMap((name) => labels(result, name))
      .join(),
  ).toBe('9,E,F,S,O,critical,L,t1,t2,t3,P,U,B,v,v2');
  expect(result.links.map(({ url }) => url)).toEqual([
    'https://a.example',
    'https://b.example',
    'https://i.example/I-1',
    'https://t.example/T-1',
  ]);
  expect(result.links.slice(2).map(({ name }) => name)).toEqual(['I-1', 'Case T-1']);
  expect([outline(result), parameters(result), parameters(result.steps[1])]).toEqual([
    ['logged [skipped]', 'renamed', 'sync', '  ours'],
    { p: 'q' },
    { n: '1' },
  ]);
  expect(result.attachments.map(run.textOf)).toEqual(['body', '{ "name": "shop" }', '{ "name": "shop" }']);
  expect(run.globals).toMatchObject([
    { errors: [{ message: 'global' }], attachments: [{ name: 'G1' }, { name: 'G2' }] },
  ]);
  expect(run.everything()).toContain('"key":"speed","value":3');
});

test('steps as handles and wrappers, named hooks, fixtures, marks and every extra', async () => {
  const run = await runPlain(`
    const png = Buffer.from('89504e470d0a1a0a', 'hex');
    beforeEach(allure.hook('Sign in', () => {}));
    /** Sign out */
    afterEach(() => {});
    test('all', async () => {
      allure.flaky(); allure.known(); allure.muted();
      const handle = allure.startStep('handle'); handle.run(() => allure.logStep('within')); handle.end(new Error('no'));
      expect(allure.wrapStep('Add {0} for {user.name}', (amount, user) => amount + 1)(1, { name: 'Ann' })).toBe(2);
      await allure.wrapAttachment('Log of {0}', async (id) => 'text ' + id)(7);
      allure.setUp('Seed', () => allure.logStep('rows')); await allure.tearDown('Wipe', async () => {});
      allure.screenDiff('Diff', { expected: png, actual: png, diff: png });
      extras.text('t'); extras.html('<b>'); extras.png(png); extras.jpg({ base64: 'AA==' }); extras.svg('<svg/>'); extras.image(png, 'Sniffed');
      extras.video({ url: 'https://v.example/a.mp4' }); extras.file({ path: 'package.json' }); extras.url('https://u.example', 'Site');
      attach('a,b', 'Table', { extension: 'csv' });
    });`);
  const result = run.result('all');
  expect(result).toMatchObject({
    status: 'passed',
    statusDetails: { flaky: true, known: true, muted: true },
    links: [{ name: 'Site' }],
  });
  expect(outline(result)).toEqual(['handle [broken]', '  within', 'Add 1 for Ann']);
  expect(parameters(result.steps[1])).toEqual({ amount: '1', user: '{"name":"Ann"}' });
  expect([names(result.befores), names(result.afters)]).toEqual([
    ['Sign in', 'Seed'],
    ['Wipe', 'Sign out'],
  ]);
  expect(result.attachments.map(({ name, type }) => `${name} ${type}`)).toEqual([
    'Log of 7 text/plain',
    'Diff application/vnd.allure.image.diff',
    'Text text/plain',
    'HTML text/html',
    'Image image/png',
    'Image image/jpeg',
    'Image image/svg+xml',
    'Sniffed image/png',
    'Video text/uri-list',
    'package.json application/json',
    'Table text/csv',
  ]);
});

test.each([
  ['standard', { decoratorVersion: '2022-03' }],
  ['legacy', { legacyDecorator: true }],
])('%s decorators make steps and attachments', async (_, transform) => {
  const swc = [
    '@swc/jest',
    { jsc: { target: 'es2022', parser: { syntax: 'typescript', decorators: true }, transform } },
  ];
  const source = `import { attachment, step } from 'jest-limelight';
    class Shop { id = 3;
      @step('Sign in as {0.name}') async signIn(user: object) { return this.log(); }
      @attachment('Log') log() { return 'id ' + this.id; }
      @step() signOut() {} }
    test('decorated', async () => { expect(await new Shop().signIn({ name: 'Ann', password: 'pw' })).toBe('id 3'); new Shop().signOut(); });`;
  const run = await new Project(
    { 'a.test.ts': source },
    { options: { browser: false }, config: { transform: { '\\.ts$': swc } }, link: ['@swc/jest'] },
  ).run();
  const result = run.result('decorated');
  expect([result.status, outline(result), parameters(result.steps[0])]).toEqual([
    'passed',
    ['Sign in as Ann', 'signOut'],
    { user: '{"name":"Ann","password":"******"}' },
  ]);
  expect(run.textOf(attachment(result.steps[0], 'Log'))).toBe('id 3');
});

test('a plain script writes tests, fixtures and nested steps', async () => {
  const project = new Project({
    'script.mjs': `import { createLifecycle } from 'jest-limelight/lifecycle';
      const { test, allure, attach } = createLifecycle();
      await test(['Import', 'loads'], async () => { allure.setUp('Connect', () => {}); await allure.step('Outer', () => allure.step('Inner', () => attach('x'))); });
      console.log(await test('breaks', () => { throw new Error('no'); }));`,
  });
  expect(await project.startNode(['script.mjs']).ended).toMatchObject({ code: 0, output: 'broken\n' });
  const { result, statuses } = project.results();
  expect([statuses, outline(result('loads')), names(result('loads').befores)]).toEqual([
    { loads: 'passed', breaks: 'broken' },
    ['Outer', '  Inner'],
    ['Connect'],
  ]);
});

describe.each([29, 30])('on Jest %i', (jest) => {
  const source = `/**
 * @epic Shop
 * @owner everyone
 */
/** @feature Cart */
describe('cart @slow', () => {
  /**
   * Adds an *item*, says a@b.example.
   * @owner checkout
   * @tag smoke, fast
   * @issue AB-1
   */
  test.skip('skipped @allure.label.story:Add', () => {});
  /** Rows. @severity minor */
  test.each([
    1,
  ])('row %i', () => {});
  test('by id @allure.id:42', () => {});
});
describe('left out', () => { beforeAll(() => { throw new Error('must not run'); }); test.concurrent('other', async () => { require('fs').writeFileSync('ran', ''); }); });`;

  test('metadata is declared before the body runs, and the test plan selects', async () => {
    const plan = {
      version: '1.0',
      tests: [
        { id: 42 },
        { selector: 'shop:a.test.js#cart @slow skipped' },
        { selector: 'shop:a.test.js#cart @slow row 1' },
      ],
    };
    const files = { 'plan.json': Buffer.from(`\uFEFF${JSON.stringify(plan)}`, 'utf16le') };
    const run = await runPlain(source, {
      jest,
      files,
      env: { ALLURE_TESTPLAN_PATH: 'plan.json', ALLURE_LABEL_team: 'web' },
    });
    expect([run.code, names(run.results).sort(), run.project.has('ran')]).toEqual([
      0,
      ['by id', 'row 1', 'skipped'],
      false,
    ]);
    const skipped = run.result('skipped');
    expect(['epic', 'feature', 'story', 'owner', 'tag', 'team'].flatMap((name) => labels(skipped, name))).toEqual([
      'Shop',
      'Cart',
      'Add',
      'checkout',
      'slow',
      'smoke',
      'fast',
      'web',
    ]);
    expect(skipped).toMatchObject({
      description: 'Adds an *item*, says a@b.example.',
      links: [{ url: 'AB-1', type: 'issue' }],
    });
    expect([
      run.result('row 1').description,
      labels(run.result('row 1'), 'severity'),
      labels(run.result('by id'), 'owner'),
    ]).toEqual(['Rows.', ['minor'], ['everyone']]);
  });
});

test('withLimelight works over jsdom, and over and under a class with its own handler', async () => {
  const heard = (name) =>
    `if (event.name === 'test_fn_start') this.global.heard = [...(this.global.heard ?? []), '${name}'];`;
  const run = await new Project(
    {
      'env.js': `const { withLimelight } = require('jest-limelight/environment');
        class Inner extends require('jest-environment-jsdom').TestEnvironment { handleTestEvent = async (event) => { ${heard('inner')} }; }
        module.exports = withLimelight(Inner);`,
      'outer.js': `module.exports = class extends require('jest-limelight/environment') { async handleTestEvent(event) { ${heard('outer')} } };`,
      'a.test.js': `test('jsdom', () => allure.step('s', () => expect([location.host, heard]).toEqual(['shop.example', ['inner']])));`,
      'b.test.js': `/** @jest-environment ./outer.js */\ntest('subclass', () => allure.step('s', () => expect(heard).toEqual(['outer'])));`,
    },
    {
      options: { browser: false, url: 'https://shop.example', theirOwn: 1 },
      config: { testEnvironment: './env.js' },
      link: ['jest-environment-jsdom'],
    },
  ).run();
  expect(run.results.map((result) => [result.status, outline(result)])).toEqual([
    ['passed', ['s']],
    ['passed', ['s']],
  ]);
});

test('content that is still on its way is attached where it was given, awaited or not', async () => {
  const run = await runPlain(`const later = (value) => new Promise((done) => setTimeout(done, 30, value));
    test('t', async () => {
      await allure.attachment('Awaited', later('one'), 'text/plain');
      await allure.step('Step', () => void attach(later('two'), 'In a step'));
      extras.json(later({ id: 3 }), 'JSON');
      attach(new Blob(['four']), 'Blob', { type: 'text/plain' });
      attach(Promise.reject(new Error('no luck')), 'Rejected');
      attach(require('stream').Readable.from(['x']), 'Stream');
    });`);
  const result = run.result('t');
  expect([run.code, result.steps[0].attachments.length, result.attachments.length]).toEqual([0, 1, 3]);
  expect(['Awaited', 'In a step', 'JSON', 'Blob'].map((name) => run.textOf(attachment(result, name)))).toEqual([
    'one',
    'two',
    '{\n  "id": 3\n}',
    'four',
  ]);
  expect(run.output).toMatch(/could not attach "Rejected": no luck/);
  expect(run.output).toMatch(/could not attach "Stream": it is a stream/);
});
