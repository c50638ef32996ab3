const { readdirSync } = require('node:fs');
const { runInBrowser } = require('../../support/project');
const { attachment } = require('../../support/results');
const { frameColours, lastPixel, probeVideo, serve, testWith, videoColours } = require('../../support/tools');

const site = serve({ '/green': '<body style="background:lime">' });
const HELPERS = `const paint = (colour, ms, on = page) => allure.step(colour, async () => {
    await on.evaluate((value) => { document.documentElement.style.background = value; }, colour);
    await new Promise((done) => setTimeout(done, ms));
  });`;
const changes = (colours) => colours.filter((colour, index) => colour !== colours[index - 1] && colour !== 'white');
const videoOf = (run, name) => run.pathOf(attachment(run.result(name), 'Video'));
const withFfmpeg = testWith('ffprobe');

withFfmpeg.each([
  ['webm', 'vp8'],
  ['mp4', 'h264'],
])('%s plays at true speed, maps steps to positions, follows popups and ends on the failure', async (format, codec) => {
  const run = await runInBrowser(
    `${HELPERS}
    afterEach(() => paint('black', 400));
    test('t', async () => {
      await paint('red', 3000);
      const [popup] = await Promise.all([new Promise((done) => page.once('popup', done)), page.evaluate('void open("${site.url}/green")')]);
      await paint('lime', 2000, popup);
      await popup.close();
      await paint('blue', 2000);
      await paint('yellow', 0);
      expect(1).toBe(2);
    });`,
    { options: { video: { format } } },
  );
  const path = videoOf(run, 't');
  const { start } = attachment(run.result('t'), 'Video').limelight;
  const { steps } = run.result('t');
  const colours = videoColours(path);
  expect(probeVideo(path).codec).toBe(codec);
  expect(probeVideo(path).seconds).toBeCloseTo((steps.at(-1).stop - start) / 1000, -0.5);
  expect(steps.slice(0, 3).map((step) => colours[Math.round(((step.start + step.stop) / 2 - start) / 100)])).toEqual([
    'red',
    'green',
    'blue',
  ]);
  expect(colours.at(-1)).toBe('yellow');
});

withFfmpeg('what a step did is in the video, even when the next frame is not due', async () => {
  const run = await runInBrowser(
    `test('t', async () => {
      await page.setContent('<body onkeydown="document.documentElement.style.background = event.key === \\'r\\' ? \\'red\\' : \\'blue\\'">');
      for (const key of 'rbrbrbrb') {
        await page.keyboard.press(key);
        await new Promise((done) => setTimeout(done, 600));
      }
      expect(1).toBe(2);
    });`,
    { options: { video: { fps: 1 } } },
  );
  expect(changes(videoColours(videoOf(run, 't')))).toEqual(Array(4).fill(['red', 'blue']).flat());
});

test('a page that does not change is not filmed', async () => {
  const run = await runInBrowser(
    `${HELPERS}
    test('t', async () => {
      const sessions = Object.getPrototypeOf(await page.createCDPSession());
      const { emit } = sessions;
      let frames = 0;
      sessions.emit = function (name, event) { frames += name === 'Page.screencastFrame'; return emit.call(this, name, event); };
      const wait = () => new Promise((done) => setTimeout(done, 100));
      // Until a second has passed with no frame.
      const settle = async () => { for (let quiet = 0, seen; quiet < 10; quiet = seen === frames ? quiet + 1 : 0) { seen = frames; await wait(); } };
      await paint('red', 0);
      while (frames === 0) await wait();
      await settle();
      const before = frames;
      for (let n = 0; n < 10; n++) await allure.step('reads', () => page.title().then(wait));
      expect(frames).toBe(before);
    }, 60000);`,
  );
  expect(run.statuses).toEqual({ t: 'passed' });
});

withFfmpeg('only the last maxSeconds are kept, at any viewport, and each concurrent test has its own', async () => {
  const run = await runInBrowser(
    `${HELPERS}
    test('long', async () => { await page.setViewport({ width: 333, height: 901 }); await paint('red', 1000); await paint('blue', 4000); throw new Error('x'); });
    test('tiny', async () => { await page.setViewport({ width: 3, height: 1 }); await paint('red', 300); throw new Error('x'); });
    for (const colour of ['red', 'blue']) test.concurrent(colour, async () => { await paint(colour, 1000); throw new Error('x'); });`,
    { options: { video: { maxSeconds: 2, size: { width: 401, height: 401 } } } },
  );
  expect(probeVideo(videoOf(run, 'long'))).toEqual({ codec: 'vp8', width: 148, height: 400, seconds: 2.2 });
  expect(['long', 'red', 'blue'].map((name) => changes(videoColours(videoOf(run, name))))).toEqual([
    ['blue'],
    ['red'],
    ['blue'],
  ]);
  expect(probeVideo(videoOf(run, 'tiny')).width).toBe(16);
});

withFfmpeg(
  'the frames before a browser was killed still become a video, and the next test gets a new one',
  async () => {
    const run = await runInBrowser(`${HELPERS}
    test('killed', async () => { await paint('red', 1500); const own = page; process.kill(-browser.process().pid, 'SIGKILL'); await own.title(); });
    test('next', () => paint('blue', 0));`);
    expect(run.statuses).toEqual({ killed: 'broken', next: 'passed' });
    expect(changes(videoColours(videoOf(run, 'killed')))).toEqual(['red']);
  },
);

describe('puppeteer-screen-recorder', () => {
  const source = `${HELPERS} test('fails', async () => { await paint('red', 1500); await paint('blue', 1500); expect(1).toBe(2); }); test('passes', () => paint('red', 500));`;
  const options = { video: { engine: 'puppeteer-screen-recorder', format: 'mp4' } };

  withFfmpeg('records, with the same modes', async () => {
    const run = await runInBrowser(source, { options, link: ['puppeteer-screen-recorder'] });
    expect(changes(videoColours(videoOf(run, 'fails')))).toEqual(['red', 'blue']);
    expect([
      run.result('passes').attachments,
      readdirSync(run.project.temp).filter((name) => name.includes('limelight')),
    ]).toEqual([[], []]);
  });

  test('when missing, gives the install line once and changes no verdict', async () => {
    const run = await runInBrowser(source, { options });
    expect(run.statuses).toEqual({ fails: 'failed', passes: 'passed' });
    expect(run.output.split('npm install --save-dev --legacy-peer-deps puppeteer-screen-recorder')).toHaveLength(2);
  });
});

withFfmpeg.each(['webm', 'mp4'])('a light grey stays that in %s', async (format) => {
  const run = await runInBrowser(
    `${HELPERS} test('t', async () => { await paint('rgb(240, 235, 225)', 0); expect(1).toBe(2); });`,
    { options: { video: { format } } },
  );
  expect(lastPixel(videoOf(run, 't'))).toEqual([240, 235, 225].map((level) => expect.closeTo(level, -1)));
});

describe.each([
  ['chrome', withFfmpeg],
  ['firefox', testWith('firefox-esr', 'firefox')],
])('drawn from the trace, in %s', (browser, testHere) => {
  testHere(
    'it has true timing, every state, a pointer and captions, and ends on the real page',
    async () => {
      const run = await runInBrowser(
        `${HELPERS}
      afterEach(() => paint('black', 0));
      test('passes', () => paint('red', 0));
      test('t', async () => {
        await paint('red', 0);
        await allure.step('wait', () => new Promise((done) => setTimeout(done, 1500)));
        for (const colour of ['lime', 'blue', 'cyan']) await paint(colour, 0);
        await page.mouse.click(320, 180);
        // No snapshot has a closed shadow root.
        await page.evaluate(() => { document.body.attachShadow({ mode: 'closed' }).innerHTML = '<p style="position:fixed;inset:0;margin:0;background:yellow">'; });
        await allure.step('check', async () => expect(1).toBe(2));
      });`,
        { options: { video: { engine: 'trace' }, trace: 'off', browser: { launch: { browser } } } },
      );
      const [failed, path] = [run.result('t'), videoOf(run, 't')];
      expect([
        attachment(run.result('passes'), 'Video'),
        attachment(failed, 'Trace'),
        run.output.match(/jest-limelight: .*/g),
      ]).toEqual([undefined, undefined, null]);
      expect(changes(frameColours(path, '8:8'))).toEqual(['red', 'green', 'blue', 'cyan', 'yellow']);
      const wait = failed.steps[1];
      expect(
        videoColours(path)[Math.round((wait.start + 1000 - attachment(failed, 'Video').limelight.start) / 100)],
      ).toBe('red');
      expect(probeVideo(path).seconds).toBeCloseTo((failed.stop - failed.start) / 1000, -0.5);
      // The caption's bar turns red for the failure, and the pointer is black where the click was.
      expect(changes(frameColours(path, '4:4:iw-6:ih-6'))).toEqual(['black', 'red']);
      expect(frameColours(path, '2:2:202:120').slice(-1)).toEqual(['black']);
    },
    300_000,
  );

  testHere(
    'each state has its own scroll position and mode',
    async () => {
      const run = await runInBrowser(
        `test('t', async () => {
          // A colour with no "#" counts only in quirks mode.
          await page.setContent('<body style="margin:0;background:red;background-color:00ffff">');
          await page.setContent('<!doctype html><body style="margin:0;background:red;background-color:00ffff"><p style="margin:2000px 0 0;height:2000px;background:blue">');
          await allure.step('down', () => page.evaluate('scrollTo(0, 2500)'));
          await allure.step('up', () => page.evaluate('scrollTo(0, 0)'));
          await allure.step('down', () => page.evaluate('scrollTo(0, 2500)'));
          expect(1).toBe(2);
        });`,
        { options: { video: { engine: 'trace' }, browser: { launch: { browser } } } },
      );
      expect(changes(frameColours(videoOf(run, 't'), '8:8'))).toEqual(['cyan', 'red', 'blue', 'red', 'blue']);
    },
    300_000,
  );
});
