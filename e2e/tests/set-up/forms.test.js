const { Project, root, runInBrowser, runPlain } = require('../../support/project');
const { outline } = require('../../support/results');

const TEST = `test('works', () => allure.step('one', () => { allure.issue('AB-1'); }));`;
const OPTIONS = `{ browser: false, links: { issue: { urlTemplate: (id) => 'https://t.example/' + id } }, redact: [/^pin$/i], report: { title: 'Shop', columns: [{ title: 'Size', value: (test) => 'is ' + test.name.length }] } }`;

test.each([
  [
    'a preset by name',
    'jest.config.js',
    `module.exports = { preset: 'jest-limelight', testEnvironmentOptions: ${OPTIONS} };`,
  ],
  [
    'a preset by name, in ESM',
    'jest.config.mjs',
    `export default { preset: 'jest-limelight', testEnvironmentOptions: ${OPTIONS} };`,
  ],
  [
    'createPreset',
    'jest.config.js',
    `module.exports = require('jest-limelight/config').createPreset(${OPTIONS}, { reporters: ['summary'] });`,
  ],
  [
    'createPreset, in ESM and threads',
    'jest.config.mjs',
    `import { createPreset } from 'jest-limelight/config'; export default createPreset(${OPTIONS}, { workerThreads: true });`,
  ],
  [
    'by hand',
    'jest.config.js',
    `module.exports = { testEnvironment: 'jest-limelight/environment', testEnvironmentOptions: ${OPTIONS}, reporters: ['default', ['jest-limelight/reporter', { title: 'Shop' }]] };`,
  ],
])('%s works, with functions and RegExps, in workers', async (_, name, config) => {
  const other = `test('masks', () => allure.parameter('PIN', 'in-clear'));`;
  const run = await new Project({ [name]: config, 'a.test.js': TEST, 'b.test.js': other }).run(['-w2', '--no-cache']);
  expect(run.code).toBe(0);
  expect(outline(run.result('works'))).toEqual(['one']);
  expect(run.result('works').links[0].url).toBe('https://t.example/AB-1');
  expect(run.everything()).not.toContain('in-clear');
  expect(run.project.read('limelight-report/index.html')).toMatch(/<title>Shop<[^]*"is 5"/);
});

test.each([
  [{ vidoe: 'on' }, 'option "vidoe" is not known. Did you mean "video"?'],
  [
    { video: 'on-failur' },
    'option "video" must be one of "on-failure", "on", "on-retry", "off", or an object, not "on-failur". Did you mean "on-failure"?',
  ],
  [{ report: { colums: [] } }, 'option "report.colums" is not known. Did you mean "columns"?'],
  [{ baseURL: 'localhost' }, 'option "baseURL" must be an address'],
])('the wrong option %j is refused once, before any test', async (options, message) => {
  const run = await new Project({ 'a.test.js': TEST, 'b.test.js': TEST }, { options }).run();
  expect(run.code).toBe(1);
  expect(run.output.split(message)).toHaveLength(2);
  expect(run.output).not.toMatch(/^\s+at /m);
  expect(run.results).toEqual([]);
});

test('set up by hand, a wrong option is also said once', async () => {
  const config = `module.exports = { testEnvironment: 'jest-limelight/environment', testEnvironmentOptions: { isolation: 'fil' }, reporters: ['default', 'jest-limelight/reporter'] };`;
  const run = await new Project({ 'jest.config.js': config, 'a.test.js': TEST, 'b.test.js': TEST }).run();
  expect(run.code).toBe(1);
  expect(run.output.split('Did you mean "file"?')).toHaveLength(2);
});

test('a variable wins over its option, and a wrong one is named', async () => {
  const moved = await runPlain(TEST, { options: { resultsDir: 'a' }, env: { LIMELIGHT_RESULTS_DIR: 'b' } });
  expect([moved.project.has('a'), moved.project.results('b').statuses]).toEqual([false, { works: 'passed' }]);
  expect((await runPlain(TEST, { env: { LIMELIGHT_VIDEO: 'yes' } })).output).toContain(
    'LIMELIGHT_VIDEO must be one of',
  );
});

test('with browser: false, in the config or a docblock, Puppeteer is never loaded', async () => {
  const files = {
    'spy.js': `process.on('exit', () => console.log('LOADED', Object.keys(require.cache).filter((path) => /puppeteer/.test(path)).length));`,
  };
  const settings = { files, env: { NODE_OPTIONS: '--require ./spy.js' } };
  const source = `test('works', () => { expect(typeof browser).toBe('undefined'); expect(typeof page).toBe('undefined'); });`;
  const runs = [
    await runPlain(source, settings),
    await runInBrowser(`/** @jest-environment-options {"browser": false} */\n${source}`, settings),
  ];
  for (const run of runs) expect([run.code, run.output]).toEqual([0, expect.stringContaining('LOADED 0')]);
});

test('without our environment, an import works and its use says what to set', async () => {
  const run = await runPlain(`const { allure } = require('jest-limelight'); test('uses', () => allure.tag('x'));`, {
    config: { testEnvironment: 'node' },
  });
  expect(run.result('uses').message).toContain("Set preset: 'jest-limelight'");
});

test('TypeScript tests and configs are typed, and wrong ones are caught', async () => {
  const project = new Project(
    {
      'tsconfig.json': JSON.stringify({
        compilerOptions: {
          strict: true,
          module: 'node16',
          target: 'es2022',
          types: ['jest', 'node'],
          skipLibCheck: true,
          noEmit: true,
        },
      }),
      'typed.ts': `import { createPreset } from 'jest-limelight/config';
        createPreset({ video: { mode: 'on' }, report: { columns: ['test', { title: 'A', value: (test) => test.duration }] } }, { testMatch: ['x'] });
        // @ts-expect-error
        createPreset({ video: 'always' });`,
      'a.test.ts': `import 'jest-limelight/globals';
        import { PageObject, Widget, loadCases, step, test as base, type Place } from 'jest-limelight';
        class Row extends Widget { static key = 'title'; title = this.$.text('b'); }
        class Home extends PageObject { url = '/'; rows = this.$.list('li', Row); @step('Find {0}') async find(name: string) { return this.rows.get(name).title.text(); } }
        const test = base.extend<{ db: { port: number }; role: string }>({
          db: [async ({}, use) => use({ port: 1 }), { scope: 'file' }],
          role: [async ({ param, db }, use) => use(param + db.port), { params: ['a'] }],
        });
        test('typed', { tags: ['x'] }, async ({ role, page: own, testInfo }) => {
          await page.setContent('<li><b>Milk</b></li>');
          const found: string = await allure.step('Look', () => new Home(own).find('Milk'));
          expect([found, role.length, testInfo.attempt]).toEqual(['Milk', 2, 1]);
          await expect(new Home().rows).toHaveCount(1);
        });
        export function wrong(place: Place) {
          // @ts-expect-error
          page.clik('a');
          // @ts-expect-error
          test('x', ({ nothing }) => nothing);
          // @ts-expect-error
          base.extend<{ db: number }>({ db: async ({}, use) => use('one') });
          // @ts-expect-error
          void expect(new Row(place)).toHaveCount('1');
          test.for(loadCases<{ user: string }>('x.csv'))('$user', (row, { db }) => row.user.length + db.port);
          test.each([[1, 'a']])('%s', (n, s, { db }) => n.toFixed() + s.length + db.port);
        }`,
    },
    {
      config: {
        transform: {
          '\\.ts$': [
            'ts-jest',
            { diagnostics: false, tsconfig: { module: 'commonjs', target: 'es2022', isolatedModules: true } },
          ],
        },
      },
      link: ['ts-jest', 'typescript', '@types/jest', '@types/node'],
    },
  );
  expect(await project.startNode([`${root}/node_modules/typescript/bin/tsc`]).ended).toMatchObject({
    code: 0,
    output: '',
  });
  const run = await project.run([], { NODE_PATH: project.path('node_modules') });
  expect(outline(run.result('typed [a]')).slice(1, 3)).toEqual(['Look', '  Find Milk']);
  expect(run.code).toBe(0);
});

test("where coverage breaks page.evaluate, the error hints at coverageProvider: 'v8', which mends it", async () => {
  const files = { 'helper.js': 'exports.title = () => page.evaluate(() => document.title);' };
  const config = { transform: { '\\.js$': require.resolve('babel-jest') }, collectCoverage: true };
  const run = await runInBrowser(`test('t', async () => { await require('./helper').title(); });`, { files, config });
  for (const text of [run.output, run.result('t').message]) expect(text).toContain("Set coverageProvider: 'v8'");
  expect((await run.project.run(['--coverageProvider=v8'])).code).toBe(0);
});
