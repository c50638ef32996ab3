const { cpSync } = require('node:fs');
const { join } = require('node:path');
const { Project, root } = require('../../support/project');
const { freePort } = require('../../support/tools');

test('in the demo, exactly the tests that say so fail', async () => {
  const project = new Project({});
  for (const name of ['app', 'tests', 'jest.config.js'])
    cpSync(join(root, 'e2e/demo', name), project.path(name), { recursive: true });
  const { results } = await project.run([], { DEMO_PORT: String(await freePort()) });
  const red = results.filter(({ status }) => status === 'failed' || status === 'broken');
  expect(results).toHaveLength(17);
  expect(red).toHaveLength(3);
  expect(red).toEqual(results.filter(({ description }) => description?.startsWith('Fails on purpose')));
});
