import type { Plugin } from '@limelight/lifecycle';
import { checkPageSettings, type Helpers } from '@limelight/model';
import { createClock } from './clock';
import { createDownload } from './download';
import { eventually } from './eventually';
import { Kit } from './kit';
import { createNetwork } from './network';
import { pause } from './pause';
import { createRequest } from './request';

/** Adds routes, API calls, other users, downloads and time to a test file. */
export const helpersPlugin: Plugin = (testFile) => {
  const kit = new Kit(testFile);
  const host: Helpers = {
    network: createNetwork(kit),
    request: createRequest(kit),
    clock: createClock(kit),
    download: createDownload(kit),
    eventually: (block, options) => eventually(kit, block, options),
    pause: () => pause(kit),
    newPage: (settings = {}) =>
      kit.step('newPage', {}, () => {
        checkPageSettings(settings, 'newPage()');
        return testFile.pages.newPage(settings);
      }),
  };
  testFile.helpers = host;
  return { host, participant: kit };
};
