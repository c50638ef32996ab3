// Each runner takes tasks, and resolves to the errors of those that failed, by title.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { linkPackage, root } from '../../scripts/setup.mjs';
import driverFor from './drivers/playwright.js';
import { TASK_TIMEOUT, TIMEOUT, VIEWPORT, perform } from './perform.js';

const require = createRequire(import.meta.url);

export async function playwright(tasks, { url, launch }) {
  const errors = new Map();
  const browser = await chromium.launch(launch);
  try {
    for (const task of tasks) {
      const context = await browser.newContext({ viewport: VIEWPORT, javaScriptEnabled: task.javaScript !== false });
      context.setDefaultTimeout(TIMEOUT);
      const page = await context.newPage();
      // Closing the context fails whatever call hangs.
      const limit = setTimeout(() => context.close(), TASK_TIMEOUT);
      await perform(task, driverFor(page), url).catch((error) => errors.set(task.title, error.message));
      clearTimeout(limit);
      await context.close();
    }
  } finally {
    await browser.close();
  }
  return errors;
}

export async function limelight(tasks, { url, launch, folder }) {
  const config = {
    preset: 'jest-limelight',
    transform: {},
    testTimeout: TASK_TIMEOUT,
    testEnvironmentOptions: {
      browser: { launch: { ...launch, defaultViewport: VIEWPORT } },
      elements: { timeout: TIMEOUT },
      video: 'off',
    },
  };
  const job = { url, titles: tasks.map(({ title }) => title) };
  const files = {
    'package.json': JSON.stringify({ name: 'conformance', jest: config }),
    'tasks.test.js': `require(${JSON.stringify(require.resolve('./suite.js'))})(require('jest-limelight'), ${JSON.stringify(job)});`,
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  linkPackage(folder);

  const outcome = join(folder, 'outcome.json');
  const args = [join(root, 'node_modules/jest/bin/jest.js'), '--runInBand', '--json', '--outputFile', outcome];
  const jest = spawn(process.execPath, args, { cwd: folder });
  let output = '';
  for (const stream of [jest.stdout, jest.stderr]) stream.on('data', (text) => (output += text));
  await once(jest, 'close');

  const tests = existsSync(outcome) ? JSON.parse(readFileSync(outcome)).testResults[0]?.assertionResults : [];
  if (tests?.length !== tasks.length) throw new Error(`Jest did not run every task:\n${output.slice(-3000)}`);
  const failed = tests.filter(({ status }) => status !== 'passed');
  return new Map(failed.map(({ title, status, failureMessages }) => [title, failureMessages[0] ?? status]));
}
