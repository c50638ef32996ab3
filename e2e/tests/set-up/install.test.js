const fs = require('node:fs');
const { dirname, join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { root, start, tempFolder } = require('../../support/project');
const { readResults } = require('../../support/results');
const { testWith } = require('../../support/tools');

jest.setTimeout(600_000);

async function must(cwd, command, ...args) {
  const { code, output, stdout } = await start(command, args, { cwd }).ended;
  if (code !== 0) throw new Error(`${command} ${args.join(' ')}\n${output}`);
  return { output, stdout };
}

/** Follows the README in an empty project. */
async function tryOut(spec) {
  const dir = tempFolder();
  fs.writeFileSync(join(dir, 'package.json'), '{ "name": "newcomer" }');
  const { output } = await must(
    dir,
    'npm',
    'install',
    '--save-dev',
    '--prefer-offline',
    '--no-audit',
    '--strict-peer-deps',
    'jest',
    spec,
  );
  expect(output).not.toMatch(/ERESOLVE|peer dep/i);
  await must(dir, 'npx', 'jest-limelight', 'init');
  expect((await must(dir, 'npx', 'jest')).output).toContain('Report: ');
  expect(readResults(join(dir, 'allure-results')).statuses).toEqual({ 'the button changes the heading': 'passed' });
  expect(fs.readFileSync(join(dir, 'limelight-report/index.html'), 'utf8')).toContain('1 test passed');
}

/** A copy of the working tree: to pack the real one would rebuild `dist` under the other tests. */
async function copyOfTree() {
  const dir = tempFolder();
  const { stdout } = await must(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const name of stdout.split('\0').filter((file) => file && fs.existsSync(join(root, file)))) {
    fs.mkdirSync(dirname(join(dir, name)), { recursive: true });
    fs.copyFileSync(join(root, name), join(dir, name));
  }
  return dir;
}

testWith('git')('an empty project runs a browser test from the tarball', async () => {
  const dir = await copyOfTree();
  fs.symlinkSync(join(root, 'node_modules'), join(dir, 'node_modules'), 'junction');
  await must(dir, 'npm', 'pack');
  await tryOut(
    join(
      dir,
      fs.readdirSync(dir).find((name) => name.endsWith('.tgz')),
    ),
  );
});

testWith('git')('an empty project runs a browser test from a git URL', async () => {
  const dir = await copyOfTree();
  await must(dir, 'git', 'init');
  await must(dir, 'git', 'add', '.');
  await must(
    dir,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.invalid',
    '-c',
    'commit.gpgsign=false',
    'commit',
    '-m',
    'Copy',
  );
  await tryOut(`git+${pathToFileURL(dir)}`);
});
