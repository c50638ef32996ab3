import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { fs, listFolder, readIfPresent, writeFile } from '@limelight/system';
import { HOST_MARK, isAlive, mainPid, type Session } from './session';

const PREFIX = `jest-limelight-${HOST_MARK}-`;
const NAME = new RegExp(`^${PREFIX}(\\d+)-(\\d+)-\\w+$`);
const PID_FILE = 'limelight.pid';

/** Makes a temporary folder whose name tells a later run whether its owners are still alive. */
export function makeTempFolder(): string {
  return fs.mkdtempSync(join(tmpdir(), `${PREFIX}${mainPid()}-${process.pid}-`));
}

/** The temporary folder for what the processes of one run tell each other. */
export function sessionFolder({ id }: Pick<Session, 'id'>): string {
  const [, pid, random] = id.split('-');
  return join(tmpdir(), `${PREFIX}${pid}-${pid}-${random}`);
}

/** The path of a file in the session's folder, which is made if need be. */
export function sessionFile(session: Session, name: string): string {
  fs.mkdirSync(sessionFolder(session), { recursive: true, mode: 0o700 });
  return join(sessionFolder(session), name);
}

/** Where the secrets of a journal are: in its session's folder, which no upload of the results takes along. */
export function privatePathOf(journalPath: string): string {
  const name = basename(journalPath).replace(/\..*/, '.secrets');
  return join(sessionFolder({ id: basename(dirname(journalPath)) }), name);
}

/** Notes the process that works in a temporary folder, to be stopped before the folder is removed. */
export function noteProcess(folder: string, pid: number): void {
  writeFile(join(folder, PID_FILE), String(pid));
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

export function removeTempFolder(folder: string): void {
  try {
    fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5, retryDelay: 20 });
  } catch {
    // Another user's, or still locked. A later run tries again.
  }
}

/**
 * Removes the temporary folders of processes that are gone. With `exiting`, also those of this run's workers, which
 * `--bail` and Ctrl+C give no time to do it themselves.
 */
export function sweepTempFolders({ exiting = false } = {}): void {
  for (const name of listFolder(tmpdir())) {
    const [, main, owner] = NAME.exec(name) ?? [];
    if (!main || !owner) continue;
    const folder = join(tmpdir(), name);
    if (exiting && Number(main) === process.pid) {
      const pid = Number(readIfPresent(join(folder, PID_FILE)));
      if (pid > 1) killTree(pid);
    } else if (isAlive(Number(owner))) continue;
    removeTempFolder(folder);
  }
}
