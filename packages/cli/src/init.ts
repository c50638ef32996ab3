import { dirname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { UsageError } from '@limelight/model';
import { fs, listFolder, resolveFrom } from '@limelight/system';
import { movingDiff } from './moving';
import { existingConfig, readManifest } from './project';

const FIRST_TEST = `test('the button changes the heading', async () => {
  await page.setContent(\`<h1>Hello</h1><button onclick="document.querySelector('h1').textContent = 'Done'">Go</button>\`);

  await allure.step('Press the button', () => page.click('button'));

  expect(await page.$eval('h1', (heading) => heading.textContent)).toBe('Done');
});
`;

const TYPED_HEAD = `import 'jest-limelight/globals';
import { expect, test } from '@jest/globals';

`;

/** The transform that the project has, or else the one to install. */
function transformOf(folder: string): { line?: string; install?: string } {
  const hasBabel =
    listFolder(folder).some((name) => /^(babel\.config\.|\.babelrc)/.test(name)) &&
    resolveFrom(folder, '@babel/preset-typescript');
  const line = (transform: string): string => `    transform: { '^.+\\\\.tsx?$': ${transform} },\n`;
  if (resolveFrom(folder, 'ts-jest')) return { line: line("'ts-jest'") };
  if (hasBabel && !resolveFrom(folder, '@swc/jest')) return {};
  return {
    line: line("['@swc/jest', { jsc: { target: 'es2022', parser: { syntax: 'typescript', decorators: true } } }]"),
    install: resolveFrom(folder, '@swc/jest') ? undefined : '@swc/core @swc/jest',
  };
}

function configText(transformLine = ''): string {
  return `const { createPreset } = require('jest-limelight/config');

module.exports = createPreset(
  {
    clean: true,
    // Draws a failure's video from its trace, so passing tests pay nothing for it. Remove this to film animations.
    video: { engine: 'trace' },
    // baseURL: 'http://localhost:3000',
    // server: { command: 'npm start', url: 'http://localhost:3000' },
  },
  {
    // Jest's own options go here.
${transformLine}  },
);
`;
}

export function init(args: string[]): Promise<number> {
  parseArgs({ args });
  const folder = process.cwd();
  const manifest = readManifest(folder);
  if (!manifest)
    throw new UsageError(`there is no package.json in ${folder}. Run this in your project, or run "npm init" first.`);
  const lines: string[] = [];
  const create = (name: string, content: string): void => {
    const path = join(folder, name);
    if (fs.lstatSync(path, { throwIfNoEntry: false })) return void lines.push(`Kept ${name}, which is already there.`);
    fs.mkdirSync(dirname(path), { recursive: true });
    fs.writeFileSync(path, content, { flag: 'wx' });
    lines.push(`Wrote ${name}`);
  };

  const isTypeScript = fs.existsSync(join(folder, 'tsconfig.json'));
  const transform = isTypeScript ? transformOf(folder) : {};
  const existing = existingConfig(folder);
  const diff = existing && movingDiff(folder, existing);
  if (diff) {
    const after = 'Then run "npx jest-limelight doctor", which looks for what else the move needs.';
    process.stdout.write(`${[`To move your suite over, change ${existing}:`, '', ...diff, '', after].join('\n')}\n`);
    return Promise.resolve(0);
  }
  if (existing)
    lines.push(
      `Kept your Jest config in ${existing}. Remove any "testEnvironment" from it, and add:`,
      "  preset: 'jest-limelight',",
      '  testEnvironmentOptions: { clean: true },',
    );
  else create(manifest.type === 'module' ? 'jest.config.cjs' : 'jest.config.js', configText(transform.line));
  create(isTypeScript ? 'e2e/first.test.ts' : 'e2e/first.test.js', (isTypeScript ? TYPED_HEAD : '') + FIRST_TEST);

  const missing = [!resolveFrom(folder, 'jest') && 'jest', !existing && transform.install].filter(Boolean).join(' ');
  lines.push(
    '',
    'Next:',
    ...(missing ? [`  npm install --save-dev ${missing}`] : []),
    '  npx jest',
    '  npx jest-limelight open',
  );
  lines.push('', 'Keep allure-results/ and limelight-report/ out of version control.');
  process.stdout.write(`${lines.join('\n')}\n`);
  return Promise.resolve(0);
}
