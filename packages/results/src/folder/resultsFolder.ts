import { randomUUID } from 'node:crypto';
import { basename, dirname, join } from 'node:path';
import {
  DEFAULT_REDACT,
  Masker,
  RESULT_VERSION,
  isTextType,
  md5,
  nameMatcher,
  type Attachment,
  type Failure,
  type FileEvent,
  type Globals,
  type LinkTemplates,
  type RunRecord,
  type Settings,
  type Totals,
} from '@limelight/model';
import { privatePathOf, sessionState, type Session } from '@limelight/session';
import { fs, listFolder, maskFile, moveFile, orWarn, removeFile } from '@limelight/system';
import { readJournal } from '../fold/readJournal';
import { reconcile, type FileEnding } from '../fold/reconcile';
import { FileRecord } from '../fold/replay';
import { ResultBuilder } from '../fold/results';
import { PRIVATE_FOLDER, cleanFinishedRuns } from './manifests';
import { runRecordName, totalsOf } from './runRecords';
import { SideFiles } from './sideFiles';
import { WrittenFiles } from './writtenFiles';

const SESSION_ID = /^[\da-f]{6}-\d+-[\da-f]+$/;
const KILLED: Failure = { status: 'broken', message: 'Its process was killed or exited.' };

export interface SettleOptions extends FileEnding {
  /** Stands in when there is no journal: the file ran in another environment, or failed before ours began. */
  header?: () => FileEvent;
  /** The main process's templates, whose functions a journal cannot hold. */
  links?: LinkTemplates;
  /** Replaces the journal's own: the main process may learn of another project after the file began. */
  twin?: string;
  /** Keeps the journal until the folder is closed, so that it can be settled again. */
  keep?: boolean;
}

/** One session's work in a results folder: journals go in, and whole Allure files come out. */
export class ResultsFolder {
  /** Holds journals, attachments that wait for the fold, and files being written. */
  readonly workDir: string;
  readonly files: WrittenFiles;
  readonly #totals = new Map<string, Totals>();
  #recordName: string | undefined;
  readonly #sideFiles: SideFiles;
  readonly #tried = new Map<string, SettleOptions>();
  /** Told of each file's record and results, once they are written. */
  onWritten: ((record: FileRecord, builder: ResultBuilder) => void) | undefined;

  constructor(
    readonly dir: string,
    private readonly session: Session,
  ) {
    this.workDir = join(dir, PRIVATE_FOLDER, session.id);
    this.files = new WrittenFiles(dir, session, this.workDir);
    this.#sideFiles = new SideFiles(dir, (path, content) => this.files.writeOther(path, content));
  }

  journalPath(projectId: string, testPath: string): string {
    return join(this.workDir, `${md5(`${projectId}\0${testPath}`)}.jsonl`);
  }

  /** Readies the folder for a run: results that a killed run left are recovered, then `clean` applies. */
  open(settings: Settings): void {
    this.recover();
    if (settings.clean) orWarn(`clean ${this.dir}`, () => cleanFinishedRuns(this.dir, this.session));
  }

  /** Folds one journal into results and removes it. If they cannot be written, it stays for a later recovery. */
  settle(journalPath: string, options: SettleOptions): void {
    this.#tried.set(journalPath, options);
    orWarn(`write results to ${this.dir}`, () => {
      if (this.#recordName && !fs.existsSync(join(this.dir, this.#recordName))) this.files.restore();
      const folded = journalPath.replace(/\.jsonl$/, '.folded');
      if (fs.existsSync(folded)) moveFile(folded, journalPath);
      const recording = readJournal(journalPath);
      const header = recording?.header ?? options.header?.();
      if (header) {
        const record = new FileRecord({
          header: { ...header, links: options.links ?? header.links, twin: options.twin ?? header.twin },
          events: recording?.events ?? [],
        });
        reconcile(record, options);
        if (header.session === this.session.id) this.#totals.set(journalPath, totalsOf(record, options.tests));
        if (!this.#write(record, dirname(journalPath))) return;
      }
      if (options.keep && recording) moveFile(journalPath, folded);
      else for (const path of [journalPath, privatePathOf(journalPath)]) removeFile(path);
      this.#tried.delete(journalPath);
    });
  }

  /** Folds the journals that are left when a run ends early, and tries again those that could not be written. */
  settleRest(options: SettleOptions): void {
    for (const path of new Set([...this.#tried.keys(), ...journalsIn(this.workDir)]))
      this.settle(path, this.#tried.get(path) ?? options);
  }

  /**
   * Folds the journals of runs that were killed outright, and returns how many there were. Those from another
   * machine may still be in use, so they are taken only on request.
   */
  recover({ fromOtherMachines = false } = {}): number {
    const root = join(this.dir, PRIVATE_FOLDER);
    let count = 0;
    for (const id of listFolder(root).filter((name) => SESSION_ID.test(name) && name !== this.session.id)) {
      const state = sessionState(id);
      if (state === 'running' || (state === 'elsewhere' && !fromOtherMachines)) continue;
      for (const path of journalsIn(join(root, id))) {
        this.settle(path, { unfinished: KILLED });
        count += 1;
      }
      this.#removeIfSettled(join(root, id));
    }
    return count;
  }

  /** What the results that this session has settled must add up to. */
  get totals(): Totals {
    const sum = (name: keyof Totals): number => [...this.#totals.values()].reduce((all, one) => all + one[name], 0);
    return { passed: sum('passed'), failed: sum('failed'), skipped: sum('skipped') };
  }

  /** Writes, or replaces, what a process says of itself. `key` tells apart the records of one session. */
  writeRunRecord(record: RunRecord, key = ''): void {
    orWarn(`write results to ${this.dir}`, () => {
      const name = (this.#recordName = runRecordName(record.session + key));
      if (record.state !== 'running') this.files.restore();
      this.files.announce([name]);
      this.files.write(name, JSON.stringify(record));
    });
  }

  /** Records an error that belongs to the run as a whole. */
  addRunError(message: string): void {
    orWarn(`write results to ${this.dir}`, () => {
      const globals: Globals = {
        errors: [{ message, timestamp: Date.now() }],
        attachments: [],
        limelight: { version: RESULT_VERSION, runId: this.session.runId, session: this.session.id },
      };
      const name = `${randomUUID()}-globals.json`;
      this.files.announce([name]);
      this.files.write(name, new Masker(nameMatcher(DEFAULT_REDACT)).json(globals));
    });
  }

  /** Writes `categories.json`, `environment.properties` and `executor.json` for the projects that use this folder. */
  writeSideFiles(projects: Settings[], facts: Record<string, string>): void {
    orWarn(`write results to ${this.dir}`, () => this.#sideFiles.write(projects, facts));
  }

  close(): void {
    this.#removeIfSettled(this.workDir);
  }

  #removeIfSettled(workDir: string): void {
    if (journalsIn(workDir).length > 0) return;
    orWarn(`remove ${workDir}`, () => fs.rmSync(workDir, { recursive: true, force: true, maxRetries: 2 }));
  }

  /** Returns whether no attachment is left waiting. */
  #write(record: FileRecord, stagedIn: string): boolean {
    const builder = new ResultBuilder(record);
    const { errors, attachments } = record.globals;
    const limelight = { version: RESULT_VERSION, runId: record.header.runId, session: record.header.session };
    const files = new Map<string, unknown>([
      ...builder.results.map((result) => [`${result.uuid}-result.json`, result] as const),
      ...builder.containers.map((container) => [`${container.uuid}-container.json`, container] as const),
    ]);
    if (errors.length + attachments.length > 0)
      files.set(`${builder.uuid(0)}-globals.json`, { ...record.globals, limelight });
    if (record.metrics.length > 0) files.set(`${builder.uuid(0)}-metric.json`, record.metrics);

    const sources = record.attachments.map(({ source }) => source);
    this.files.announce([...files.keys(), ...sources], record.header.runId);
    const { masker } = record;
    // Attachments first, so that a reader who finds a result finds what it links to.
    const stored = record.attachments.map((attachment) =>
      orWarn(
        `store the attachment "${masker.text(attachment.name)}"`,
        () => (this.#store(attachment, stagedIn, record), true),
      ),
    );
    for (const [name, content] of files) this.files.write(name, masker.json(content));
    this.#sideFiles.note(record.environment, record.secrets);
    this.onWritten?.(record, builder);
    return sources.every((source, index) => stored[index] || !fs.existsSync(join(stagedIn, basename(source))));
  }

  #store({ source, type }: Attachment, stagedIn: string, { masker, header }: FileRecord): void {
    if (!/^[\w-][\w.-]*$/.test(source)) throw new Error('its journal names a file outside the results folder');
    const [staged, target] = [join(stagedIn, source), join(this.dir, source)];
    if (fs.existsSync(target)) return;
    // In version 1, attachments waited in clear.
    if (header.version === 1 && isTextType(type)) maskFile(staged, masker);
    moveFile(staged, target);
  }
}

function journalsIn(workDir: string): string[] {
  return listFolder(workDir)
    .filter((name) => name.endsWith('.jsonl'))
    .map((name) => join(workDir, name));
}
