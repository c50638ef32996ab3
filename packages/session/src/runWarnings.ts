import { codeOf, md5 } from '@limelight/model';
import { warn, writeFile } from '@limelight/system';
import type { Session } from './session';
import { sessionFile } from './sessionFolder';

/** Prints a warning from whichever process of the run comes to it first. */
export function warnOncePerRun(session: Session, message: string): void {
  try {
    writeFile(sessionFile(session, `${md5(message)}.said`), '', 'wx');
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return;
  }
  warn(message);
}
