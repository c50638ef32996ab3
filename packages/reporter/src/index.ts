export { globalSetup, globalTeardown, reportRefusal } from './globalHooks';
export { LimelightReporter } from './reporter';
export { reportOptionsOf } from './reporting';
export { sequencerClass } from './sequencer';
