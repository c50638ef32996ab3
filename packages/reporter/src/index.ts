export { globalSetup, globalTeardown } from './globalHooks';
export { LimelightReporter } from './reporter';
export { reportOptionsOf, shownPath } from './reporting';
export { sequencerClass, type SequencerClass } from './sequencer';
