import type { ChildProcess } from 'node:child_process';
import { hostname } from 'node:os';
import { codeOf, md5 } from '@limelight/model';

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

/** A variable's value. Windows ignores the case of names, but a worker thread's copy of them does not. */
export function variableNamed(
  name: string,
  { platform, env }: { platform: string; env: Record<string, string | undefined> } = process,
): string | undefined {
  if (platform !== 'win32') return env[name];
  return env[name] ?? Object.entries(env).find(([key, value]) => value && key.toUpperCase() === name)?.[1];
}

/** Signals the process group of one that was started detached. Windows has none, and hands its ids out again. */
export function killGroup(pid: number, signal: NodeJS.Signals = 'SIGKILL'): void {
  try {
    if (process.platform !== 'win32') process.kill(-pid, signal);
  } catch {
    // It has already gone.
  }
}

/** Kills a child that was started detached, with everything it started. */
export function killTree(child: ChildProcess, signal: NodeJS.Signals = 'SIGKILL'): void {
  if (!child.pid) return;
  if (process.platform !== 'win32') return killGroup(child.pid, signal);
  // Node holds the id until it has told of the exit. After that, it may be anyone's.
  if (child.exitCode !== null || child.signalCode !== null) return;
  const { spawnSync } = require('node:child_process') as typeof import('node:child_process');
  spawnSync('taskkill', ['/pid', String(child.pid), '/T', '/F'], { stdio: 'ignore', windowsHide: true });
  child.kill();
}

const GUARD = `
process.stdin.resume().on('close', () => {
  try { process.kill(-process.argv[1], 'SIGKILL'); } catch {}
});`;

/**
 * Starts a small process that kills the tree of `pid` when this process dies, even by SIGKILL, which it sees as the
 * end of its input. Returns the function that dismisses it. On Windows, Node's own children die with it anyway.
 */
export function guardTree(pid: number): (() => void) | undefined {
  if (process.platform === 'win32') return undefined;
  const { spawn } = require('node:child_process') as typeof import('node:child_process');
  const env = { ...process.env, NODE_OPTIONS: '' };
  const guard = spawn(process.execPath, ['-e', GUARD, String(pid)], {
    env,
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  guard.on('error', () => undefined).unref();
  (guard.stdin as unknown as { unref(): void }).unref();
  return () => void guard.kill('SIGKILL');
}
