export { createApi } from './api';
export { addStepParameter, around } from './api/steps';
export { addAttachment, addScreenDiff, allArrived } from './attachments';
export { addCoverageHint, describeFailure, isJestTimeout } from './failures';
export { FixtureCall, fixtureNames } from './fixtureCalls';
export { highlights, pageFunction } from './inPage';
export { Journal } from './journal';
export { Log } from './log';
export { Recorder } from './recorder';
export {
  Skip,
  idsAround,
  inScope,
  lineage,
  offTheClock,
  storedScope,
  type Attempt,
  type Block,
  type ExpectedFailure,
  type Owner,
  type Scope,
  type SnapshotOutcome,
} from './scope';
export { parameterNames, parameterSources, standingFor } from './signatures';
export type { Fault, JestGlobals, PageAccess, Participant, Plugged, Plugin, Stage, Traits, Work } from './stage';
export { framesOf, isOurFile, pointedAt, tidyStack, userPlace, type Place } from './traces';
export { LINKS_OF_EXPECT } from './unawaited';
export { checkWording } from './wording';
export type { Phrase } from './wording/en';
