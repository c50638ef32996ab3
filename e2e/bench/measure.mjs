import { deepStrictEqual } from 'node:assert';
import { spawn } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../scripts/setup.mjs';

export const bench = join(root, 'e2e/bench');
export const work = join(bench, '.work');

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
/** A median with its range, such as `3.10 s (3.02 to 3.31)`. */
export function spread(values, unit = 's', digits = 2) {
  const [middle, least, most] = [median(values), Math.min(...values), Math.max(...values)].map((value) =>
    value.toFixed(digits),
  );
  return `${middle} ${unit} (${least} to ${most})`;
}
export const seconds = (value) => `${value.toFixed(2)} s`;
export const megabytes = (bytes) => `${(bytes / 1e6).toFixed(bytes < 1e7 ? 2 : 0)} MB`;

export function writeProject(name, files) {
  const dir = join(work, name.replace(/\W+/g, '-'));
  rmSync(dir, { recursive: true, force: true });
  mkdirSync(dir, { recursive: true });
  for (const [file, text] of Object.entries({ 'package.json': '{ "name": "bench" }', ...files }))
    writeFileSync(join(dir, file), text);
  return dir;
}

/** Runs a script of one of the benchmark's packages. Resolves to its time, its output and the peak memory of its own process. */
export async function timed(cwd, [script, ...args], nodeArgs = []) {
  const path = [work, bench].map((folder) => join(folder, 'node_modules', script)).find(existsSync);
  const started = performance.now();
  // Left in, these would change how Jest and Playwright print or behave.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(CI$|CLAUDE|AI_AGENT|FORCE_COLOR)/.test(name)),
  );
  const child = spawn(process.execPath, ['--require', join(bench, 'peakMemory.cjs'), ...nodeArgs, path, ...args], {
    cwd,
    env: { ...env, BENCH_PARENT: process.pid },
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  await new Promise((done) => child.on('close', done));
  return { time: (performance.now() - started) / 1000, output, memory: 1024 * Number(/PEAK (\d+)/.exec(output)?.[1]) };
}

/** Runs a contestant once, and throws unless it did all the work. */
export async function runChecked(dir, { command, expected, leastSteps = 0 }) {
  for (const name of ['allure-results', 'limelight-report', 'test-results'])
    rmSync(join(dir, name), { recursive: true, force: true });
  const run = await timed(dir, command);
  const folder = join(dir, 'allure-results');
  const names = existsSync(folder) ? readdirSync(folder, { recursive: true }) : [];
  const count = (word) =>
    Number([...run.output.matchAll(new RegExp(`(?:Tests: .*?|^ +)(\\d+) ${word}`, 'gm'))].at(-1)?.[1] ?? 0);
  const hasSteps = (name) => JSON.parse(readFileSync(join(folder, name))).steps.length >= leastSteps;
  const found = {
    passed: count('passed'),
    failed: count('failed'),
    results: names.filter((name) => name.endsWith('-result.json') && hasSteps(name)).length,
    videos: names.filter((name) => /\.(webm|mp4)$/.test(name) && statSync(join(folder, name)).size > 1000).length,
    traces: names.filter(
      (name) => name.endsWith('-result.json') && readFileSync(join(folder, name), 'utf8').includes('limelight.trace'),
    ).length,
    report: existsSync(join(dir, 'limelight-report/index.html')),
  };
  deepStrictEqual(
    found,
    { failed: 0, results: 0, videos: 0, traces: 0, report: false, ...expected },
    `${dir} did ${JSON.stringify(found)}:\n${run.output.slice(-3000)}`,
  );
  return run;
}

/** Runs the contestants in turns, after one round that fills the caches. Resolves to the times of each. */
export async function race(title, contestants, rounds) {
  const entries = Object.entries(contestants).map(([name, contestant]) => ({
    name,
    contestant,
    dir: writeProject(`${title} ${name}`, contestant.files),
    times: [],
  }));
  for (let round = 0; round <= rounds; round++) {
    for (const { dir, contestant, times } of entries) {
      const { time } = await runChecked(dir, contestant);
      if (round > 0) times.push(time);
    }
  }
  return Object.fromEntries(entries.map(({ name, times }) => [name, times]));
}
