import { parseArgs } from 'node:util';
import type { Browser } from 'puppeteer-core';
import {
  RECORDER_MISSING,
  tryEncoding,
  loadPuppeteer,
  openBrowser,
  packageOf,
  puppeteerPath,
  screenRecorderPath,
} from '@limelight/browser';
import { causeOf, messageOf, resolveSettings, type BrowserOptions, type Settings } from '@limelight/model';
import { ownCategories } from '@limelight/results';
import { resolveFrom } from '@limelight/system';
import { readProject, type Project } from './project';
import { trapsIn } from './traps';

/** Runs checks, and prints a line for each. A check returns what it found, or throws what is wrong and how to mend it. */
class Checks {
  failed = false;

  async run(name: string, check: () => string | Promise<string>): Promise<void> {
    try {
      this.print('ok', name, await check());
    } catch (error) {
      this.print('FAIL', name, causeOf(error));
    }
  }

  print(mark: 'ok' | 'note' | 'FAIL', name: string, text: string): void {
    this.failed ||= mark === 'FAIL';
    process.stdout.write(`${mark.padEnd(4)} ${name.padEnd(10)} ${text.replaceAll('\n', `\n${' '.repeat(16)}`)}\n`);
  }
}

function checkJest(): string {
  const path = resolveFrom(process.cwd(), 'jest');
  if (!path) throw new Error('not installed here. Run "npm install --save-dev jest".');
  const { version } = packageOf(path);
  if (![29, 30].includes(parseInt(version)))
    throw new Error(`${version}, but 29 or 30 is needed. Run "npm install --save-dev jest@30".`);
  return version;
}

async function checkVideo(browser: Browser, { video, rootDir }: Settings): Promise<string> {
  if (video.mode === 'off') return 'off';
  if (video.engine !== 'trace' && /firefox/i.test(await browser.version()))
    return "off: Firefox has no screencast. video.engine 'trace' needs none";
  if (video.engine === 'puppeteer-screen-recorder') {
    if (!screenRecorderPath(rootDir)) throw new Error(RECORDER_MISSING);
    return `through ${video.engine}, which needs ffmpeg`;
  }
  try {
    await tryEncoding(browser, video);
    return `${video.format} can be encoded by the browser`;
  } catch (error) {
    throw new Error(
      `${video.format} cannot be encoded: ${messageOf(error)}. Use a current Chrome, another "video.format", or "video: 'off'".`,
      { cause: error },
    );
  }
}

async function checkBrowser(checks: Checks, settings: Settings, options: BrowserOptions): Promise<void> {
  const { rootDir } = settings;
  const puppeteer = await loadPuppeteer(rootDir);
  await checks.run('Puppeteer', () => {
    const { name, version } = packageOf(puppeteerPath(rootDir));
    return `${name} ${version}`;
  });
  let opened: Awaited<ReturnType<typeof openBrowser>> | undefined;
  await checks.run('Browser', async () => {
    opened = await openBrowser(puppeteer, options, rootDir);
    return `${await opened.browser.version()} (${opened.program ?? 'connected'})`;
  });
  if (!opened) return;
  const { browser, notes } = opened;
  for (const note of notes) checks.print('note', 'Browser', note);
  await checks.run('Video', () => checkVideo(browser, settings));
  opened.destroy();
}

export async function doctor(args: string[]): Promise<number> {
  const { values } = parseArgs({ args, options: { config: { type: 'string', short: 'c' } } });
  const checks = new Checks();
  await checks.run('Node', () => process.versions.node);
  await checks.run('Jest', checkJest);
  let projects = [resolveSettings({}, process.cwd(), process.env)];
  let project: Project | undefined;
  await checks.run('Config', async () => {
    project = await readProject(values.config);
    ({ projects } = project);
    projects.forEach(ownCategories);
    if (project.problem) throw new Error(project.problem);
    return project.usesUs ? 'valid' : 'no Jest config here uses jest-limelight yet; "npx jest-limelight init" adds one';
  });
  for (const { message, isFatal } of project ? await trapsIn(project) : [])
    checks.print(isFatal ? 'FAIL' : 'note', 'Project', message);
  const distinct = new Map(projects.map((settings) => [JSON.stringify([settings.browser, settings.video]), settings]));
  for (const settings of distinct.values()) {
    if (settings.browser) await checkBrowser(checks, settings, settings.browser);
    else await checks.run('Browser', () => 'not used, since "browser" is false');
  }
  return checks.failed ? 1 : 0;
}
