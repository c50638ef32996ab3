import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import puppeteer from 'puppeteer-core';
import { plainContestants } from './contestants.mjs';
import { median, megabytes, runChecked, spread, timed, writeProject } from './measure.mjs';

async function resultsOf(files) {
  const contestant = plainContestants(files)['jest-limelight'];
  const dir = writeProject(`report ${files}`, contestant.files);
  await runChecked(dir, contestant);
  return dir;
}

/** Milliseconds from an action to the frame that shows its effect. */
const untilPainted = (page, action) =>
  page.evaluate(`(async () => {
    const started = performance.now();
    ${action};
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return performance.now() - started;
  })()`);

export async function benchReport({ rounds, executablePath }) {
  const dir = await resultsOf(20);
  const makers = {
    'jest-limelight': {
      command: ['jest-limelight/dist/cli.cjs', 'report', 'allure-results', '-o', 'out/index.html'],
      times: [],
    },
    'Allure 3, single file': {
      command: ['allure/cli.js', 'awesome', 'allure-results', '-o', 'out', '--single-file'],
      times: [],
    },
  };
  for (let round = 0; round < rounds; round++) {
    for (const maker of Object.values(makers)) {
      rmSync(join(dir, 'out'), { recursive: true, force: true });
      maker.times.push((await timed(dir, maker.command)).time);
      maker.size = statSync(join(dir, 'out/index.html')).size;
    }
  }
  console.log('\nA report of 2,000 tests of 5 steps, from the command line');
  for (const [name, { times, size }] of Object.entries(makers))
    console.log(`  ${name.padEnd(24)} ${spread(times)}  ${megabytes(size)}`);
  const [ours, theirs] = Object.values(makers).map(({ times }) => median(times));
  console.log(`  ours / Allure 3 = ${(ours / theirs).toFixed(2)} (at most 0.25)`);

  const large = join(await resultsOf(200), 'limelight-report/index.html');
  const browser = await puppeteer.launch({
    executablePath,
    headless: 'shell',
    args: process.getuid?.() === 0 ? ['--no-sandbox'] : [],
  });
  const times = { open: [], filter: [], search: [], sort: [] };
  for (let round = 0; round < rounds; round++) {
    const page = await browser.newPage();
    await page.goto(pathToFileURL(large).href);
    await page.waitForSelector('.test');
    times.open.push((await page.evaluate('performance.now()')) + (await untilPainted(page, '')));
    await untilPainted(page, "document.querySelector('[name=passed]').click()");
    times.filter.push(await untilPainted(page, "document.querySelector('[name=passed]').click()"));
    times.sort.push(await untilPainted(page, "document.querySelector('th.is-test button').click()"));
    times.search.push(await untilPainted(page, "search.value = '199'; search.dispatchEvent(new Event('input'))"));
    if (!/^Showing [1-9]/.test(await page.$eval('.showing', (line) => line.textContent)))
      throw new Error('The search found nothing.');
    await page.close();
  }
  await browser.close();
  console.log(`\nA report of 20,000 tests, ${megabytes(statSync(large).size)}`);
  for (const [name, values] of Object.entries(times)) console.log(`  ${name.padEnd(8)} ${spread(values, 'ms', 0)}`);
}
