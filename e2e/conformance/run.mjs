// npm run conformance -- [words] [--only limelight|playwright] [--repeat N] [--traces] [--no-build]
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { installDependencies, root, setUp } from '../../scripts/setup.mjs';
import { printScores } from './scores.mjs';
import tasks from './tasks/index.js';

const TOOLS = ['playwright', 'limelight'];

function stop(message) {
  console.error(message);
  process.exit(2);
}

const { values, positionals: words } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string' },
    repeat: { type: 'string', default: '1' },
    traces: { type: 'boolean' },
    'no-build': { type: 'boolean' },
  },
});
if (values.only && !TOOLS.includes(values.only)) stop(`--only takes ${TOOLS.join(' or ')}.`);
if (!/^[1-9]\d*$/.test(values.repeat)) stop('--repeat takes a whole number, from 1.');
const chosen = tasks.filter(({ title }) => words.every((word) => title.toLowerCase().includes(word.toLowerCase())));
if (chosen.length === 0) stop(`No task has all these words in its title: ${words.join(', ')}.`);

if (!values['no-build']) setUp();
installDependencies('e2e/conformance');

const doctor = execFileSync(process.execPath, [join(root, 'dist/cli.cjs'), 'doctor'], { cwd: root, encoding: 'utf8' });
const [, browserName, executablePath] = /Browser +(.*) \((.*)\)/.exec(doctor);
// The headless shell would otherwise keep a cross-site frame in its parent's process, which Chrome does not.
const launch = { executablePath, args: ['--site-per-process'] };

// These need the dependencies that were only just installed.
const { startSite, work } = await import('./site.mjs');
const runners = await import('./runners.mjs');

mkdirSync(work, { recursive: true });
const folder = mkdtempSync(join(work, 'run-'));
const site = await startSite(chosen);
try {
  const job = { url: site.url, launch, folder };
  if (values.traces)
    await (
      await import('./traces.mjs')
    ).compareTraces(
      chosen.filter(({ library }) => library),
      job,
    );
  else {
    const results = {};
    // A task passes only if it does so each time.
    const repeated = chosen.flatMap((task) => Array(Number(values.repeat)).fill(task));
    for (const tool of values.only ? [values.only] : TOOLS) {
      console.log(`Running ${chosen.length} tasks with ${tool} on ${browserName}`);
      results[tool] = await runners[tool](repeated, job);
    }
    process.exitCode = printScores(chosen, results) ? 0 : 1;
  }
} finally {
  await site.close();
  if (process.env.KEEP_PROJECTS) console.log(`Kept ${folder}`);
  else rmSync(folder, { recursive: true, force: true });
}
