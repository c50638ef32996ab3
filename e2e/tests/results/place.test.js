const { Project } = require('../../support/project');
const { labels, names, outline } = require('../../support/results');

const sleep = 'const sleep = (ms) => new Promise((done) => setTimeout(done, ms));';
const FILES = {
  'parallel.test.js': `${sleep}
    test('all', () => Promise.allSettled([
      allure.step('A', async () => { await sleep(20); await allure.step('A1', () => {}); throw new Error('a'); }),
      allure.step('B', async () => { await sleep(5); await allure.step('B1', () => sleep(40)); }),
    ]));
    for (const name of ['one', 'two']) test.concurrent(name, async () => {
      for (const n of [1, 2]) await allure.step(name + n, () => sleep(10));
      attach(name, name); allure.tag(name);
    });`,
  'timeout.test.js': `${sleep}
    test('slow', async () => { await sleep(100); await allure.step('ghost', () => {}); attach('ghost'); allure.tag('ghost'); }, 20);
    test('next', () => sleep(300));`,
  'timers.test.js': `test('faked', async () => {
      jest.useFakeTimers({ now: 0 });
      await allure.step('ticks', () => { jest.advanceTimersByTime(3600e3); });
    });`,
  'hooks.test.js': `describe('outer', () => {
      beforeAll(() => allure.epic('from beforeAll'));
      afterAll(() => allure.owner('from afterAll'));
      describe('inner', () => { let n = 0; beforeEach(() => allure.tag('each ' + ++n)); afterEach(() => allure.story('after ' + n)); test('first', () => {}); test('second', () => {}); });
      test('third', () => {});
    });
    test('outside', () => {});`,
  'events.test.js': `const emitter = new (require('events'))(); let timer;
    beforeAll(() => { timer = setInterval(() => emitter.emit('tick'), 5); });
    afterAll(() => clearInterval(timer));
    test('bound', () => allure.step('waits', () => new Promise((done) => emitter.once('tick', allure.bind(() => done(allure.logStep('inside')))))));
    test('unbound', () => new Promise((done) => emitter.once('tick', () => done(allure.logStep('only running test')))));`,
};

describe.each([29, 30])('on Jest %i', (jest) => {
  let run;
  beforeAll(async () => (run = await new Project(FILES, { jest, options: { browser: false } }).run()));

  test('parallel steps are siblings, and concurrent tests keep their own', () => {
    expect(outline(run.result('all'))).toEqual(['A [broken]', '  A1', 'B', '  B1']);
    for (const name of ['one', 'two']) {
      const result = run.result(name);
      expect([outline(result), names(result.attachments), labels(result, 'tag')]).toEqual([
        [`${name}1`, `${name}2`],
        [name],
        [name],
      ]);
    }
  });

  test('a body that timed out writes nowhere', () => {
    expect(run.statuses).toMatchObject({ slow: 'broken', next: 'passed' });
    expect(
      run.results.filter((result) =>
        JSON.stringify([result.steps, result.labels, result.attachments]).match(/ghost|Attachment/),
      ),
    ).toEqual([]);
  });

  test('fake timers do not touch our clock', () => {
    const [{ start, stop }] = run.result('faked').steps;
    expect(start).toBeGreaterThanOrEqual(run.json.startTime);
    expect(stop).toBeLessThanOrEqual(Date.now());
  });

  test("metadata from a hook reaches exactly that hook's tests", () => {
    const all = (name) => ['epic', 'owner', 'tag', 'story'].flatMap((label) => labels(run.result(name), label));
    expect(['first', 'second', 'third', 'outside'].map(all)).toEqual([
      ['from beforeAll', 'from afterAll', 'each 1', 'after 1'],
      ['from beforeAll', 'from afterAll', 'each 2', 'after 2'],
      ['from beforeAll', 'from afterAll'],
      [],
    ]);
  });

  test('event callbacks land where they were bound, or on the only running test', () => {
    expect(['bound', 'unbound'].map((name) => outline(run.result(name)))).toEqual([
      ['waits', '  inside'],
      ['only running test'],
    ]);
  });
});
