// The time of one action, in this build and in an earlier commit's.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../scripts/setup.mjs';
import { spread, timed, work, writeProject } from './measure.mjs';

const SUITE = `const { $, $$, Widget } = require('jest-limelight');
  class Row extends Widget { static key = 'name'; name = this.$.text('b'); }
  const times = {};
  async function time(name, count, act) {
    await act();
    const started = performance.now();
    for (let n = 0; n < count; n++) await act(n);
    times[name] = (performance.now() - started) / count;
  }
  const rows = (count) => page.setContent(Array.from({ length: count }, (_, n) => '<p><b>Name ' + n + '</b></p>').join(''));
  test('actions', async () => {
    await page.setContent('<button>Go</button><input id=a><input id=b>');
    await time('click', 60, () => $('button').click());
    await time('fill', 60, (n) => $(n % 2 ? '#a' : '#b').fill('text'));
    await time('toHaveText', 60, () => expect($('button')).toHaveText('Go'));
    for (const count of [50, ...(process.env.LONG_LIST ? [1000] : [])]) {
      await rows(count);
      await time('get by key, ' + count + ' rows', 3, () => $$('p', Row).get('Name 40').name.text({ timeout: 60000 }));
    }
    require('fs').writeFileSync('times.json', JSON.stringify(times));
  }, 300000);`;

/** Builds a commit with today's dependencies, which include all of its own. */
function buildAt(commit) {
  const dir = join(work, 'release');
  const git = (...args) => execFileSync('git', args, { cwd: root, stdio: 'ignore' });
  git('clone', '--quiet', '--no-checkout', root, dir);
  git('-C', dir, 'checkout', '--quiet', commit);
  symlinkSync(join(root, 'node_modules'), join(dir, 'node_modules'), 'junction');
  execFileSync(process.execPath, [join(dir, 'scripts/build.mjs'), '--no-types']);
  return dir;
}

export async function benchActions({ rounds, before }) {
  const config = { preset: 'jest-limelight', transform: {}, testEnvironmentOptions: { video: 'off' } };
  const builds = Object.entries({ [before]: buildAt(before), now: root }).map(([name, build]) => {
    const dir = writeProject(`actions ${name}`, {
      // The long list would take the earlier build many minutes.
      'a.test.js': SUITE.replace('process.env.LONG_LIST', String(build === root)),
      'jest.config.js': `module.exports = ${JSON.stringify(config)};`,
    });
    mkdirSync(join(dir, 'node_modules'));
    symlinkSync(build, join(dir, 'node_modules/jest-limelight'), 'junction');
    return { name, dir, runs: [] };
  });
  for (let round = 0; round < rounds; round++) {
    for (const { dir, runs } of builds) {
      const { output } = await timed(dir, ['jest/bin/jest.js']);
      if (!/Tests: +1 passed/.test(output)) throw new Error(output);
      runs.push(JSON.parse(readFileSync(join(dir, 'times.json'))));
    }
  }
  console.log('\nOne action');
  for (const action of Object.keys(builds[1].runs[0])) {
    const figures = builds
      .filter(({ runs }) => action in runs[0])
      .map(({ name, runs }) => {
        return `${name}: ${spread(
          runs.map((run) => run[action]),
          'ms',
          1,
        )}`;
      });
    console.log(`  ${action.padEnd(24)} ${figures.join('   ')}`);
  }
}
