/** The version of `<uuid>-run.json`. */
export const RUN_RECORD_VERSION = 1;

/** Tests by Jest's three words. */
export type Totals = Record<'passed' | 'failed' | 'skipped', number>;

/** What one Jest process says of itself, beside its results: which part of a run it is, and whether it finished. */
export interface RunRecord {
  version: number;
  runId: string;
  /** Whether `runId` came from `LIMELIGHT_RUN_ID`. If not, each shard has made up its own. */
  isNamed: boolean;
  session: string;
  /** Equal for processes that were started on the same tests, such as the shards of one run. */
  suite: string;
  /** The names of the projects that it got to. */
  projects: string[];
  /** `index/count` of `--shard`. */
  shard?: string;
  /** `running` is what a killed process leaves. One that is `stopped` has also written why. */
  state: 'running' | 'finished' | 'stopped';
  start: number;
  stop?: number;
  /** What its results in this folder must add up to. */
  totals?: Totals;
}
