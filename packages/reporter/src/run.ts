import type { Config, TestResult } from '@jest/reporters';
import { onExit } from 'signal-exit';
import { checkWording } from '@limelight/lifecycle';
import {
  makePortable,
  messageOf,
  problemsWith,
  type FileEvent,
  type ReportOptions,
  type RunRecord,
  type Settings,
} from '@limelight/model';
import { ResultsFolder, newRunRecord, ownCategories } from '@limelight/results';
import {
  adoptPuppeteerConfig,
  fileEventOf,
  jestVersion,
  newSession,
  publishSession,
  replacedEnvironment,
  sessionFolder,
  settingsOf,
  shardOf,
  twinLabel,
  writeRunFacts,
  type RunFacts,
  type Session,
} from '@limelight/session';
import { orWarn, print, removeTempFolder, sweepTempFolders, warn } from '@limelight/system';
import { listedProjects, outlinesOf, projectsWithoutTests } from './discovery';
import { jestEnding } from './jestResults';
import { salvagedSettings, validReportOptions } from './refusal';
import { Reporting } from './reporting';
import { RunFixtures } from './runFixtures';
import { Server } from './server';
import { warnIfWatched } from './watchMode';

const FAILED_OUTSIDE_TESTS =
  'Jest failed this run for a reason outside its tests, such as a coverage threshold, an obsolete snapshot or a global tear-down. Its output says which.';

/** What lasts one Jest run, in its main process. */
export class Run {
  /** Where the global set-up and the reporter, which Jest makes apart, meet. */
  static current: Run | undefined;
  readonly session: Session;
  /** Whether Jest has failed the run, asked as its process exits. */
  hasJestFailed: (exitCode: number | null | undefined) => boolean = () => false;
  /** How many results were written, and which tags the tests had. */
  readonly seen = { results: 0, tags: new Set<string>() };
  readonly #projects = new Map<string, Settings>();
  readonly #preparing = new Map<string, Promise<void>>();
  readonly #folders = new Map<string, ResultsFolder>();
  readonly #servers = new Map<string, { server: Server; started: Promise<void> }>();
  readonly #facts: RunFacts = { projects: [], runFixtures: {} };
  readonly #fixtures: RunFixtures;
  readonly #record: RunRecord;
  #closing: Promise<unknown[]> | undefined;
  #hasFailedToStart = false;
  /** The projects that we know of, by id. */
  readonly #configs = new Map<string, Config.ProjectConfig>();
  #listing: Promise<void> | undefined;
  /** The files that have results, and how to write those again. */
  readonly #settled: { twin: () => string | undefined; used: string | undefined; settle: () => void }[] = [];
  #reporting: Reporting | undefined;
  #lastLines = '';
  #isFinished = false;

  private constructor(private readonly globalConfig: Config.GlobalConfig) {
    this.session = newSession(shardOf(globalConfig.shard));
    this.#fixtures = new RunFixtures(this.session);
    this.#record = newRunRecord(this.session, globalConfig);
    publishSession(this.session);
  }

  /** The run that is under way, or a new one. In watch mode a process has many. */
  static of(globalConfig: Config.GlobalConfig): Run {
    if (!Run.current) {
      // Jest calls no reporter after Ctrl+C, or after `process.exit` in a test that runs in band.
      onExit((code, signal) => {
        const run = Run.current;
        run?.finish(
          signal ? `The run was interrupted by ${signal}.` : "Jest's process exited before the run had finished.",
        );
        if (run?.hasJestFailed(code)) run.#admitFailure();
        run?.printLastLines();
        sweepTempFolders({ exiting: true });
      });
    }
    return Run.current && !Run.current.#isFinished ? Run.current : (Run.current = new Run(globalConfig));
  }

  get projects(): Settings[] {
    return [...this.#projects.values()];
  }

  /** Has the run write a report, with the reporter's own options. */
  reportWith(options: ReportOptions): void {
    this.#reporting = new Reporting(
      this.session,
      this.globalConfig.rootDir,
      problemsWith('report', options).length > 0 ? validReportOptions(options) : options,
      (dir) => this.#folders.get(dir)?.files.recent,
    );
  }

  /** The run's projects, as far as they are known once `met` has shown itself. */
  async allConfigs(met: Config.ProjectConfig): Promise<Config.ProjectConfig[]> {
    await (this.#listing ??= listedProjects(this.globalConfig).then((listed) => {
      if (listed.some(({ id }) => id === met.id)) for (const config of listed) this.#configs.set(config.id, config);
    }));
    return [...this.#configs.set(met.id, met).values()];
  }

  /** Ends a run whose options are wrong, with a report that says so. */
  refuse(message: string, fallback: Settings): void {
    if (this.#projects.size === 0) this.#register('', fallback);
    this.#hasFailedToStart = true;
    this.finish(message);
    this.printLastLines();
  }

  /** A part of a run that has no test must still say that it has finished. */
  async openWithoutTests(): Promise<void> {
    const configs = await projectsWithoutTests(this.globalConfig);
    for (const { id, testEnvironmentOptions, rootDir } of configs)
      this.#register(id, salvagedSettings(testEnvironmentOptions, rootDir));
    if (configs.length === 0) this.#register('', salvagedSettings({}, this.globalConfig.rootDir));
  }

  /** Checks a project's options, and starts what it needs. Done once, however often it is asked for. */
  prepare(config: Config.ProjectConfig): Promise<void> {
    const fail = (error: unknown): never => {
      this.#hasFailedToStart = true;
      this.addError(messageOf(error));
      throw error;
    };
    if (!this.#preparing.has(config.id)) this.#preparing.set(config.id, this.#prepare(config).catch(fail));
    return this.#preparing.get(config.id)!;
  }

  /** Turns a finished file's journal into results. */
  settle(config: Config.ProjectConfig, result: TestResult): void {
    const settings = this.#projects.get(config.id);
    if (!settings || this.#isFinished) return;
    const folder = this.#folders.get(settings.resultsDir)!;
    const testPath = result.testFilePath;
    const twin = (): string | undefined => twinLabel(this.#facts.projects, config, testPath);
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
    this.#reporting?.refresh(this.projects);
  }

  /** Records an error of the run as a whole. */
  addError(message: string): void {
    [...this.#folders.values()][0]?.addRunError(message);
  }

  /** Stops what the run started, gently, and finishes it. Returns the errors of the run fixtures' tear-downs. */
  async close(whyStopped?: () => string | undefined): Promise<unknown[]> {
    if (this.#isFinished) return [];
    // Under --bail, each file that ends meanwhile asks again, and Jest exits as soon as one of them has its answer.
    if (this.#closing) return this.#closing.then(() => []);
    return (this.#closing = this.#close(whyStopped));
  }

  /** Writes all that is still to be written. Synchronous, so that it can run as the process exits. */
  finish(stoppedBecause?: string): void {
    if (this.#isFinished) return;
    this.#isFinished = true;
    for (const { server } of this.#servers.values()) server.kill();
    if (stoppedBecause) this.addError(stoppedBecause);
    // A project that showed itself only later may run the same file, and then both must say whose they are.
    for (const { twin, used, settle } of this.#settled) if (this.#configs.size > 1 && twin() !== used) settle();
    this.#fixtures.settle();
    const unfinished = { status: 'broken', message: stoppedBecause ?? 'Its process was killed or exited.' } as const;
    const Jest = jestVersion();
    for (const [dir, folder] of this.#folders) {
      const projects = this.projects.filter(({ resultsDir }) => resultsDir === dir);
      folder.settleRest({ unfinished, links: projects[0]?.links });
      folder.writeSideFiles(projects, { Jest });
      const state = stoppedBecause || this.#hasFailedToStart ? 'stopped' : 'finished';
      const totals = this.session.hasReporter ? folder.totals : undefined;
      folder.writeRunRecord({ ...this.#record, state, stop: Date.now(), totals });
      folder.close();
    }
    if (this.#projects.size > 0) this.#lastLines = this.#reporting?.finish(this.projects, this.#hasFailedToStart) ?? '';
    publishSession(undefined);
    removeTempFolder(sessionFolder(this.session));
    sweepTempFolders();
  }

  printLastLines(): void {
    print(this.#lastLines);
    this.#lastLines = '';
  }

  async #close(whyStopped?: () => string | undefined): Promise<unknown[]> {
    const errors = await this.#fixtures.tearDown();
    for (const { server } of this.#servers.values()) if (server.trouble) warn(server.trouble);
    await Promise.all([...this.#servers.values()].map(({ server }) => server.stop()));
    this.finish(whyStopped?.());
    return errors;
  }

  /** A coverage threshold, an obsolete snapshot or a global tear-down can fail a run whose report is already written. */
  #admitFailure(): void {
    if (this.#reporting?.isRed !== false || this.#folders.size === 0) return;
    this.addError(FAILED_OUTSIDE_TESTS);
    for (const folder of this.#folders.values()) folder.close();
    this.#lastLines = this.#reporting.finish(this.projects);
  }

  async #settingsOf(config: Config.ProjectConfig): Promise<Settings> {
    try {
      makePortable(config.testEnvironmentOptions);
      const settings = settingsOf(config);
      checkWording(settings.steps);
      ownCategories(settings);
      await adoptPuppeteerConfig(settings, config.testEnvironmentOptions);
      return settings;
    } catch (error) {
      this.#register(config.id, salvagedSettings(config.testEnvironmentOptions, config.rootDir));
      throw error;
    }
  }

  #register(id: string, settings: Settings): ResultsFolder {
    const folder = this.#folderFor(settings);
    this.#projects.set(id, settings);
    folder.writeRunRecord(this.#record);
    if (this.#projects.size === 1) this.#reporting?.begin(this.projects);
    return folder;
  }

  async #prepare(config: Config.ProjectConfig): Promise<void> {
    this.#record.projects.push(config.displayName?.name ?? '');
    const settings = await this.#settingsOf(config);
    const replaced = replacedEnvironment(config);
    if (replaced) warn(replaced);
    if (this.globalConfig.watch || this.globalConfig.watchAll) warnIfWatched(config, settings);
    const folder = this.#register(config.id, settings);
    const configs = await this.allConfigs(config);
    if (configs.length > 1) this.#facts.projects = outlinesOf(configs, this.globalConfig.rootDir);
    // One after another, since an app often needs the API that is listed before it.
    for (const options of settings.server) await this.#startServer(options, settings.rootDir);
    if (settings.runFixtures)
      this.#facts.runFixtures[settings.runFixtures] = await this.#fixtures.setUp(
        settings.runFixtures,
        config,
        settings,
        folder,
      );
    if (configs.length > 1 || settings.runFixtures)
      orWarn('pass the run to its workers', () => writeRunFacts(this.session, this.#facts));
  }

  #startServer(options: Settings['server'][number], rootDir: string): Promise<void> {
    const key = options.url ?? JSON.stringify([options, rootDir]);
    if (!this.#servers.has(key)) {
      const server = new Server(options, rootDir);
      this.#servers.set(key, { server, started: server.start() });
    }
    return this.#servers.get(key)!.started;
  }

  #folderFor(settings: Settings): ResultsFolder {
    let folder = this.#folders.get(settings.resultsDir);
    if (folder) return folder;
    folder = new ResultsFolder(settings.resultsDir, this.session);
    this.#folders.set(settings.resultsDir, folder);
    folder.open(settings);
    // Only now, since recovering a killed run takes the private files that it left.
    sweepTempFolders();
    folder.onWritten = (record, builder) => {
      this.seen.results += builder.results.length;
      this.#fixtures.noteUsers(record, builder);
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
