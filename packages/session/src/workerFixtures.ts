// A worker's fixtures run in the main process, on its request. Jest gives a worker half a second to exit, and a killed
// one none, which is no time for a tear-down.
import { join } from 'node:path';
import { md5, messageOf } from '@limelight/model';
import { listFolder, orWarn, readIfPresent, removeFile, sleep, writeWhole } from '@limelight/system';
import type { Session } from './session';
import { sessionFile, sessionFolder } from './sessionFolder';

const POLL_MS = 20;
const ASKED = '.asked';

export const WORKER_INDEX: number = Math.max(0, Number(process.env.JEST_WORKER_ID ?? 1) - 1);

export interface FixtureRequest {
  path: string;
  name: string;
  index: number;
}

/** What a worker's fixture is called in the results. */
export const workerFixtureKey = (name: string, index: number): string => `${name} (worker ${index})`;

export async function askForWorkerFixture(session: Session, request: FixtureRequest): Promise<unknown> {
  const path = sessionFile(session, md5(JSON.stringify(request)));
  if (!readIfPresent(path)) writeWhole(path + ASKED, JSON.stringify(request));
  let answer;
  while (!(answer = readIfPresent(path))) await sleep(POLL_MS);
  const { value, error } = JSON.parse(answer.toString()) as { value?: unknown; error?: string };
  if (error !== undefined) throw new Error(`The worker fixture "${request.name}" failed: ${error}`);
  return value;
}

/** Answers the workers' requests. Returns the way to stop. */
export function serveWorkerFixtures(
  session: Session,
  setUp: (request: FixtureRequest) => Promise<unknown>,
): () => void {
  const answer = async (path: string): Promise<void> => {
    const text = readIfPresent(path)?.toString();
    if (!text) return;
    removeFile(path);
    const result = await setUp(JSON.parse(text) as FixtureRequest).then(
      (value) => ({ value }),
      (error: unknown) => ({ error: messageOf(error) }),
    );
    orWarn('pass a fixture to its worker', () => writeWhole(path.slice(0, -ASKED.length), JSON.stringify(result)));
  };
  const timer = setInterval(() => {
    const folder = sessionFolder(session);
    for (const name of listFolder(folder)) if (name.endsWith(ASKED)) answer(join(folder, name)).catch(() => undefined);
  }, POLL_MS).unref();
  return () => clearInterval(timer);
}
