// npm run conformance -- --traces: how closely a snapshot looks like its page, and what it costs.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { linkPackage, root } from '../../scripts/setup.mjs';
import { VIEWPORT } from './perform.js';

const require = createRequire(import.meta.url);
const fromRoot = createRequire(join(root, 'package.json'));
const [{ PNG }, pixelmatch, puppeteer] = ['pngjs', 'pixelmatch', 'puppeteer-core'].map(fromRoot);

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Each task is done and left to settle. The last step's snapshot is then the trace's own, and not a failure's. */
const suiteFor = (job) => `
  const { allure } = require('jest-limelight');
  afterEach(async () => {
    await page.evaluate('new Promise((done) => setTimeout(done, 700))');
    await allure.step('Settled', async () => {});
    await allure.attachment('Real', Buffer.from(await page.screenshot()), 'image/png');
  });
  require(${JSON.stringify(require.resolve('./suite.js'))})(require('jest-limelight'), ${JSON.stringify(job)});`;

/** The time from a step's end until the page answers the next call, which is what the test pays. */
const costFor = (url) => `
  test('cost', async () => {
    await page.goto(${JSON.stringify(url)});
    await page.waitForSelector('.ant-table');
    const times = { elements: await page.evaluate('document.querySelectorAll("*").length') };
    for (const [name, code] of Object.entries({ changed: 'document.body.dataset.n = Math.random()', unchanged: '0' })) {
      times[name] = [];
      for (let n = 0; n < 41; n++) {
        await allure.step(name, () => page.evaluate(code));
        const started = performance.now();
        await page.evaluate('0');
        times[name].push(performance.now() - started);
      }
    }
    require('fs').writeFileSync('cost.json', JSON.stringify(times));
  });`;

async function runJest(folder, name, env) {
  const args = [join(root, 'node_modules/jest/bin/jest.js'), '--runInBand', name];
  await once(spawn(process.execPath, args, { cwd: folder, stdio: 'ignore', env: { ...process.env, ...env } }), 'close');
}

async function shownIn(page, report, name) {
  await page.goto(`${pathToFileURL(report)}?collapsed=&q=${encodeURIComponent(name)}`);
  const details = await page.waitForSelector(`tbody:has(.details) ::-p-text(Tear-down)`);
  const row = await details.evaluateHandle((heading) => heading.parentNode);
  await row.evaluate((steps) => [...steps.querySelectorAll('.label')].at(-1).click());
  await page.waitForSelector('.stage iframe');
  await page.addStyleTag({
    content: '.details .stage iframe { position: fixed; inset: 0; transform: none; z-index: 9 }',
  });
  await page.evaluate('new Promise((done) => setTimeout(done, 400))');
  return Buffer.from(await page.screenshot({ clip: { x: 0, y: 0, ...VIEWPORT }, captureBeyondViewport: false }));
}

export async function compareTraces(tasks, { url, launch, folder }) {
  const options = {
    browser: { launch: { ...launch, defaultViewport: VIEWPORT } },
    // To look at: they stay in the results folder.
    video: { mode: 'on', engine: 'trace' },
    clean: true,
    report: { mediaBudget: 200e6 },
  };
  const files = {
    'package.json': JSON.stringify({
      name: 'traces',
      jest: { preset: 'jest-limelight', transform: {}, testEnvironmentOptions: options },
    }),
    'tasks.test.js': suiteFor({ url, titles: tasks.map(({ title }) => title) }),
    'cost.test.js': costFor(`${url}/widgets/antd?dashboard`),
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  linkPackage(folder);

  for (const mode of ['off', 'on-failure']) {
    // A drawn video would take snapshots even with the trace off.
    await runJest(folder, 'cost.test', { LIMELIGHT_TRACE: mode, LIMELIGHT_VIDEO: 'off' });
    const { elements, changed, unchanged } = JSON.parse(readFileSync(join(folder, 'cost.json')));
    console.log(
      `Ant Design, ${elements} elements, trace ${mode}: ${median(changed).toFixed(1)} ms after a step that changed the page, ${median(unchanged).toFixed(1)} ms after one that did not`,
    );
  }

  await runJest(folder, 'tasks.test', { LIMELIGHT_TRACE: 'on' });
  const results = join(folder, 'allure-results');
  const parsed = (suffix) =>
    readdirSync(results).flatMap((name) =>
      name.endsWith(suffix) ? JSON.parse(readFileSync(join(results, name))) : [],
    );
  const containers = parsed('-container.json');
  const browser = await puppeteer.launch({
    executablePath: launch.executablePath,
    args: process.getuid?.() === 0 ? ['--no-sandbox'] : [],
    headless: 'shell',
    defaultViewport: { width: 1400, height: 1600 },
  });
  const shares = [];
  for (const { name, uuid } of parsed('-result.json')) {
    const hook = containers.find(({ children }) => children.includes(uuid)).afters[0];
    const real = PNG.sync.read(readFileSync(join(results, hook.attachments[0].source)));
    const page = await browser.newPage();
    const bytes = await shownIn(page, join(folder, 'limelight-report/index.html'), name).finally(() => page.close());
    writeFileSync(join(results, `${hook.attachments[0].source}.shown.png`), bytes);
    const share =
      (100 * pixelmatch(real.data, PNG.sync.read(bytes).data, null, real.width, real.height, { threshold: 0.1 })) /
      (real.width * real.height);
    shares.push(share);
    if (share > 0.02) console.log(`  ${share.toFixed(2)}%  ${name}  ${hook.attachments[0].source}`);
  }
  await browser.close();
  console.log(
    `${shares.length} pages: ${shares.filter((share) => share === 0).length} with no pixel different; median ${median(shares).toFixed(3)}%, worst ${Math.max(...shares).toFixed(3)}%`,
  );
}
