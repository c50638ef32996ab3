export { globalSetup, globalTeardown } from './globalHooks';
export { LimelightReporter } from './reporter';
export { reportOptionsOf } from './reporting';
export { sequencerClass } from './sequencer';
