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

/** Kills a process that was started detached, with everything it started. */
export function killTree(pid: number, signal: NodeJS.Signals = 'SIGKILL'): void {
  try {
    if (process.platform !== 'win32') process.kill(-pid, signal);
    else {
      const { spawnSync } = require('node:child_process') as typeof import('node:child_process');
      spawnSync('taskkill', ['/pid', String(pid), '/T', '/F'], { stdio: 'ignore', windowsHide: true });
    }
  } catch {
    // It has already gone.
  }
}

const GUARD = `
process.stdin.resume().on('close', () => {
  const pid = Number(process.argv[1]);
  if (process.platform === 'win32') require('child_process').spawnSync('taskkill', ['/pid', String(pid), '/T', '/F']);
  else try { process.kill(-pid, 'SIGKILL'); } catch {}
});`;

/**
 * Starts a small process that kills the tree of `pid` when this process dies, even by SIGKILL, which it sees as the
 * end of its input. Returns the function that dismisses it.
 */
export function guardTree(pid: number): () => void {
  const { spawn } = require('node:child_process') as typeof import('node:child_process');
  const env = { ...process.env, NODE_OPTIONS: '' };
  const guard = spawn(process.execPath, ['-e', GUARD, String(pid)], {
    env,
    detached: true,
    windowsHide: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  guard.on('error', () => undefined).unref();
  (guard.stdin as unknown as { unref(): void }).unref();
  return () => void guard.kill('SIGKILL');
}
