import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fs, listFolder, readIfPresent, writeFile } from './disk';
import { HOST_MARK, isAlive, killGroup, mainPid } from './processes';

const PREFIX = `jest-limelight-${HOST_MARK}-`;
const NAME = new RegExp(`^${PREFIX}(\\d+)-(\\d+)-\\w+$`);
const PID_FILE = 'limelight.pid';

/** Makes a temporary folder whose name tells a later run whether its owners are still alive. */
export function makeTempFolder(root = tmpdir()): string {
  if (root !== tmpdir()) fs.mkdirSync(root, { recursive: true });
  return fs.mkdtempSync(join(root, `${PREFIX}${mainPid()}-${process.pid}-`));
}

/** The path of a temporary folder that several processes can name, and that lasts as long as the process `pid`. */
export function tempFolderOf(pid: number, name: string): string {
  return join(tmpdir(), `${PREFIX}${pid}-${pid}-${name}`);
}

/** Notes the process that works in a temporary folder, to be stopped before the folder is removed. */
export function noteProcess(folder: string, pid: number): void {
  writeFile(join(folder, PID_FILE), String(pid));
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
      if (pid > 1) killGroup(pid);
    } else if (isAlive(Number(owner))) continue;
    removeTempFolder(folder);
  }
}
