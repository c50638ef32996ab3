export { screenshotMatcher } from './screenshots/matchScreenshot';
export { picture } from './pages/asking';
export { jestPuppeteerOf } from './pages/jestPuppeteer';
export { executableFor, loadPuppeteer, openBrowser, packageOf, puppeteerPath } from './launch/launch';
export { saveStorageState } from './pages/storageState';
export { encode } from './video/encoder';
export { RECORDER_MISSING, screenRecorderPath } from './video/screenRecorder';
export { browserFor } from './participants';
