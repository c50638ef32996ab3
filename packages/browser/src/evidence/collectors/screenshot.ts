import type { Page } from 'puppeteer-core';
import { addAttachment, highlights, type Scope } from '@limelight/lifecycle';
import { keeps } from '@limelight/model';
import { ignore, withinTime } from '@limelight/system';
import { limited, picture } from '../../pages/asking';
import type { CollectorFactory } from '../collector';

const OUTLINE_MS = 2_000;

export const screenshot: CollectorFactory = ({ testFile: { recorder }, captures }) => {
  const options = recorder.settings.screenshot;
  const take = async (page: Page, scope: Scope, name: string): Promise<void> => {
    const base64 = await captures.ask(page, scope, name, () => picture(page, options));
    if (base64)
      addAttachment(recorder, { base64 }, { name, type: 'image/png', on: scope, note: { role: 'screenshot' } });
  };
  return {
    stepPassed(scope) {
      const page = options.mode === 'each-step' ? captures.front : undefined;
      return page && take(page, scope, 'Screenshot');
    },
    async capture({ scope, failed, error }) {
      if (!keeps(options.mode, failed)) return;
      const outlining = captures.slow.size === 0 ? highlights.get(error as object)?.() : undefined;
      const isOutlined = await withinTime(OUTLINE_MS, outlining).catch(ignore);
      await Promise.all(captures.targets(failed).map(({ page, suffix }) => take(page, scope, `Screenshot${suffix}`)));
      // An outline that comes late must go too, but is not waited for.
      const removed = outlining?.then((remove) => remove()).catch(ignore);
      if (isOutlined) await limited(removed!).catch(ignore);
    },
  };
};
