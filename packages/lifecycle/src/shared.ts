import { join } from 'node:path';
import { codeOf, md5 } from '@limelight/model';
import { readIfPresent, warn, writeFile, writeWhole } from '@limelight/system';
import type { ProjectOutline } from './projects';
import type { Session } from './session';
import { sessionFile, sessionFolder } from './sessionFolder';

/** What the main process learns after workers may have started, and so passes to them through a file. */
export interface SharedFacts {
  projects: ProjectOutline[];
  /** The values of the `run` fixtures, by the path of their module. */
  runFixtures: Record<string, Record<string, unknown>>;
}

export function writeSharedFacts(session: Session, facts: SharedFacts): void {
  writeWhole(sessionFile(session, 'shared.json'), JSON.stringify(facts));
}

export function readSharedFacts(session: Session): SharedFacts {
  const text = readIfPresent(join(sessionFolder(session), 'shared.json'))?.toString();
  return text ? (JSON.parse(text) as SharedFacts) : { projects: [], runFixtures: {} };
}

/** Prints a warning from whichever process of the run comes to it first. */
export function warnOncePerRun(session: Session, message: string): void {
  try {
    writeFile(sessionFile(session, `${md5(message)}.said`), '', 'wx');
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return;
  }
  warn(message);
}
