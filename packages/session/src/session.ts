import { randomBytes, randomUUID } from 'node:crypto';
import { HOST_MARK, isAlive, mainPid } from '@limelight/system';

/** One Jest run, as its main process and its workers share it. */
export interface Session {
  /** `host-pid-random`: says, to a later run, whether this one's process is still alive. */
  id: string;
  /** Shared between shards by `LIMELIGHT_RUN_ID`. */
  runId: string;
  /** Whether our reporter folds the journals. If not, each worker folds its own. */
  hasReporter: boolean;
  /** `index/count` of `--shard`. */
  shard?: string;
}

const VARIABLE = 'LIMELIGHT_INTERNAL_SESSION';

/** Whether the process behind a session id is running here, has ended here, or was on another machine. */
export function sessionState(id: string): 'running' | 'ended' | 'elsewhere' {
  const [host, pid] = id.split('-');
  if (host !== HOST_MARK) return 'elsewhere';
  return isAlive(Number(pid)) ? 'running' : 'ended';
}

export function shardOf(shard: { shardIndex: number; shardCount: number } | undefined): string | undefined {
  return shard && `${shard.shardIndex}/${shard.shardCount}`;
}

export function newSession(shard?: string): Session {
  const id = `${HOST_MARK}-${process.pid}-${randomBytes(4).toString('hex')}`;
  return { id, runId: process.env.LIMELIGHT_RUN_ID || randomUUID(), hasReporter: false, shard };
}

/** Workers inherit the main process's variables when they start, which is after set-up and `onRunStart`. */
export function publishSession(session: Session | undefined): void {
  if (session) process.env[VARIABLE] = JSON.stringify(session);
  else delete process.env[VARIABLE];
}

/** The session that the main process published; a Jest started by a test does not take its parent's. */
export function publishedSession(): Session | undefined {
  const session = JSON.parse(process.env[VARIABLE] ?? 'null') as Session | null;
  return session?.id.startsWith(`${HOST_MARK}-${mainPid()}-`) ? session : undefined;
}

/** With nothing of ours in the main process, workers agree on a session from what they all know: Jest's seed. */
export function impliedSession(seed: number, shard?: string): Session {
  const id = `${HOST_MARK}-${mainPid()}-${(seed >>> 0).toString(16)}`;
  return { id, runId: process.env.LIMELIGHT_RUN_ID || id, hasReporter: false, shard };
}
