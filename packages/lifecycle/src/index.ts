export { createApi } from './api';
export { addStepParameter, around } from './api/steps';
export { addAttachment, addScreenDiff, allArrived } from './attachments';
export { addCoverageHint, describeFailure, isJestTimeout } from './failures';
export { FixtureCall, fixtureNames } from './fixtureCalls';
export type { JestTest } from './fold/reconcile';
export { FileRecord } from './fold/replay';
export { ResultBuilder } from './fold/results';
export { filesOfRun } from './folder/manifests';
export { ResultsFolder } from './folder/resultsFolder';
export { newRunRecord } from './folder/runRecords';
export { ownCategories } from './folder/sideFiles';
export { highlights, pageFunction } from './inPage';
export { Journal } from './journal';
export { Log } from './log';
export { mergeMetadata } from './metadata';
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
export { createLifecycle, type Lifecycle, type LifecycleOptions } from './script';
export { parameterNames, parameterSources, standingFor } from './signatures';
export type { Fault, JestGlobals, PageAccess, Participant, Plugged, Plugin, Stage, Traits, Work } from './stage';
export { parseTitle, tagLabels } from './titles';
export { framesOf, isOurFile, pointedAt, tidyStack, userPlace, type Place } from './traces';
export { LINKS_OF_EXPECT } from './unawaited';
export { checkWording } from './wording';
export type { Phrase } from './wording/en';
