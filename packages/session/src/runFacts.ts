import { join } from 'node:path';
import { readIfPresent, writeWhole } from '@limelight/system';
import type { ProjectOutline } from './projects';
import type { Session } from './session';
import { sessionFile, sessionFolder } from './sessionFolder';

/** What the main process learns after workers may have started, and so passes to them through a file. */
export interface RunFacts {
  projects: ProjectOutline[];
  /** Where each project's jest-puppeteer config is, or `null`, by its root. It spares workers the search. */
  puppeteerConfigs?: Record<string, string | null>;
  /** The names of the `worker` fixtures, by the path of their module. */
  workerFixtures?: Record<string, string[]>;
  /** The values of the `run` fixtures, by the path of their module. */
  runFixtures: Record<string, Record<string, unknown>>;
}

export function writeRunFacts(session: Session, facts: RunFacts): void {
  writeWhole(sessionFile(session, 'shared.json'), JSON.stringify(facts));
}

export function readRunFacts(session: Session): RunFacts {
  const text = readIfPresent(join(sessionFolder(session), 'shared.json'))?.toString();
  return text ? (JSON.parse(text) as RunFacts) : { projects: [], runFixtures: {} };
}
