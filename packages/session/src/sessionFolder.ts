import { basename, dirname, join } from 'node:path';
import { fs, tempFolderOf } from '@limelight/system';
import type { Session } from './session';

/** The temporary folder for what the processes of one run tell each other. */
export function sessionFolder({ id }: Pick<Session, 'id'>): string {
  const [, pid, random] = id.split('-');
  return tempFolderOf(Number(pid), random!);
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
