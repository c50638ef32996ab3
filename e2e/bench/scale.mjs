import { execFileSync } from 'node:child_process';
import { readFileSync, readdirSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { browserContestants, plainContestants } from './contestants.mjs';
import { median, megabytes, runChecked, seconds, spread, timed, writeProject } from './measure.mjs';

const JEST = ['jest/bin/jest.js'];
const ours = (options) =>
  `module.exports = { preset: 'jest-limelight', transform: {}, testEnvironmentOptions: ${JSON.stringify(options)} };`;
const resultFile = (dir, ending) =>
  join(
    dir,
    'allure-results',
    readdirSync(join(dir, 'allure-results')).find((name) => name.endsWith(ending)),
  );

async function tenTimes(title, contestantsOf, files, rounds) {
  const sizes = [files, 10 * files].map((count) => {
    const contestant = contestantsOf(count)['jest-limelight'];
    return { contestant, dir: writeProject(`scale ${title} ${count}`, contestant.files), runs: [] };
  });
  for (let round = 0; round < rounds; round++)
    for (const { dir, contestant, runs } of sizes) runs.push(await runChecked(dir, contestant));
  const [small, large] = sizes.map(({ runs }) => runs.map(({ time }) => time));
  const memory = median(sizes[1].runs.map((run) => run.memory));
  console.log(
    `  ${title}: ${spread(small)} → ${spread(large)}, × ${(median(large) / median(small)).toFixed(1)}; main process ${megabytes(memory)}`,
  );
}

/** The heap after each of 200 files in one process, once garbage is collected. */
async function heapOverFiles(name, config, body) {
  const files = Object.fromEntries(
    Array.from({ length: 200 }, (_, index) => [`f${index}.test.js`, `test('t', async () => { ${body} });`]),
  );
  const { output } = await timed(
    writeProject(`heap ${name}`, { ...files, 'jest.config.js': config }),
    [...JEST, '-i', '--logHeapUsage'],
    ['--expose-gc'],
  );
  const sizes = [...output.matchAll(/^PASS .*?(\d+) MB heap size/gm)].map(([, size]) => Number(size));
  if (sizes.length !== 200) throw new Error(output.slice(-2000));
  console.log(`  ${name}: ${median(sizes.slice(10, 20))} MB at file 15, ${median(sizes.slice(-10))} MB at file 195`);
}

export async function benchScale({ site, rounds, only }) {
  console.log('\nTen times the work');
  for (const [title, contestantsOf, files] of [
    ['no browser', plainContestants, 20],
    ['browser', (files) => browserContestants({ ...site, files }), 6],
    ['browser and video', (files) => browserContestants({ ...site, files, video: true }), 6],
  ])
    if (only.test(title)) await tenTimes(title, contestantsOf, files, rounds);

  console.log("\nA worker's heap over 200 files");
  await heapOverFiles('bare Jest', 'module.exports = { transform: {} };', '');
  await heapOverFiles(
    'jest-limelight, with a page',
    ours({}),
    `await page.goto('${site.url}'); await page.type('#new-todo', 'a');`,
  );

  console.log('\nExtremes');
  let dir = writeProject('steps', {
    'jest.config.js': ours({ browser: false }),
    'a.test.js': `test('t', async () => { for (let n = 0; n < 1e5; n++) await allure.step('step ' + n, () => {}); }, 600e3);`,
  });
  let run = await timed(dir, JEST);
  console.log(
    `  ${JSON.parse(readFileSync(resultFile(dir, '-result.json'))).steps.length} steps in one test: ${seconds(run.time)}, ${megabytes(run.memory)}`,
  );

  dir = writeProject('attachment', {
    'jest.config.js': ours({ browser: false }),
    'big.log': '',
    'a.test.js': `test('t', () => { require('jest-limelight').secret('to be masked'); attach({ path: 'big.log' }); }, 600e3);`,
  });
  truncateSync(join(dir, 'big.log'), 500e6);
  run = await timed(dir, JEST);
  console.log(
    `  a text attachment of ${megabytes(statSync(resultFile(dir, '.log')).size)}, searched for secrets: ${seconds(run.time)}, ${megabytes(run.memory)}`,
  );
}

/** Five minutes of noise, the worst that a page can be for JPEG. */
export async function benchLongVideo() {
  const noise = `<body style="margin:0"><canvas id="c" width="640" height="360" style="width:100vw"></canvas><script>
    const image = new ImageData(640, 360);
    setInterval(() => { for (let n = 0; n < image.data.length; n++) image.data[n] = n % 4 === 3 ? 255 : Math.random() * 256; c.getContext("2d").putImageData(image, 0, 0); }, 100)</script>`;
  const dir = writeProject('long video', {
    'jest.config.js': ours({}),
    'a.test.js': `test('t', async () => {
      const held = () => { gc(); const { heapUsed, external } = process.memoryUsage(); return heapUsed + external; };
      const before = held();
      await page.setContent(${JSON.stringify(noise)});
      let most = 0;
      for (let n = 0; n < 30; n++) { await new Promise((done) => setTimeout(done, 10e3)); most = Math.max(most, held() - before); }
      throw new Error('HELD=' + most);
    }, 600e3);`,
  });
  const { output } = await timed(dir, JEST, ['--expose-gc']);
  const video = resultFile(dir, '.webm');
  const length = execFileSync('ffprobe', ['-v', 'error', '-show_entries', 'format=duration', '-of', 'csv=p=0', video]);
  console.log(
    `\nFive minutes on an animated page: at most ${megabytes(Number(/HELD=(\d+)/.exec(output)[1]))} held; the video has ${seconds(Number(length))} in ${megabytes(statSync(video).size)}`,
  );
}
