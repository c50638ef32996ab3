import {
  JOURNAL_VERSION,
  withoutStandIns,
  type FileEvent,
  type JournalEvent,
  type PrivateLine,
} from '@limelight/model';
import { privatePathOf } from '@limelight/session';
import { readJsonLines } from '@limelight/system';

/** The events of one run of a test file. */
export interface Recording {
  header: FileEvent;
  events: JournalEvent[];
}

function progress({ events }: Recording): number {
  if (events.some(({ type }) => type === 'end')) return Infinity;
  return events.filter(({ type }) => type === 'verdict').length;
}

/** Reads a journal. Jest runs a file again when its worker exits; the run that got furthest is the one that counts. */
export function readJournal(path: string): Recording | undefined {
  const recordings: Recording[] = [];
  const hidden = readJsonLines<PrivateLine>(privatePathOf(path));
  const texts = new Map(hidden.flatMap((line) => (line.type === 'stand-in' ? [[line.index, line.text] as const] : [])));
  const secrets = hidden.filter((line) => line.type === 'secret');
  for (const event of readJsonLines<JournalEvent>(path, (line) => withoutStandIns(line, texts))) {
    if (event.type !== 'file') recordings.at(-1)?.events.push(event);
    else if (event.version <= JOURNAL_VERSION) recordings.push({ header: event, events: [...secrets] });
    else throw new Error(`${path} was written by a newer jest-limelight. Upgrade to read it.`);
  }
  return recordings.reduce<Recording | undefined>(
    (best, next) => (best && progress(best) > progress(next) ? best : next),
    undefined,
  );
}
