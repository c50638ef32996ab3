import type { Config, TestResult } from '@jest/reporters';
import type { FileEvent, RunRecord, Settings } from '@limelight/model';
import { FileRecord, ResultBuilder, ResultsFolder, newRunRecord } from '@limelight/results';
import { fileEventOf, jestVersion, twinLabel, type RunFacts, type Session } from '@limelight/session';
import { sweepTempFolders } from '@limelight/system';
import { jestEnding } from './jestResults';

/** The results folders of one run, and what goes into them. */
export class RunResults {
  /** How many results were written, and which tags the tests had. */
  readonly seen = { results: 0, tags: new Set<string>() };
  readonly record: RunRecord;
  /** By the id of each project. */
  readonly settings = new Map<string, Settings>();
  readonly #folders = new Map<string, ResultsFolder>();
  /** The files that have results, and how to write those again. */
  readonly #settled: { twin: () => string | undefined; used: string | undefined; settle: () => void }[] = [];

  constructor(
    private readonly session: Session,
    private readonly globalConfig: Config.GlobalConfig,
    private readonly facts: RunFacts,
    private readonly onWritten: (record: FileRecord, builder: ResultBuilder) => void,
  ) {
    this.record = newRunRecord(session, globalConfig);
  }

  recentIn(dir: string): ReadonlyMap<string, string> | undefined {
    return this.#folders.get(dir)?.files.recent;
  }

  addProject(id: string, settings: Settings): ResultsFolder {
    const folder = this.#folders.get(settings.resultsDir) ?? this.#open(settings);
    this.settings.set(id, settings);
    folder.writeRunRecord(this.record);
    return folder;
  }

  /** Turns a finished file's journal into results. */
  settle(config: Config.ProjectConfig, result: TestResult): void {
    const settings = this.settings.get(config.id);
    if (!settings) return;
    const folder = this.#folders.get(settings.resultsDir)!;
    const testPath = result.testFilePath;
    const twin = (): string | undefined => twinLabel(this.facts.projects, config, testPath);
    let made: FileEvent | undefined;
    // The same one each time, since the names of the results come from it.
    const header = (): FileEvent =>
      (made ??= fileEventOf(settings, { testPath, session: this.session, project: config.displayName?.name }));
    const options = {
      ...jestEnding(result, settings, this.globalConfig.testNamePattern),
      header,
      links: settings.links,
      keep: true,
    };
    const settle = (): void => folder.settle(folder.journalPath(config.id, testPath), { ...options, twin: twin() });
    this.#settled.push({ twin, used: twin(), settle });
    settle();
  }

  /** Records an error of the run as a whole. */
  addError(message: string): void {
    [...this.#folders.values()][0]?.addRunError(message);
  }

  /** Writes what is left. `stoppedBecause` is the reason to give to the files that had not finished. */
  finish(state: RunRecord['state'], stoppedBecause = 'Its process was killed or exited.'): void {
    // A project that showed itself only later may run the same file, and then both must say whose they are.
    for (const { twin, used, settle } of this.#settled) if (twin() !== used) settle();
    for (const [dir, folder] of this.#folders) {
      const projects = [...this.settings.values()].filter(({ resultsDir }) => resultsDir === dir);
      folder.settleRest({ unfinished: { status: 'broken', message: stoppedBecause }, links: projects[0]?.links });
      folder.writeSideFiles(projects, { Jest: jestVersion() });
      const totals = this.session.hasReporter ? folder.totals : undefined;
      folder.writeRunRecord({ ...this.record, state, stop: Date.now(), totals });
    }
    this.close();
  }

  close(): void {
    for (const folder of this.#folders.values()) folder.close();
  }

  #open(settings: Settings): ResultsFolder {
    const folder = new ResultsFolder(settings.resultsDir, this.session);
    this.#folders.set(settings.resultsDir, folder);
    folder.open(settings);
    // Only now, since recovering a killed run takes the private files that it left.
    sweepTempFolders();
    folder.onWritten = (record, builder) => {
      this.seen.results += builder.results.length;
      this.onWritten(record, builder);
      if (!settings.marks) return;
      const metadata = [
        ...[...record.tests.values()].map(({ declared }) => declared.meta),
        ...[...record.metadata.values()].flat(),
      ];
      for (const { name, value } of metadata.flatMap((meta) => meta?.labels ?? []))
        if (name === 'tag') this.seen.tags.add(value);
    };
    return folder;
  }
}
