export { screenshotMatcher } from './evidence/matchScreenshot';
export { picture } from './evidence/capture';
export { FileBrowser } from './fileBrowser';
export { jestPuppeteerOf } from './jestPuppeteer';
export { executableFor, loadPuppeteer, openBrowser, packageOf, puppeteerPath } from './launch';
export { saveStorageState } from './storageState';
export { encode } from './video/encoder';
export { RECORDER_MISSING, screenRecorderPath } from './video/screenRecorder';
