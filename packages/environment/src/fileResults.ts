import type { Config } from '@jest/types';
import { Journal } from '@limelight/lifecycle';
import type { RunRecord, Settings } from '@limelight/model';
import { ResultsFolder, newRunRecord } from '@limelight/results';
import {
  impliedSession,
  jestVersion,
  publishedSession,
  shardOf,
  warnOncePerRun,
  type Session,
} from '@limelight/session';
import { mainPid, sweepTempFolders } from '@limelight/system';

const NO_REPORTER =
  'our reporter is not configured, so no HTML report is written, and a file that fails to load or a worker that dies ' +
  "gets no reason in the results. Add it to Jest's config: reporters: ['default', 'jest-limelight/reporter']";

/** The results folders that this process has readied for a session. */
const opened = new Set<string>();

/** One file's journal. Where no reporter will fold it, this does. */
export class FileResults {
  readonly session: Session;
  readonly journal: Journal;
  readonly workDir: string;
  readonly #folder: ResultsFolder;
  readonly #path: string;
  readonly #folds: boolean;
  /** Where nothing of ours sees a shard begin and end, each of its files answers for itself. */
  readonly #record: RunRecord | undefined;
  readonly #forget: (() => void) | undefined;

  constructor(
    private readonly settings: Settings,
    globalConfig: Config.GlobalConfig,
    projectId: string,
    testPath: string,
  ) {
    const published = publishedSession();
    this.session = published ?? impliedSession(globalConfig.seed, shardOf(globalConfig.shard));
    this.#folder = new ResultsFolder(settings.resultsDir, this.session);
    this.workDir = this.#folder.workDir;
    this.#path = this.#folder.journalPath(projectId, testPath);
    this.#folds = !this.session.hasReporter && !globalConfig.collectTests;
    if (this.#folds) warnOncePerRun(this.session, NO_REPORTER);
    if (this.#folds && !published) this.#forget = this.#standAlone();
    if (this.#forget && this.session.shard) this.#record = newRunRecord(this.session, globalConfig);
    if (this.#record) this.#folder.writeRunRecord(this.#record, this.#path);
    // In this mode Jest only lists the tests, and there is nothing to record.
    this.journal = new Journal(globalConfig.collectTests ? undefined : this.#path, settings.redact);
  }

  /** `why` is given if the process is ending before the file has. */
  close(why?: string): void {
    this.#forget?.();
    this.journal.close();
    if (!this.#folds) return;
    const message = why ?? "The file failed to load. Jest's output says why.";
    this.#folder.settle(this.#path, { links: this.settings.links, unfinished: { status: 'broken', message } });
    if (this.#record && !why)
      this.#folder.writeRunRecord({ ...this.#record, state: 'finished', stop: Date.now() }, this.#path);
    this.#folder.writeSideFiles([this.settings], {
      Jest: jestVersion(),
    });
  }

  /** With nothing of ours in the main process, does its part. */
  #standAlone(): () => void {
    const key = `${this.session.id} ${this.settings.resultsDir}`;
    if (!opened.has(key)) {
      this.#folder.open(this.settings);
      sweepTempFolders();
    }
    opened.add(key);
    if (this.settings.server.length > 0 || this.settings.runFixtures) {
      warnOncePerRun(
        this.session,
        '"server" and "runFixtures" are not started without our reporter or our globalSetup.',
      );
    }
    const { onExit } = require('signal-exit') as typeof import('signal-exit');
    return onExit((_, signal) => {
      // Jest runs a file again when its worker exits, and the journal must be there for that run.
      if (signal || mainPid() === process.pid)
        this.close(signal ? `The run was interrupted by ${signal}.` : 'Its process exited.');
    });
  }
}
