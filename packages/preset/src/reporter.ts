import { LimelightReporter } from '@limelight/reporter';

/** The Jest reporter. Its options are those of `report`. */
const Reporter: new (...args: never[]) => object = LimelightReporter;

export default Reporter;
