// npm run bench -- [plain] [facade] [browser] [video] [actions] [report] [scale] [long-video] [--rounds N] [--before COMMIT] [--only REGEXP]
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { cpus } from 'node:os';
import { delimiter, join } from 'node:path';
import { parseArgs } from 'node:util';
import { installDependencies, linkPackage, root, setUp } from '../../scripts/setup.mjs';
import { browserContestants, facadeContestants, plainContestants } from './contestants.mjs';
import { bench, median, race, spread, work } from './measure.mjs';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rounds: { type: 'string', default: '5' },
    before: { type: 'string', default: 'fad98e5' },
    only: { type: 'string', default: '' },
  },
});
const parts = positionals.length > 0 ? positionals : ['plain', 'facade', 'browser', 'video', 'actions', 'report'];
const rounds = Number(values.rounds);

setUp({ forTests: true });
installDependencies('e2e/bench');
rmSync(work, { recursive: true, force: true });
linkPackage(work);

const doctor = execFileSync(process.execPath, [join(root, 'dist/cli.cjs'), 'doctor'], { cwd: root, encoding: 'utf8' });
const [, browserName, executablePath] = /Browser +(.*) \((.*)\)/.exec(doctor);

/** Playwright records with an ffmpeg of its own, which it looks for in its folder of browsers. */
function lendFfmpeg() {
  const ffmpeg = process.env.PATH.split(delimiter)
    .map((folder) => join(folder, 'ffmpeg'))
    .find(existsSync);
  const { browsers } = JSON.parse(readFileSync(join(bench, 'node_modules/playwright-core/browsers.json')));
  const folder = join(work, 'browsers', `ffmpeg-${browsers.find(({ name }) => name === 'ffmpeg').revision}`);
  mkdirSync(folder, { recursive: true });
  for (const name of ['ffmpeg-linux', 'ffmpeg-mac']) symlinkSync(ffmpeg, join(folder, name));
  Object.assign(process.env, { PLAYWRIGHT_BROWSERS_PATH: join(work, 'browsers'), FFMPEG_PATH: ffmpeg });
}

const server = createServer(async ({ url }, response) => {
  const body = await readFile(
    join(bench, 'node_modules/todomvc/examples/vanillajs', url === '/' ? 'index.html' : url),
  ).catch(() => undefined);
  response.writeHead(body ? 200 : 404, url.endsWith('.css') ? { 'content-type': 'text/css' } : {}).end(body);
});
await new Promise((done) => server.listen(0, '127.0.0.1', done));
const site = { url: `http://127.0.0.1:${server.address().port}/`, executablePath };

const medians = {};
async function compare(key, title, contestants, base, targets) {
  const chosen = Object.entries(contestants).filter(([name]) => name === base || new RegExp(values.only).test(name));
  const times = await race(key, Object.fromEntries(chosen), rounds);
  console.log(`\n${title}`);
  for (const [name, list] of Object.entries(times)) {
    medians[`${key} ${name}`] = median(list);
    console.log(
      `  ${name.padEnd(40)} ${spread(list).padEnd(26)} ${(median(list) / median(times[base])).toFixed(2)} × ${base}`,
    );
  }
  for (const [name, most] of Object.entries(targets))
    if (times[name])
      console.log(
        `  ${name}: ${median(times[name]) / median(times[base]) <= most ? 'within' : 'OVER'} the target of ${most} ×`,
      );
}

const PARTS = {
  plain: () =>
    compare('plain', '2,000 tests of 5 steps in 20 files, no browser', plainContestants(), 'bare Jest', {
      'jest-limelight': 1.25,
    }),
  facade: () =>
    compare('facade', 'The same with a hook, allure-js-commons and no transform', facadeContestants(), 'bare Jest', {
      'jest-limelight': 1.25,
    }),
  browser: () =>
    compare(
      'browser',
      '24 browser tests in 6 files, 2 failing, no video',
      browserContestants(site),
      'jest-puppeteer, no report',
      { 'jest-limelight': 0.95, 'jest-limelight, drawn video': 1.05 },
    ),
  async video() {
    await compare(
      'video',
      'The same, with video kept on failure',
      browserContestants({ ...site, video: true }),
      'Playwright Test',
      { 'jest-limelight': 0.5 },
    );
    const without = medians['browser jest-puppeteer, no report'];
    if (without)
      console.log(
        `  With video, ours takes ${(medians['video jest-limelight'] / without).toFixed(2)} × what jest-puppeteer takes with none`,
      );
  },
  actions: async () => (await import('./actions.mjs')).benchActions({ rounds, before: values.before }),
  report: async () => (await import('./report.mjs')).benchReport({ rounds, executablePath }),
  scale: async () => (await import('./scale.mjs')).benchScale({ site, rounds, only: new RegExp(values.only) }),
  'long-video': async () => (await import('./scale.mjs')).benchLongVideo(),
};

try {
  const unknown = parts.find((part) => !PARTS[part]);
  if (unknown) throw new Error(`There is no part "${unknown}". There are: ${Object.keys(PARTS).join(', ')}.`);
  lendFfmpeg();
  console.log(
    `${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}, ${browserName}; medians of ${rounds}`,
  );
  for (const part of parts) await PARTS[part]();
} finally {
  server.close();
  if (!process.env.KEEP_PROJECTS) rmSync(work, { recursive: true, force: true });
}
