import type { Page } from 'puppeteer-core';
import { addAttachment } from '@limelight/lifecycle';
import { MASK, keeps } from '@limelight/model';
import { askOrArchive, limited } from '../../pages/asking';
import type { CollectorFactory, Moment } from '../collector';
import sourceCode from './source.page?source';

/** Passwords go. The scripts stay in the text, to be read, but no browser that opens the file runs them. */
function safeToShow(html: string): string {
  return html
    .replace(/<input\b[^>]*\btype="password"[^>]*>/gi, (input) => input.replace(/ value="[^"]+"/, ` value="${MASK}"`))
    .replace(
      /^(<!doctype[^>]*>)?/i,
      `$1<meta http-equiv="Content-Security-Policy" content="script-src 'none'"><meta charset="utf-8">`,
    );
}

function sourceOf(page: Page): Promise<string> {
  return limited(askOrArchive(page, `${sourceCode}()`));
}

export const pageSource: CollectorFactory = ({ testFile: { recorder }, captures }) => {
  const read = new WeakMap<Moment, { name: string; html: string | undefined }[]>();
  return {
    async read(moment) {
      if (!keeps(recorder.settings.pageSource, moment.failed)) return;
      const reading = captures.targets(moment.failed).map(async ({ page, suffix }) => {
        const name = `Page source${suffix}`;
        return { name, html: await captures.ask(page, moment.scope, name, () => sourceOf(page)) };
      });
      read.set(moment, await Promise.all(reading));
    },
    capture(moment) {
      for (const { name, html } of read.get(moment) ?? [])
        if (html)
          addAttachment(recorder, safeToShow(html), {
            name,
            type: 'text/html',
            on: moment.scope,
            note: { role: 'source' },
          });
    },
  };
};
