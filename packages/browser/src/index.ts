export { screenshotMatcher } from './screenshots/matchScreenshot';
export { picture } from './evidence/capture';
export { FileBrowser } from './pages/fileBrowser';
export { jestPuppeteerOf } from './pages/jestPuppeteer';
export { executableFor, loadPuppeteer, openBrowser, packageOf, puppeteerPath } from './launch/launch';
export { saveStorageState } from './pages/storageState';
export { encode } from './video/encoder';
export { RECORDER_MISSING, screenRecorderPath } from './video/screenRecorder';
