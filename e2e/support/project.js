const { spawn } = require('node:child_process');
const fs = require('node:fs');
const { tmpdir } = require('node:os');
const { dirname, join, resolve } = require('node:path');
const { readResults } = require('./results');

const root = resolve(__dirname, '../..');
const JEST = {
  29: join(root, 'e2e/jest29/node_modules/jest/bin/jest.js'),
  30: join(root, 'node_modules/jest/bin/jest.js'),
};
/** Variables of the run that these tests are in, which must not reach the runs that they start. */
const OUTER = /^(CI$|GITHUB_|GITLAB_|JENKINS_|JEST_|LIMELIGHT_|ALLURE_|FORCE_COLOR|NODE_ENV|CLAUDE|AI_AGENT)/;
const made = [];

function tempFolder() {
  made.push(fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'll-'))));
  return made.at(-1);
}

function removeProjects() {
  if (!process.env.KEEP_PROJECTS)
    for (const dir of made.splice(0)) fs.rmSync(dir, { recursive: true, force: true, maxRetries: 3 });
}

/** Starts a program in a process group of its own, as a terminal would. `ended` resolves to its exit code and output. */
function start(command, args, { env, ...options } = {}) {
  const inherited = Object.fromEntries(Object.entries(process.env).filter(([name]) => !OUTER.test(name)));
  const child = spawn(command, args, { detached: true, env: { ...inherited, ...env }, ...options });
  const state = { child, output: '', stdout: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => ((state.output += text), (state.stdout += text)));
  child.stderr.setEncoding('utf8').on('data', (text) => (state.output += text));
  state.ended = new Promise((done, fail) =>
    child
      .on('error', fail)
      .on('close', (code, signal) => done({ code, signal, output: state.output, stdout: state.stdout })),
  );
  return state;
}

async function until(condition, what = String(condition)) {
  for (const deadline = Date.now() + 60_000; !(await condition()); await new Promise((done) => setTimeout(done, 50))) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}`);
  }
}

/** A Jest project in a temporary folder, with the built package linked into it. */
class Project {
  dir = tempFolder();
  /** Its own TMPDIR, to see what a run leaves there. */
  temp = tempFolder();

  /**
   * `options` are ours and `config` is Jest's; either may be source text, for functions and RegExps.
   * `link` names packages of the repository to make visible.
   */
  constructor(files, { options = {}, config = {}, jest = 30, link = [] } = {}) {
    const source = (value) => (typeof value === 'string' ? value : JSON.stringify(value));
    const hasConfig = Object.keys(files).some((name) => name.startsWith('jest.config.'));
    this.jest = JEST[jest];
    this.write({
      'package.json': '{ "name": "shop" }',
      ...(!hasConfig && {
        'jest.config.js': `module.exports = { preset: 'jest-limelight', transform: {}, testEnvironmentOptions: ${source(options)}, ...${source(config)} };`,
      }),
      ...files,
    });
    for (const name of ['jest-limelight', ...link]) {
      const places =
        name === 'jest-limelight'
          ? [root]
          : ['node_modules', 'e2e/node_modules'].map((folder) => join(root, folder, name));
      fs.mkdirSync(dirname(this.path('node_modules', name)), { recursive: true });
      fs.symlinkSync(places.find(fs.existsSync), this.path('node_modules', name), 'junction');
    }
  }

  path(...parts) {
    return join(this.dir, ...parts);
  }

  write(files) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(dirname(this.path(name)), { recursive: true });
      fs.writeFileSync(this.path(name), content);
    }
    return this;
  }

  has(name) {
    return fs.existsSync(this.path(name));
  }

  read(name) {
    return fs.readFileSync(this.path(name), 'utf8');
  }

  results(folder = 'allure-results') {
    return readResults(this.path(folder));
  }

  startNode(args, env) {
    return start(process.execPath, args, { cwd: this.dir, env: { TMPDIR: this.temp, ...env } });
  }

  start(args = [], env) {
    return this.startNode([this.jest, '--no-watchman', ...args], env);
  }

  /** Runs Jest. Resolves to its exit code, its output, its own verdicts and the Allure results. */
  async run(args = [], env) {
    const verdicts = join(tempFolder(), 'jest.json');
    const ended = await this.start([...args, '--json', `--outputFile=${verdicts}`], env).ended;
    const json = fs.existsSync(verdicts) ? JSON.parse(fs.readFileSync(verdicts, 'utf8')) : undefined;
    return { ...ended, json, ...this.results(), project: this };
  }

  cli(args, env) {
    return this.startNode([join(root, 'dist/cli.cjs'), ...args], env).ended;
  }
}

/** Runs one test file, `a.test.js`, with a browser. */
function runInBrowser(source, { args, env, files, ...settings } = {}) {
  return new Project({ 'a.test.js': source, ...files }, settings).run(args, env);
}

/** Runs one test file, `a.test.js`, with no browser. */
function runPlain(source, { options = {}, ...settings } = {}) {
  return runInBrowser(source, {
    ...settings,
    options: typeof options === 'string' ? `{ browser: false, ...${options} }` : { browser: false, ...options },
  });
}

module.exports = { Project, removeProjects, root, runInBrowser, runPlain, start, tempFolder, until };
