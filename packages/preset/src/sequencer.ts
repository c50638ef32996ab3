import { sequencerClass } from '@limelight/reporter';

/** Jest's test sequencer, with `--shard` balanced by the durations in `report.history`. */
const Sequencer: new (...args: never[]) => object = sequencerClass();

export default Sequencer;
