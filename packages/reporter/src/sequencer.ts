import type { Config, Test } from '@jest/reporters';
import { fromRoot, isRecord, type LimelightOptions, type ReportOptions } from '@limelight/model';
import { durationKey, latestDurations, readHistory } from '@limelight/report';
import { requireFromJest } from '@limelight/session';
import { orWarn, posixRelative } from '@limelight/system';
import { reportOptionsOf } from './reporting';

interface Shard {
  shardIndex: number;
  shardCount: number;
}

export interface Sequencer {
  shard(tests: Test[], options: Shard): Test[] | Promise<Test[]>;
}

type RunConfig = Pick<Config.GlobalConfig, 'reporters' | 'rootDir'>;

/** Jest 29 passes no options. */
export type SequencerClass = new (options?: { globalConfig: RunConfig }) => Sequencer;

/** What it costs to load a file, which no result records. */
const FILE_COST_MS = 200;

/** Deals items, longest first, each to the shard that has least. Every shard computes the same split. */
function balance<T extends { key: string; cost: number }>(items: T[], shardCount: number): T[][] {
  const shards = Array.from({ length: shardCount }, () => ({ items: [] as T[], cost: 0 }));
  for (const item of items.toSorted((a, b) => b.cost - a.cost || (a.key < b.key ? -1 : Number(a.key > b.key)))) {
    const lightest = shards.reduce((best, shard) => (shard.cost < best.cost ? shard : best));
    lightest.items.push(item);
    lightest.cost += item.cost;
  }
  return shards.map((shard) => shard.items);
}

function recordedDurations(tests: Test[], { reporters, rootDir }: RunConfig): Map<string, number> {
  const projects = [...new Set(tests.map(({ context }) => context.config))].map(({ testEnvironmentOptions }) => {
    const { report } = testEnvironmentOptions as LimelightOptions;
    return { report: isRecord(report) ? report : {} };
  });
  const own = reporters?.find(([path]) => /[\\/]dist[\\/]reporter\.cjs$/.test(path))?.[1] as ReportOptions | undefined;
  const path = reportOptionsOf(projects, own)?.history;
  return latestDurations((path && orWarn('balance the shards', () => readHistory(fromRoot(rootDir, path)))) || []);
}

/** Jest's own sequencer, with `--shard` balanced by the durations in `report.history`. */
export function sequencerClass(): SequencerClass {
  const Base = requireFromJest<{ default: SequencerClass }>('@jest/test-sequencer').default;
  return class LimelightSequencer extends Base {
    readonly #globalConfig: RunConfig | undefined;

    constructor(options?: { globalConfig: RunConfig }) {
      super(options);
      this.#globalConfig = options?.globalConfig;
    }

    override shard(tests: Test[], options: Shard): Test[] | Promise<Test[]> {
      const [first, other] = new Set(tests.map(({ context }) => context.config.rootDir));
      const run = this.#globalConfig ?? { rootDir: first && !other ? first : process.cwd() };
      const durations = recordedDurations(tests, run);
      if (durations.size === 0) return super.shard(tests, options);
      const median = [...durations.values()].sort((a, b) => a - b)[durations.size >> 1]!;
      const items = tests.map((test) => {
        const { displayName, rootDir } = test.context.config;
        const name = durationKey(displayName?.name, posixRelative(rootDir, test.path));
        return {
          test,
          key: `${name} ${posixRelative(run.rootDir, test.path)}`,
          cost: (durations.get(name) ?? median) + FILE_COST_MS,
        };
      });
      return balance(items, options.shardCount)[options.shardIndex - 1]!.map(({ test }) => test);
    }
  };
}
