export { fileEventOf, packageName } from './fileEvent';
export { jestVersion, requireFromJest } from './jestModules';
export { replacedEnvironment, settingsOf, twinLabel, type ProjectOutline } from './projects';
export { adoptPuppeteerConfig, findPuppeteerConfig, hasTheirSetUpRun, type PuppeteerConfig } from './puppeteerConfig';
export { readRunFacts, writeRunFacts, type RunFacts } from './runFacts';
export { warnOncePerRun } from './runWarnings';
export {
  impliedSession,
  newSession,
  publishSession,
  publishedSession,
  sessionState,
  shardOf,
  type Session,
} from './session';
export { privatePathOf, sessionFile, sessionFolder } from './sessionFolder';
export { leftoversIn } from './leftovers';
export {
  WORKER_INDEX,
  askForWorkerFixture,
  serveWorkerFixtures,
  workerFixtureKey,
  type FixtureRequest,
} from './workerFixtures';
