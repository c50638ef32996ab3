import { relative } from 'node:path';
import { packageOf, profileOf } from '@limelight/browser';
import { findPuppeteerConfig, leftoversIn } from '@limelight/session';
import { resolveFrom } from '@limelight/system';
import { movingDiff } from './moving';
import { existingConfig, readManifest, type Project } from './project';

/** What `doctor` says of a project, beyond whether its options are valid. */
export async function trapsIn({
  configs,
  projects,
  usesUs,
  maxWorkers,
}: Project): Promise<{ message: string; isFatal?: boolean }[]> {
  const cwd = process.cwd();
  const name = existingConfig(cwd);
  const diff = name && !usesUs && movingDiff(cwd, name);
  if (!usesUs) return diff ? [{ message: [`To move over, change ${name}:`, ...diff].join('\n') }] : [];
  const { dependencies, devDependencies } = readManifest(cwd) ?? {};
  const own = Object.keys({ ...(dependencies as object), ...(devDependencies as object) });
  const found: { message: string; isFatal?: boolean }[] = configs.flatMap(leftoversIn);
  const note = (message: string): unknown => found.push({ message });
  for (const [index, { browser, rootDir }] of projects.entries()) {
    if (!browser) continue;
    const path = await findPuppeteerConfig(rootDir);
    if (path) note(`${relative(cwd, path)} is read, so each file has one page, as under jest-puppeteer.`);
    else if (own.includes('jest-puppeteer') && !configs[index]!.testEnvironmentOptions.isolation)
      note(
        `With no jest-puppeteer config, each test gets a fresh page. If tests go on from each other, set "isolation: 'file'".`,
      );
    if (
      own.includes('jest-puppeteer') &&
      !configs[index]!.setupFilesAfterEnv.some((file) => file.includes('expect-puppeteer'))
    )
      note(
        `jest-puppeteer's preset loaded expect-puppeteer. For toClick and its kind, add it to "setupFilesAfterEnv".`,
      );
    if (!browser.connect && profileOf(browser.launch ?? {}) !== undefined && maxWorkers > 1)
      note('"userDataDir" serves one browser at a time. Set "maxWorkers: 1".');
    for (const tool of own.filter((dependency) => /^puppeteer(-core)?$/.test(dependency))) {
      const entry = resolveFrom(rootDir, tool);
      const version = entry && packageOf(entry).version;
      if (version && parseInt(version) < 24)
        note(
          `${tool} ${version} is older than 24, so ours is used, which lacks old calls such as page.waitForTimeout and page.$x.`,
        );
    }
  }
  return [...new Map(found.map((trap) => [trap.message, trap])).values()];
}
