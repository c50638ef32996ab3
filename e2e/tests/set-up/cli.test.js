const { rmSync } = require('node:fs');
const { Project } = require('../../support/project');

function bare(files, link) {
  const project = new Project(files, { link });
  if (!files['jest.config.js']) rmSync(project.path('jest.config.js'));
  return project;
}

test.each([
  ['JavaScript', {}, []],
  ['ESM', { 'package.json': '{ "type": "module" }' }, []],
  ['TypeScript', { 'tsconfig.json': '{}' }, ['@swc/jest']],
])('init gives a %s project a config and a test that passes', async (_, files, link) => {
  const project = bare(files, link);
  expect((await project.cli(['init'])).code).toBe(0);
  await project.run();
  expect((await project.run()).results).toMatchObject([{ name: 'the button changes the heading', status: 'passed' }]);
});

test('init overwrites nothing, and says what to add', async () => {
  const files = { 'jest.config.js': '// mine', 'e2e/first.test.js': '// mine too' };
  const project = bare(files);
  expect((await project.cli(['init'])).output).toContain("preset: 'jest-limelight'");
  expect(Object.keys(files).map((name) => project.read(name))).toEqual(Object.values(files));
});

test('doctor says what it found, or how to mend it', async () => {
  const project = new Project({}, { link: ['jest'] });
  const well = await project.cli(['doctor']);
  expect([well.code, well.output]).toEqual([
    0,
    expect.stringMatching(/Jest +30[^]*Config +valid[^]*puppeteer-core 24[^]*Chrome\/\d+[^]*webm can be encoded/),
  ]);
  const ill = await project.cli(['doctor'], { PUPPETEER_EXECUTABLE_PATH: '/no/chrome' });
  expect([ill.code, ill.output]).toEqual([1, expect.stringMatching(/FAIL Browser .*not a program. Correct it/)]);
});

test.each([
  [['reprot'], 'Did you mean "report"?'],
  [['report', '--fromat', 'md'], "Unknown option '--fromat'"],
  [['report', 'nowhere'], 'there is no results folder at'],
  [['report', '--format', 'pdf'], '--format must be html, md or csv'],
  [['report', '-o', 'x.pdf'], 'the extension of --output must be'],
  [['open'], 'there is no report at'],
])('%j is refused with the cause', async (args, message) => {
  expect(await new Project({}).cli(args)).toMatchObject({ code: 2, output: expect.stringContaining(message) });
});

test('a testEnvironment that replaces ours is named, by doctor and by the run', async () => {
  const project = new Project(
    { 'a.test.js': `test('t', () => {});` },
    { config: { testEnvironment: 'node' }, link: ['jest'] },
  );
  for (const { output } of [await project.cli(['doctor']), await project.run()])
    expect(output).toContain("testEnvironment: 'node' in Jest's config replaces ours");
});
