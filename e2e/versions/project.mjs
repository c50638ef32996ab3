// The project that every combination runs: a browser test that passes, one that fails, and a strictly typed file.

const body = (name) => `
class Home extends PageObject { go = this.$.button('button'); }
const test = base.extend({ home: async ({ page }, use) => { await page.setContent('<button onclick="this.textContent = 1">Go</button>'); await use(new Home()); } });
test('${name} passes', async ({ home, page }) => {
  await allure.step('Press', () => home.go.click());
  await page.hover('button');
  await expect(home.go).toHaveText(String(one()));
});
test.for(loadCases('./rows.yaml'))('${name} fails', async (row, { home }) => expect(await home.go.text()).toBe(row.text));
`;
const NAMES = '{ PageObject, allure, loadCases, test as base }';
const CONFIG =
  "createPreset({ clean: true, redact: [/pin/], report: { columns: [{ title: 'N', value: (test) => test.name }] } }, { reporters: ['default', 'jest-junit'], transform: process.env.NO_TRANSFORM && {} })";
const config = `Object.fromEntries(Object.entries(${CONFIG}).filter(([, value]) => value !== undefined))`;

export const COMMON_JS = {
  'jest.config.js': `const { createPreset } = require('jest-limelight/config');\nmodule.exports = ${config};`,
  'one.js': 'module.exports = () => 1;',
  ...Object.fromEntries(
    ['a', 'b'].map((name) => [
      `${name}.test.js`,
      `const ${NAMES.replace(' as ', ': ')} = require('jest-limelight');\nconst one = require('./one');${body(name)}`,
    ]),
  ),
  'rows.yaml': '- text: Stop',
};

export const ESM = {
  'jest.config.js': `import { createPreset } from 'jest-limelight/config';\nexport default ${config};`,
  'one.js': 'export default () => 1;',
  ...Object.fromEntries(
    ['a', 'b'].map((name) => [
      `${name}.test.js`,
      `import ${NAMES} from 'jest-limelight';\nimport one from './one.js';${body(name)}`,
    ]),
  ),
  'rows.yaml': '- text: Stop',
};

export const TYPED = `import 'jest-limelight/globals';
import { expect } from '@jest/globals';
import { PageObject, test } from 'jest-limelight';
import { createPreset } from 'jest-limelight/config';
import { TestEnvironment, withLimelight } from 'jest-limelight/environment';
import { createLifecycle } from 'jest-limelight/lifecycle';
class Home extends PageObject { go = this.$.button('button'); }
test.extend<{ home: Home }>({ home: async ({ page }, use) => use(new Home(page)) })('t', async ({ home }) => {
  await expect(home.go).toHaveText(await page.title());
  // @ts-expect-error
  await expect(home.go).toHaveCount('1');
});
export const made = [createPreset({ video: 'on' }), withLimelight(TestEnvironment), createLifecycle];
// @ts-expect-error
createPreset({ video: 'always' });
`;
