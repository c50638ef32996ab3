const { readdirSync } = require('node:fs');
const { Project, runInBrowser, until } = require('../../support/project');
const { attachment } = require('../../support/results');
const { freePort, processesWith } = require('../../support/tools');

const TROUBLES = {
  'an open dialog': `await new Promise((done) => { page.once('dialog', done); page.evaluate('alert("hi")').catch(() => {}); });`,
  'a hung page': `await new Promise((done) => { page.once('console', done); page.evaluate('console.log("hangs"); for (;;);').catch(() => {}); });`,
  'a closed page': 'await page.close();',
  'a crashed renderer': `await Promise.all([new Promise((done) => page.once('error', done)), page.goto('chrome://crash').catch(() => {})]);`,
  'a closed browser': 'await browser.close();',
};

test.each(['test', 'file'])(
  "with isolation %j, the test's own error survives any trouble, and the next test has a working page",
  async (isolation) => {
    const tests = Object.entries(TROUBLES).map(
      ([
        name,
        code,
      ]) => `test('${name}', async () => { await page.setContent('<p>x'); ${code} throw new Error('my own'); });
      test('after ${name}', async () => expect(await page.evaluate('1 + 1')).toBe(2));`,
    );
    const run = await runInBrowser(tests.join('\n'), { options: { isolation } });
    expect(run.results.map(({ status, message }) => [status, message])).toEqual(
      tests.flatMap(() => [
        ['broken', 'my own'],
        ['passed', undefined],
      ]),
    );
    expect(attachment(run.result('an open dialog'), 'Screenshot')).toBeDefined();
    expect(run.output).toContain('the page gave no answer in 5000 ms');
    expect(run.output).not.toContain('internal error');
  },
);

test('an encoder that dies is one warning', async () => {
  const run = await runInBrowser(`
    beforeAll(() => browser.on('targetchanged', async (target) => target.url().includes('encoder') && process.kill(-browser.process().pid, 'SIGKILL')));
    test('fails', async () => { await page.setContent('<p>x'); expect(1).toBe(2); });
    test('next', () => page.setContent('<p>y'));`);
  expect(run.statuses).toEqual({ fails: 'failed', next: 'passed' });
  expect(run.output.split('could not encode a video')).toHaveLength(2);
  expect(attachment(run.result('fails'), 'Screenshot')).toBeDefined();
});

test('a body that timed out stops clicking on a shared page', async () => {
  const run = await runInBrowser(`
    beforeAll(() => page.setContent('<button onclick="clicks++">x</button><script>clicks = 0</script>'));
    test('runs on', async () => { for (;;) await page.click('button'); }, 1000);
    test('next', async () => {
      const count = async () => { await new Promise((done) => setTimeout(done, 500)); return page.evaluate('clicks'); };
      expect(await count()).toBe(await count());
    });`);
  expect([run.statuses, run.result('next').steps]).toEqual([{ 'runs on': 'broken', next: 'passed' }, []]);
});

describe('nothing is left behind', () => {
  const HANGS = `test('hangs', async () => { await page.setContent('x'); require('fs').writeFileSync('ready', ''); await new Promise(() => {}); }, 99000);`;
  const leftovers = (project) => [...processesWith(project.temp), ...processesWith(project.path('server.js'))];
  const folders = (project) => readdirSync(project.temp).filter((name) => !name.startsWith('jest_'));

  async function withServer(files) {
    const project = new Project({
      ...files,
      'server.js': `require('http').createServer((_, response) => response.end()).listen(process.argv[2]); process.on('SIGTERM', () => {});`,
    });
    const port = await freePort();
    const server = {
      command: `"${process.execPath}" "${project.path('server.js')}" ${port} && echo done`,
      url: `http://localhost:${port}`,
    };
    return project.write({
      'jest.config.js': project
        .read('jest.config.js')
        .replace('testEnvironmentOptions: {}', `testEnvironmentOptions: ${JSON.stringify({ server })}`),
    });
  }
  async function expectClean(project) {
    await until(() => leftovers(project).length === 0, 'the processes to end');
    expect(folders(project)).toEqual([]);
  }

  test.each([[['-w2', '--no-cache']], [['--detectOpenHandles']]])('after a normal end with %j', async (args) => {
    const source = `test('t', () => page.setContent('x'));`;
    const project = await withServer({ 'a.test.js': source, 'b.test.js': source });
    const run = await project.run(args);
    expect([run.code, leftovers(project), folders(project)]).toEqual([0, [], []]);
    expect(run.output).not.toMatch(/did not exit|failed to exit|open handle/);
  });

  test('after --bail', async () => {
    const fails = `test('t', async () => { while (!require('fs').existsSync('ready')) await new Promise((done) => setTimeout(done, 20)); throw 1; }, 60000);`;
    const project = await withServer({ 'a.test.js': HANGS, 'b.test.js': fails });
    await project.run(['--bail', '-w2', '--no-cache']);
    await expectClean(project);
  });

  test.each([
    ['SIGINT', ['-i']],
    ['SIGINT', ['-w2', '--no-cache']],
    ['SIGKILL', ['-i']],
    ['SIGKILL', ['-w2', '--no-cache']],
  ])('after %s with %j', async (signal, args) => {
    const project = await withServer({ 'a.test.js': HANGS, 'b.test.js': `test('b', () => page.title());` });
    const running = project.start(args);
    await until(() => project.has('ready'));
    expect(processesWith(project.temp)).not.toEqual([]);
    process.kill(-running.child.pid, signal);
    await running.ended;
    await until(() => leftovers(project).length === 0, 'the processes to end');
    if (signal === 'SIGKILL') await project.run(['b.test']);
    await expectClean(project);
  });

  test('after ten runs of watch mode', async () => {
    const source = (n) => `test('t${n}', () => page.setContent('x'));`;
    const project = await withServer({ 'a.test.js': source(0) });
    const running = project.start(['--watchAll']);
    for (let n = 1; n <= 10; n++) {
      await until(() => running.output.split('Report: ').length > n);
      if (n < 10) project.write({ 'a.test.js': source(n) });
    }
    expect(folders(project).length).toBeLessThanOrEqual(1);
    expect(running.output).not.toMatch(/MaxListeners|FAIL/);
    process.kill(-running.child.pid, 'SIGINT');
    await running.ended;
    await expectClean(project);
  });
});
