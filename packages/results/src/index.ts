export type { JestTest } from './fold/reconcile';
export { FileRecord } from './fold/replay';
export { ResultBuilder } from './fold/results';
export { filesOfRun } from './folder/manifests';
export { ResultsFolder } from './folder/resultsFolder';
export { newRunRecord } from './folder/runRecords';
export { ownCategories } from './folder/sideFiles';
