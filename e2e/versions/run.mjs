// npm run versions -- [a word of the names of the installs to try]
import { deepStrictEqual, match, ok } from 'node:assert';
import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { root, setUp } from '../../scripts/setup.mjs';
import { COMMON_JS, ESM, TYPED } from './project.mjs';
import { windowsChecks } from './windows.mjs';

const NOBODY = 65534;
const FLAGS = ['--coverage', '--runInBand', '--randomize', '--detectOpenHandles', '--workerThreads'];

const INSTALLS = [
  {
    name: 'Jest 30, npm, a path with spaces and ü',
    packages: ['jest@30'],
    puppeteer: 24,
    flags: FLAGS,
    types: true,
    asNobody: true,
  },
  { name: 'Jest 29.7, npm', packages: ['jest@29.7'], puppeteer: 24, flags: FLAGS, types: true },
  { name: 'Jest 30, pnpm', packages: ['jest@30', '@jest/globals@30'], manager: 'pnpm', puppeteer: 26, types: true },
  { name: 'Jest 29.7, pnpm', packages: ['jest@29.7', 'puppeteer-core@24'], manager: 'pnpm', puppeteer: 24 },
  {
    name: 'Jest 30, Node 22, puppeteer 26',
    packages: ['jest@30', 'puppeteer@26'],
    node: 22,
    puppeteer: 26,
    flags: ['--runInBand'],
    types: true,
  },
  { name: 'Jest 30, linked', packages: ['jest@30'], linked: true, puppeteer: 24, flags: ['--coverage'] },
  ...['29.7', '30.0', 'latest'].map((version) => ({
    name: `Windows under Wine, Jest ${version}`,
    packages: [`jest@${version}`],
    wine: true,
  })),
];

setUp();
const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'limelight-versions-')));
chmodSync(scratch, 0o755);

function run(cwd, [command, ...args], { env, expected = 0, ...options } = {}) {
  const { status, stdout, stderr } = spawnSync(command, args, {
    cwd,
    encoding: 'utf8',
    timeout: 600_000,
    env: { ...process.env, PUPPETEER_SKIP_DOWNLOAD: '1', ...env },
    ...options,
  });
  ok(status === expected, `${[command, ...args].join(' ')} exited with ${status}:\n${stdout}${stderr}`);
  return stdout + stderr;
}

function write(dir, files) {
  mkdirSync(dir, { recursive: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(dir, name), text);
}

/** Installs a tool apart from the projects, and returns the folder of its commands. */
function tool(spec) {
  const dir = join(scratch, spec.replace('@', '-'));
  write(dir, { 'package.json': '{}' });
  run(dir, ['npm', 'install', '--prefer-offline', '--no-audit', spec]);
  return join(dir, 'node_modules/.bin');
}

function checkRun(dir, args, options) {
  const output = run(
    dir,
    ['node', 'node_modules/jest/bin/jest.js', '--no-cache', ...(args.includes('--runInBand') ? [] : ['-w2']), ...args],
    { ...options, expected: 1 },
  );
  checkResults(dir, output);
}

function checkResults(dir, output) {
  const complaint = /.*(jest-limelight:|did not exit|failed to exit|open handle|Warning:(?! VM Modules)).*/.exec(
    output,
  );
  ok(!complaint, complaint?.[0]);
  const folder = join(dir, 'allure-results');
  const results = readdirSync(folder)
    .filter((name) => name.endsWith('-result.json'))
    .map((name) => JSON.parse(readFileSync(join(folder, name))));
  const found = results.map(({ name, status, steps, attachments }) =>
    [name, status, ...[...steps, ...attachments].map((item) => item.name)].join(', '),
  );
  const expected = ['a', 'b'].flatMap((name) => [
    `${name} fails, failed, Screenshot, Page source, Video, Trace`,
    `${name} passes, passed, Press, Hover over "button", Verify that the "Go" button on the "Home" page has the text "1"`,
  ]);
  deepStrictEqual(found.sort(), expected, `${found.join('\n')}\n${output}`);
  match(readFileSync(join(dir, 'limelight-report/index.html'), 'utf8'), /2 of 4 tests failed/);
  match(readFileSync(join(dir, 'junit.xml'), 'utf8'), /tests="4" failures="2"/);
}

function* checksOf({ name, packages, manager = 'npm', node, puppeteer, linked, flags = [], types, asNobody }, tarball) {
  const dir = join(scratch, name);
  const bins = [
    node && tool(`node@${node}`),
    manager === 'pnpm' && tool('pnpm@10'),
    dirname(process.execPath),
    process.env.PATH,
  ];
  const env = { PATH: bins.filter(Boolean).join(delimiter) };
  yield [
    'install',
    () => {
      write(dir, { ...COMMON_JS, 'package.json': '{ "name": "shop" }' });
      run(
        dir,
        [
          manager,
          'add',
          '-D',
          '--prefer-offline',
          ...packages,
          'jest-junit',
          ...(types ? ['typescript@6', '@types/node@20'] : []),
          linked ? root : tarball,
        ],
        { env },
      );
      match(
        run(dir, ['node', 'node_modules/jest-limelight/dist/cli.cjs', 'doctor'], { env }),
        new RegExp(`Node +${node ?? parseInt(process.versions.node)}\\.[^]*Puppeteer +\\S+ ${puppeteer}\\.`),
      );
    },
  ];
  yield ['CommonJS, beside jest-junit', () => checkRun(dir, [], { env })];
  for (const flag of flags) yield [flag, () => checkRun(dir, [flag], { env })];
  if (asNobody && process.getuid?.() === 0) {
    yield [
      'not as root',
      () => {
        const home = join(dir, '.home');
        write(home, {});
        run(dir, ['chown', '-R', `${NOBODY}:${NOBODY}`, dir]);
        checkRun(dir, [], { env: { ...env, HOME: home }, uid: NOBODY, gid: NOBODY });
      },
    ];
  }
  for (const [module, moduleResolution, file] of types
    ? [
        ['node16', 'node16', 'typed.cts'],
        ['node16', 'node16', 'typed.mts'],
        ['preserve', 'bundler', 'typed.ts'],
      ]
    : []) {
    const compilerOptions = { module, moduleResolution, target: 'es2022', strict: true, noEmit: true, types: ['node'] };
    yield [
      `strict TypeScript, ${moduleResolution}, ${file}`,
      () => {
        write(dir, { [file]: TYPED, 'tsconfig.json': JSON.stringify({ compilerOptions, files: [file] }) });
        run(dir, ['node', 'node_modules/typescript/bin/tsc'], { env });
      },
    ];
  }
  yield [
    'native ESM',
    () => {
      write(dir, {
        ...ESM,
        'package.json': JSON.stringify({ ...JSON.parse(readFileSync(join(dir, 'package.json'))), type: 'module' }),
      });
      checkRun(dir, [], { env: { ...env, NO_TRANSFORM: '1', NODE_OPTIONS: '--experimental-vm-modules' } });
    },
  ];
}

run(root, ['npm', 'pack', '--pack-destination', scratch]);
const tarball = join(scratch, readdirSync(scratch)[0]);
for (const install of INSTALLS.filter(({ name }) => name.includes(process.argv[2] ?? ''))) {
  console.log(install.name);
  const checks = install.wine
    ? windowsChecks(install, { scratch, tarball, run, write, checkResults })
    : checksOf(install, tarball);
  for (const [what, check] of checks) {
    try {
      check();
      console.log(`  ok    ${what}`);
    } catch (error) {
      console.log(`  FAIL  ${what}\n${error.message.slice(0, 3000)}`);
      process.exitCode = 1;
    }
  }
}
if (!process.env.KEEP_PROJECTS) rmSync(scratch, { recursive: true, force: true });
