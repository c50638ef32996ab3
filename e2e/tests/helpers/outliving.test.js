const fs = require('node:fs');
const { Project, start, until } = require('../../support/project');
const { attachmentsIn, names, outline } = require('../../support/results');
const { testWith } = require('../../support/tools');
const { QUIET, serveSite, surprises } = require('./site');

const site = serveSite();
const projectWith = (files, options) =>
  new Project(files, { options: { ...QUIET, baseURL: site.url, runFixtures: 'run.js', ...options } });

test('a run fixture signs in for two roles before the first test', async () => {
  const ran = await projectWith(
    {
      'run.js': `const { $, saveStorageState } = require('jest-limelight');
        exports.member = async ({ page }, use) => { await page.goto('/sign-in?as=ann'); await page.goto('/'); await $('h1').click(); await saveStorageState(); await use('ann'); };
        exports.admin = async ({ request }, use) => { await request.post('/sign-in?as=root'); await saveStorageState('.auth/admin.json'); await use('root'); };`,
      'a.test.js': `const { test, newPage } = require('jest-limelight');
        const cookieOf = async (one) => (await (await one.goto('/echo')).json()).headers.cookie;
        test('both', async ({ member }) => expect([await cookieOf(page), await cookieOf(await newPage({ storageState: '.auth/admin.json' }))]).toEqual(['user=' + member, 'user=root']));
        test('admin', { browser: { storageState: '.auth/admin.json' } }, async () => expect(await cookieOf(page)).toBe('user=root'));
        test('nobody', { browser: { storageState: false } }, async () => expect(await cookieOf(page)).toBeUndefined());`,
    },
    { browser: { storageState: '.auth/member.json' } },
  ).run();
  expect([surprises(ran), ran.code, ran.results.length]).toEqual([[], 0, 3]);
  expect(ran.output).not.toContain('jest-limelight:');
  expect(outline(ran.result('both').befores.find(({ name }) => name === 'member'))).toContain('Click the "h1" element');
  expect(fs.readdirSync(ran.project.temp).filter((name) => !name.startsWith('jest_'))).toEqual([]);
});

test('a sign-in that fails is one failure, with its evidence', async () => {
  const ran = await projectWith({
    'run.js': `const { $ } = require('jest-limelight');
      exports.member = async ({ page }, use) => { await page.goto('/'); await expect($('h1')).toHaveText('Welcome', { timeout: 200 }); await use(1); };`,
    'a.test.js': `test('a', () => {}); test('b', () => {});`,
  }).run();
  expect([ran.code, ran.results.map(({ name }) => name)]).toEqual([1, ['Set-up of "member"']]);
  expect(ran.results[0].message).toContain('Welcome');
  expect(names(attachmentsIn(ran.results[0]))).toEqual(expect.arrayContaining(['Screenshot', 'Trace']));
  const { stdout } = await ran.project.cli(['explain']);
  expect(stdout).toContain('Welcome');
  expect(stdout).not.toContain('npx jest');
});

test('a saved sign-in has session storage, IndexedDB and the storage of frames', async () => {
  const ran = await new Project(
    {
      'a.test.js': `const { test, newPage, saveStorageState } = require('jest-limelight');
        const open = "new Promise((done) => Object.assign(indexedDB.open('app', 3), { onupgradeneeded() { this.result.createObjectStore('s').put({ at: new Date(5), bytes: new Uint8Array([7]), $: 'x' }, 'k'); window.made = true; }, onsuccess() { done(this.result); } }))";
        const read = open + ".then((db) => new Promise((done) => (db.transaction('s').objectStore('s').get('k').onsuccess = ({ target: { result } }) => done([!window.made, result.at.getTime(), result.bytes[0], result.$, sessionStorage.a ?? null]))))";
        test('round trip', async () => {
          await page.goto('/framing');
          await page.evaluate('sessionStorage.a = "tab";' + read);
          await page.frames()[1].evaluate('localStorage.b = "frame"');
          await saveStorageState('all.json', { sessionStorage: true, indexedDB: true });
          await saveStorageState('plain.json');
          const seen = [];
          for (const storageState of ['all.json', 'plain.json']) {
            const other = await newPage({ storageState });
            await other.goto('/framing');
            seen.push([...(await other.evaluate(read)), await other.frames()[1].evaluate('localStorage.b')]);
          }
          expect(seen).toEqual([[true, 5, 7, 'x', 'tab', 'frame'], [false, 5, 7, 'x', null, 'frame']]);
        });`,
    },
    { options: { ...QUIET, baseURL: site.url } },
  ).run();
  expect(surprises(ran)).toEqual([]);
});

test.each([['--maxWorkers=2'], ['--runInBand']])('a worker fixture lasts as long as its worker: %s', async (flag) => {
  const file = `const { test } = require('jest-limelight');
    test('has its own', async ({ account, testInfo }) => { expect(account).toBe('shop-' + testInfo.workerIndex); await new Promise((done) => setTimeout(done, 500)); });`;
  const ran = await projectWith(
    {
      'run.js': `const log = (line) => require('fs').appendFileSync('log', line + '\\n');
        exports.tenant = 'shop';
        exports.account = [async ({ tenant, workerIndex }, use) => { log('up ' + workerIndex); await use(tenant + '-' + workerIndex); log('down ' + workerIndex); if (workerIndex === 0) throw new Error('Cannot drop it'); }, { scope: 'worker' }];
        exports.unused = [async ({}, use) => { log('unused'); await use(1); }, { scope: 'worker' }];`,
      ...Object.fromEntries([1, 2, 3, 4].map((number) => [`${number}.test.js`, file])),
    },
    { browser: false },
  ).run([flag, '--no-cache']);
  const workers = flag === '--runInBand' ? [0] : [0, 1];
  expect(ran.project.read('log').trim().split('\n').sort()).toEqual(
    ['down', 'up'].flatMap((what) => workers.map((index) => `${what} ${index}`)),
  );
  expect(ran.attempts('has its own').map(({ status }) => status)).toEqual(Array(4).fill('passed'));
  expect([ran.code, surprises(ran)]).toEqual([1, [expect.stringMatching(/account.*Cannot drop it/s)]]);
});

test('a worker fixture signs in with a browser, in the process of the tests', async () => {
  const file = `const { test } = require('jest-limelight');
    beforeAll(() => page.goto('/'));
    test('signed in', async ({ member, newPage }) => {
      const own = await newPage({ storageState: member });
      expect([(await (await own.goto('/echo')).json()).headers.cookie, await page.title()]).toEqual(['user=0', 'Home']);
      await page.click('h1');
    });`;
  const ran = await projectWith({
    'run.js': `const { saveStorageState } = require('jest-limelight');
      exports.member = [async ({ page, workerIndex }, use) => { await page.goto('/sign-in?as=' + workerIndex); await saveStorageState('member.json'); await use('member.json'); }, { scope: 'worker' }];`,
    'a.test.js': file,
    'b.test.js': file,
  }).run(['--runInBand']);
  expect([surprises(ran), ran.code]).toEqual([[], 0]);
  expect(ran.results.map((result) => outline(result).length)).toEqual([3, 3]);
});

test('a worker fixture that fails shows its calls', async () => {
  const ran = await projectWith(
    {
      'run.js': `exports.account = [async ({ request }, use) => { expect((await request.post('/refuse')).status).toBe(201); await use(1); }, { scope: 'worker' }];`,
      'a.test.js': `require('jest-limelight').test('needs it', ({ account }) => {});`,
    },
    { browser: false },
  ).run();
  expect(ran.result('needs it').message).toContain('The worker fixture "account" failed');
  expect(names(attachmentsIn(ran.result('Set-up of "account (worker 0)"')))).toEqual(['Response body']);
});

test('a worker fixture in a test file says where it belongs', async () => {
  const ran = await new Project(
    { 'a.test.js': `require('jest-limelight').test.extend({ db: [async ({}, use) => use(1), { scope: 'worker' }] });` },
    { options: { browser: false } },
  ).run();
  expect(ran.output).toMatch(/scope "worker"[^]*runFixtures/);
});

// `script` gives Jest a terminal.
(process.platform === 'linux' ? testWith('script') : test.skip)(
  'pause waits for Enter, past the test’s timeout',
  async () => {
    const project = new Project(
      {
        'a.test.js': `const { pause } = require('jest-limelight'); test('waits', async () => { await pause(); await jestPuppeteer.debug(); }, 1000);`,
      },
      { options: QUIET },
    );
    const run = start('script', ['-qec', `"${process.execPath}" "${project.jest}" -i`, '/dev/null'], {
      cwd: project.dir,
    });
    for (const count of [1, 2]) {
      await until(() => run.output.split('Press Enter').length > count);
      await new Promise((done) => setTimeout(done, 1_500));
      run.child.stdin.write('\n');
    }
    expect((await run.ended).code).toBe(0);
    expect(outline(project.results().result('waits'))).toEqual(['Pause', 'Pause']);
  },
);
