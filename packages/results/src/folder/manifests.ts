import { basename, dirname, join } from 'node:path';
import { md5 } from '@limelight/model';
import { sessionState, type Session } from '@limelight/session';
import { fs, inFolder, listFolder, readJsonLines, removeFile, writeFile } from '@limelight/system';

/** Our own folder inside a results folder. Neither Allure generator looks into it. */
export const PRIVATE_FOLDER = '.limelight';

const MANIFEST_VERSION = 1;
const MANIFEST = /^([\da-f]{12})\.(.+)\.files$/;
const OUR_NAMES = /^[\da-f-]{36}-(result|container|globals|run|metric|attachment)\.[\w.-]+$/;

/** One line of a manifest: the files written for one test file. */
interface Batch {
  version: number;
  shard?: string;
  files: string[];
}

const runMark = (runId: string): string => md5(runId).slice(0, 12);

function manifests(dir: string): { path: string; run: string; sessionId: string }[] {
  const folder = join(dir, PRIVATE_FOLDER);
  return listFolder(folder).flatMap((name) => {
    const [, run, sessionId] = MANIFEST.exec(name) ?? [];
    return run && sessionId ? { path: join(folder, name), run, sessionId } : [];
  });
}

/** Notes files as ours before they are written, so that `clean` never has to guess. */
export function noteFiles(dir: string, session: Session, runId: string, files: string[]): void {
  const batch: Batch = { version: MANIFEST_VERSION, shard: session.shard, files };
  const path = join(dir, PRIVATE_FOLDER, `${runMark(runId)}.${session.id}.files`);
  inFolder(dirname(path), () => writeFile(path, `${JSON.stringify(batch)}\n`, 'a'));
}

/** The names of the files that one run, with all its shards, wrote to a folder. */
export function filesOfRun(dir: string, runId: string): string[] {
  const batches = manifests(dir).flatMap(({ path, run }) => (run === runMark(runId) ? readJsonLines<Batch>(path) : []));
  return [...new Set(batches.flatMap(({ files }) => files))];
}

function isOtherShard(theirs: string | undefined, ours: string | undefined): boolean {
  return theirs !== undefined && ours !== undefined && theirs !== ours && theirs.split('/')[1] === ours.split('/')[1];
}

/** Removes what our finished runs wrote. Other shards of this run, and runs still going, keep their files. */
export function cleanFinishedRuns(dir: string, session: Session): void {
  for (const { path, run, sessionId } of manifests(dir)) {
    const isWorking = fs.existsSync(join(dir, PRIVATE_FOLDER, sessionId)) && sessionState(sessionId) !== 'ended';
    if (isWorking || run === runMark(session.runId)) continue;
    const batches = readJsonLines<Batch>(path);
    if (batches.some(({ version, shard }) => version > MANIFEST_VERSION || isOtherShard(shard, session.shard)))
      continue;
    for (const name of batches.flatMap(({ files }) => files)) {
      if (name === basename(name) && OUR_NAMES.test(name)) removeFile(join(dir, name));
    }
    removeFile(path);
  }
}
