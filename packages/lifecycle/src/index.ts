export { createApi } from './api';
export { addStepParameter, around } from './api/steps';
export { addAttachment, addScreenDiff, allArrived } from './attachments';
export { addHint, describeFailure, isJestTimeout } from './failures/describe';
export { framesOf, isOurFile, pointedAt, tidyStack, userPlace, type Place } from './failures/stacks';
export { highlights, isolatedWorld, pageFunction } from './inPage';
export { Journal } from './journal';
export { Log } from './log';
export type {
  DeclaredOptions,
  Fault,
  JestGlobals,
  PageAccess,
  Participant,
  Plugged,
  Plugin,
  TestFileContext,
  Work,
} from './plugins';
export { Recorder, recorderOf } from './recorder';
export {
  Skip,
  idsAround,
  inScope,
  lineage,
  pageSettingsOf,
  signInLine,
  offTheClock,
  storedScope,
  waitsEndIn,
  type Attempt,
  type Block,
  type ExpectedFailure,
  type Owner,
  type Scope,
  type SnapshotOutcome,
} from './scope';
export { LINKS_OF_EXPECT } from './unawaited';
export { checkWording } from './wording';
export type { Phrase } from './wording/en';
