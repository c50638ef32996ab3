import { addAttachment } from '@limelight/lifecycle';
import { LIMITS, bounded, keeps } from '@limelight/model';
import type { CollectorFactory } from '../collector';

/** Goes with the screenshot and the source, and has no option of its own. */
export const pageAddress: CollectorFactory = ({ testFile: { recorder }, captures }) => ({
  capture({ scope, failed }) {
    const { screenshot, pageSource } = recorder.settings;
    if (!keeps(screenshot.mode, failed) && !keeps(pageSource, failed)) return;
    for (const { page, suffix } of captures.targets(failed)) {
      const url = bounded(page.url(), LIMITS.valueLength);
      recorder.redaction.addAddresses([url]);
      if (url !== 'about:blank') addAttachment(recorder, { url }, { name: `Page URL${suffix}`, on: scope });
    }
  },
});
