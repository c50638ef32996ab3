import { randomBytes, randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { codeOf, md5 } from '@limelight/model';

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

/** Tells this machine, or container, from others that share a folder with it. */
export const HOST_MARK: string = md5(hostname()).slice(0, 6);

/** The process id of Jest's main process, from there or from a worker. */
export function mainPid(): number {
  return process.send && /[\\/]processChild\.js$/.test(process.argv[1] ?? '') ? process.ppid : process.pid;
}

export function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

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
