const fc = require('fast-check');
const { expectAgreement } = require('../../support/invariant');
const { Project, runInBrowser } = require('../../support/project');
const { attachment, attachmentsIn, names, outline, parameters } = require('../../support/results');
const { serve } = require('../../support/tools');

const site = serve({
  '/': '<meta charset="utf-8"><h1>Café</h1><p style="margin-top:3000px">Far</p>',
  '/in': (_, response) => response.writeHead(200, { 'content-type': 'text/html', 'set-cookie': 'user=ann' }).end('in'),
  '/never': () => {},
});
const HEAD = `const { $, soft } = require('jest-limelight'); const sleep = (ms) => new Promise((done) => setTimeout(done, ms));
  const once = (event, code) => new Promise((done) => { page.once(event, done); page.evaluate(code).catch(() => {}); });
  const isSignedIn = async () => { await page.goto('/'); expect(await page.evaluate('document.cookie')).toBe('user=ann'); };
  const seen = new Set();`;

test('whatever holds a shared page up, the evidence is got or named, and the sign-in stays', async () => {
  const troubles = {
    navigation: `await page.goto('/never', { timeout: 300 });`,
    script: `await once('console', 'console.log(1); for (;;);'); throw 1;`,
    dialogs: `await once('dialog', 'alert(1); confirm(2)'); throw 1;`,
    crash: `await Promise.all([new Promise((done) => page.once('error', done)), page.goto('chrome://crash').catch(() => {})]); throw 1;`,
    closing: `await page.close(); throw 1;`,
  };
  const tests = Object.entries(troubles).map(
    ([name, code]) => `test('${name}', async () => { ${code} }); test('after ${name}', isSignedIn);`,
  );
  const run = await runInBrowser(
    `${HEAD} beforeAll(async () => { await page.goto('/in'); await isSignedIn(); }); ${tests.join('\n')}`,
    {
      options: { baseURL: site.url, video: 'off', screenshot: { fullPage: true } },
    },
  );
  const summary = (name) => [
    names(attachmentsIn(run.result(name)))
      .filter((item) => /source|Screenshot/.test(item))
      .sort(),
    run.result(`after ${name}`).status,
    parameters(run.result(`after ${name}`))['page replaced'],
  ];
  const kept = [['Page source', 'Screenshot'], 'passed', undefined];
  const replaced = (why) => [
    ['Missing: Page source', 'Missing: Screenshot'],
    'passed',
    `the page had ${why}; this is a blank one in the same browser context`,
  ];
  expect(Object.keys(troubles).map(summary)).toEqual([kept, kept, kept, replaced('crashed'), replaced('been closed')]);
  expect(run.textOf(attachment(run.result('navigation'), 'Page source'))).toContain('<h1>Café</h1>');
});

test.each([29, 30])("on Jest %i, evidence takes none of a test's time, and leaves the page as it was", async (jest) => {
  const run = await runInBrowser(
    `${HEAD} beforeEach(() => page.goto('/'));
    test('waits for a capture', async () => { await once('console', 'console.log(1); for (const end = Date.now() + 4000; Date.now() < end;);'); await soft(async () => { throw new Error('soft'); }); }, 2500);
    test('still times out', async () => { await soft(async () => { throw new Error('soft'); }); await new Promise(() => {}); }, 500);
    test('is not scrolled', async () => { await soft(() => expect($('p')).toHaveText('x', { timeout: 0 })); expect(await page.evaluate('scrollY')).toBe(0); });`,
    { jest, options: { baseURL: site.url, video: 'off' } },
  );
  expect(run.json.testResults[0].assertionResults.map(({ failureMessages }) => failureMessages.length)).toEqual([
    1, 2, 1,
  ]);
});

test("a test's own protocol session, made as the video begins, can end without taking the page with it", async () => {
  const run = await runInBrowser(
    `test('t', async () => {
    const session = await page.createCDPSession();
    await session.detach();
    await page.goto('data:text/html,here');
    expect((await context.pages()).map((tab) => tab.url())).toEqual(['data:text/html,here']);
  });`,
    { options: { video: 'on' } },
  );
  expect(run.result('t')).toMatchObject({ status: 'passed' });
  expect(attachment(run.result('t'), 'Video')).toBeDefined();
});

describe('generated suites give the same verdicts with all evidence on and with all off', () => {
  const FIRST = Number(process.env.PROPERTY_SEED ?? 20261220);
  const SEEDS = Array.from({ length: Number(process.env.PROPERTY_RUNS ?? 2) }, (_, index) => FIRST + index);
  const action = fc.constantFrom(
    `await page.goto('/in');`,
    `await page.goto('/in');`,
    'await isSignedIn();',
    'await isSignedIn();',
    `await page.goto('/'); await $('p').click();`,
    `await page.goto('/'); await soft(() => expect($('p')).toHaveText('x', { timeout: 0 })); expect(await page.evaluate('scrollY')).toBe(0);`,
    `await (await context.newPage()).goto('/');`,
    `if (!seen.has(ID)) { seen.add(ID); throw new Error('first try'); }`,
  );
  /** How a body ends. Each of the troubles leaves the page in a state in which a capture is hard. */
  const ending = fc.oneof(
    { weight: 5, arbitrary: fc.constant('') },
    {
      weight: 4,
      arbitrary: fc.constantFrom(
        'expect(1).toBe(2);',
        `await page.goto('/never', { timeout: 200 });`,
        `await page.goto('/never', { timeout: 200 }).catch(() => {});`,
        `await page.goto('/'); await once('dialog', 'alert(1)'); throw new Error('dialog');`,
        `await page.close(); throw new Error('closed');`,
        'await page.close();',
        'TIMEOUT',
      ),
    },
  );
  const body = fc.record({ actions: fc.array(action, { maxLength: 2 }), ending });
  const hook = fc.record({
    kind: fc.constantFrom('beforeAll', 'beforeAll', 'beforeEach', 'afterEach', 'afterAll'),
    body: fc.oneof(fc.constant({ actions: [`await page.goto('/in');`], ending: '' }), body),
  });
  const block = fc.record({
    hooks: fc.array(hook, { maxLength: 2 }),
    tests: fc.array(body, { minLength: 2, maxLength: 3 }),
  });
  const file = fc.record({
    isShared: fc.boolean(),
    retries: fc.constantFrom(0, 0, 1),
    blocks: fc.array(block, { minLength: 2, maxLength: 2 }),
  });

  function sourceOf({ isShared, retries, blocks }) {
    let count = 0;
    // A body that is to time out does nothing else, so that the machine's speed decides nothing.
    const fn = ({ actions, ending: end }) =>
      end === 'TIMEOUT'
        ? `() => (page.url(), new Promise(() => {})), 200`
        : `async () => { ${actions.join(' ').replaceAll('ID', ++count)} ${end} }`;
    const written = blocks.map(
      ({ hooks, tests }, index) =>
        `describe('b${index}', () => {\n${[
          ...hooks.map((item) => `${item.kind}(${fn(item.body)});`),
          ...tests.map((item, at) => `test('t${at}', ${fn(item)});`),
        ].join('\n')}\n});`,
    );
    return `${HEAD}\njest.retryTimes(${retries}); ${isShared ? 'page.url();' : ''}\n${written.join('\n')}`;
  }

  const all = (mode) => ({
    screenshot: mode === 'on' ? 'each-step' : mode,
    video: mode,
    trace: mode,
    pageSource: mode,
    console: mode,
    network: mode,
  });
  const verdictsOf = ({ code, results }) => ({
    code,
    results: results
      .map((result) => [
        result.fullName,
        result.status,
        result.message?.split('\n')[0],
        parameters(result),
        outline(result),
      ])
      .sort(([a], [b]) => a.localeCompare(b)),
  });

  test.each(SEEDS)('seed %i', async (seed) => {
    const files = Object.fromEntries(
      fc.sample(file, { seed, numRuns: 3 }).map((sample, index) => [`f${index}.test.js`, sourceOf(sample)]),
    );
    const run = (mode) =>
      new Project(files, { jest: 29 + (seed % 2), options: { baseURL: site.url, ...all(mode) } }).run(['-i']);
    const [on, off] = await Promise.all([run('on'), run('off')]);
    expectAgreement(on);
    expect(verdictsOf(on)).toEqual(verdictsOf(off));
    expect([on, off].map(({ results }) => results.flatMap(attachmentsIn).length > 0)).toEqual([true, false]);
  });
});
