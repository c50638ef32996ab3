import { basename, dirname, join } from 'node:path';
import type { ElementHandle, Page } from 'puppeteer-core';
import {
  LINKS_OF_EXPECT,
  addScreenDiff,
  pageFunction,
  type SnapshotOutcome,
  type TestFileContext,
} from '@limelight/lifecycle';
import { UsageError, checkOptions, md5, messageOf, type ScreenshotMatchOptions } from '@limelight/model';
import { ignore, inFolder, posixRelative, readIfPresent, sleep, writeFile } from '@limelight/system';
import { comparePictures, paintOver, type Box, type Comparison } from './comparison';

/** Jest's `-u` is `all`, and `--ci` is `none`. */
export type UpdateMode = 'all' | 'new' | 'none';

interface MatcherContext {
  isNot?: boolean;
}

/** How long a page gets to settle into its baseline. */
const SETTLE_MS = 1_000;
const OPTIONS = {
  threshold: 'number',
  maxDiffPixels: 'number',
  maxDiffRatio: 'number',
  mask: 'list',
  fullPage: 'boolean',
} as const;
const HIDE_CARET = `(() => { const sheet = new CSSStyleSheet(); sheet.replaceSync('* { caret-color: transparent !important }');
  document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet]; return document.fonts.ready.then(() => sheet); })()`;
const showCaret = pageFunction<(sheet: unknown) => void>(
  '(sheet) => { document.adoptedStyleSheets = document.adoptedStyleSheets.filter((other) => other !== sheet); }',
);

/** A name as a file name that is safe on every system, and differs whenever the name does. */
function fileNameOf(name: string): string {
  const stem = name.replace(/\.png$/i, '');
  const safe = stem.replace(/[^\p{L}\p{N} _.-]+|^[. ]+|[. ]+$/gu, '-').slice(0, 80);
  return safe === stem && !/^(con|prn|aux|nul|com\d|lpt\d)$/i.test(safe) ? safe : `${safe}-${md5(stem).slice(0, 6)}`;
}

async function shoot(
  target: Page | ElementHandle,
  { fullPage = false, mask = [] }: ScreenshotMatchOptions,
  testFile: TestFileContext,
): Promise<Buffer> {
  const page = 'mainFrame' in target ? target : target.frame.page();
  const sheet = await page.evaluateHandle(HIDE_CARET);
  try {
    const bytes = Buffer.from(await (target === page ? page.screenshot({ fullPage }) : target.screenshot()));
    const handlesOf = async (item: string | object): Promise<ElementHandle[]> => {
      if (typeof item === 'string') return page.$$(item);
      const handles = await testFile.handlesOf?.(item, 'all', page);
      if (handles ?? typeof (item as Partial<ElementHandle> | null)?.boundingBox === 'function')
        return handles ?? [item as ElementHandle];
      throw new UsageError(
        'the option "mask" of toMatchScreenshot takes selectors, elements, widgets, lists and handles.',
      );
    };
    const masked = (await Promise.all(mask.map(handlesOf))).flat();
    const [scale, x, y] = (await page.evaluate('[devicePixelRatio, scrollX, scrollY]')) as [number, number, number];
    const corner =
      target === page
        ? { x: fullPage ? -x : 0, y: fullPage ? -y : 0 }
        : (await (target as ElementHandle).boundingBox())!;
    const boxes = (await Promise.all(masked.map((handle) => handle.boundingBox()))).flatMap((box): Box[] =>
      box
        ? [
            {
              x: (box.x - corner.x) * scale,
              y: (box.y - corner.y) * scale,
              width: box.width * scale,
              height: box.height * scale,
            },
          ]
        : [],
    );
    return paintOver(bytes, boxes);
  } finally {
    await sheet.evaluate(showCaret).catch(ignore);
  }
}

/** Makes the `toMatchScreenshot` matcher of one file. `variant` tells apart the baselines of projects that share it. */
export function screenshotMatcher(testFile: TestFileContext, mode: UpdateMode, variant: string | undefined) {
  const { recorder, testPath } = testFile;
  async function compareWithBaseline(
    this: MatcherContext,
    subject: unknown,
    name: string,
    options: ScreenshotMatchOptions = {},
  ): Promise<{ pass: boolean; message(): string }> {
    if (this.isNot) throw new UsageError('toMatchScreenshot cannot be used with .not.');
    checkOptions('toMatchScreenshot', options, OPTIONS);
    // One of our elements is looked up for each picture, since the page may render it anew.
    const locate = async (): Promise<Page | ElementHandle> =>
      (await testFile.handlesOf?.(subject, 'one'))?.[0] ?? (subject as Page | ElementHandle);
    const target = await locate();
    if (
      typeof (target as Partial<Page> | undefined)?.screenshot !== 'function' ||
      typeof name !== 'string' ||
      name === ''
    ) {
      throw new UsageError(
        'toMatchScreenshot takes a page, an element or a handle, and a name: expect(page).toMatchScreenshot("home").',
      );
    }
    const { threshold = 0.2, maxDiffPixels = 0, maxDiffRatio = 0 } = options;
    const path = join(
      dirname(testPath),
      '__screenshots__',
      basename(testPath),
      `${fileNameOf(name)}${variant ? `-${fileNameOf(variant)}` : ''}.png`,
    );
    const shown = posixRelative(recorder.settings.rootDir, path);
    const owner = recorder.current()?.owner;
    // What a test that is expected to fail sees is not what the page should look like.
    const update = owner?.kind === 'test' && (owner.failing || owner.xfail) ? 'none' : mode;
    const conclude = (counter: SnapshotOutcome, problem?: string): { pass: boolean; message(): string } => {
      if (owner) (owner.screenshots ??= []).push(counter);
      return {
        pass: problem === undefined,
        message: () => `expect(received).toMatchScreenshot(${JSON.stringify(name)})\n\n${problem}`,
      };
    };
    const baseline = readIfPresent(path);
    const compare = (picture: Buffer): Comparison | undefined => {
      try {
        return baseline && comparePictures(baseline, picture, threshold);
      } catch (error) {
        if (update === 'all') return undefined;
        throw new UsageError(
          `${shown} is not a PNG image (${messageOf(error)}). Restore it, or write it again with jest -u.`,
        );
      }
    };
    const fits = (result: Comparison | undefined): boolean =>
      result !== undefined && !result.resized && result.pixels <= Math.max(maxDiffPixels, maxDiffRatio * result.total);

    const until = Date.now() + SETTLE_MS;
    let actual = await shoot(target, options, testFile);
    let result = compare(actual);
    for (let isStill = false; !fits(result) && Date.now() < until && !(isStill && !baseline);) {
      await sleep(100);
      const next = await shoot(await locate(), options, testFile);
      isStill = next.equals(actual);
      if (!isStill) result = compare((actual = next));
    }
    if (fits(result)) return conclude('matched');
    if (update === 'all' || (update === 'new' && !baseline)) {
      inFolder(dirname(path), () => writeFile(path, actual));
      return conclude(baseline ? 'updated' : 'added');
    }
    if (!result)
      return conclude(
        'unmatched',
        `There is no baseline at ${shown}, and ${mode === 'none' ? '--ci writes none. Run jest -u and commit it' : 'a test that is expected to fail writes none'}.`,
      );
    addScreenDiff(recorder, name, { expected: baseline, actual, diff: result.diff() });
    const how = result.resized
      ? `The screenshot is ${result.resized}.`
      : `${result.pixels} of ${result.total} pixels differ.`;
    return conclude('unmatched', `${how}\nBaseline: ${shown}\nIf the change is meant, run jest -u.`);
  }
  return function toMatchScreenshot(this: MatcherContext, ...args: Parameters<typeof compareWithBaseline>) {
    return recorder.unawaited.watch(compareWithBaseline.apply(this, args), recorder.current(), LINKS_OF_EXPECT);
  };
}
