import type { Page } from 'puppeteer-core';
import { addAttachment } from '@limelight/lifecycle';
import { TRACE_TYPE, keeps } from '@limelight/model';
import { ignore, withinTime } from '@limelight/system';
import { askQuietly } from '../../pages/asking';
import outlineSource from '../../trace/outline.page?source';
import { packTrace } from '../../trace/packing';
import { TraceRecording } from '../../trace/recording';
import { noteResources } from '../../trace/resources';
import type { CollectorFactory } from '../collector';

/** How long a page gets for its picture at a failure. */
const FAILURE_MS = 2_000;

export const trace: CollectorFactory = ({ testFile: { recorder }, owner, pages, captures }) => {
  const mode = recorder.settings.trace;
  if (mode === 'off' || (mode === 'on-retry' && (owner.kind === 'block' || owner.retry === 0))) return undefined;
  const recording = new TraceRecording();
  let outline: string | undefined;
  const numbered = (list: Page[]): { page: Page; number: number }[] =>
    list.map((page) => ({ page, number: pages.all.indexOf(page) + 1 })).reverse();
  return {
    watch(page) {
      noteResources(page);
      pages.on(page, 'framenavigated', (frame) => recording.warmUp(frame));
      // A shared page is as another test left it.
      if (page.url() === 'about:blank') return;
      recording.record(numbered([page]));
      recording.warmUp(page.mainFrame());
    },
    stepPassed: () => void (pages.open.length > 0 && recording.record(numbered(pages.open))),
    async read({ failed }) {
      if (!keeps(mode, failed)) return;
      recording.record(numbered(pages.open.length > 0 ? pages.open : pages.all.slice(-1)), {
        isFailure: failed,
        isThorough: true,
      });
      const { front } = captures;
      const outlining =
        failed && front
          ? withinTime(FAILURE_MS, askQuietly(front.mainFrame(), `${outlineSource}()`)).catch(ignore)
          : undefined;
      await recording.settle(FAILURE_MS);
      outline = ((await outlining) as string | undefined) ?? outline;
    },
    async end(scope, failed) {
      if (!keeps(mode, failed) || recording.entries.length === 0) return;
      await recording.settle(FAILURE_MS / 10);
      const { redaction, settings } = recorder;
      const { testIdAttribute } = settings.elements;
      const packed = await packTrace(recording, {
        pages: pages.all,
        masker: redaction.masker,
        testIdAttribute,
        outline,
      });
      redaction.addAddresses(packed.documents.map(({ url }) => url));
      addAttachment(recorder, JSON.stringify(packed), {
        name: 'Trace',
        type: TRACE_TYPE,
        on: scope,
        note: { role: 'trace' },
      });
    },
  };
};
