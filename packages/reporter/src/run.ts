import type { Config, TestResult } from '@jest/reporters';
import { onExit } from 'signal-exit';
import {
  ResultsFolder,
  adoptPuppeteerConfig,
  fileHeader,
  jestVersion,
  newRunRecord,
  newSession,
  orWarn,
  ownCategories,
  print,
  publishSession,
  removeTempFolder,
  replacedEnvironment,
  sessionFolder,
  settingsOf,
  shardOf,
  sweepTempFolders,
  twinLabel,
  warn,
  writeSharedFacts,
  type Session,
  type SharedFacts,
} from '@limelight/lifecycle';
import { makePortable, messageOf, type ReportOptions, type RunRecord, type Settings } from '@limelight/model';
import { discoverProjects, outlinesOf } from './discovery';
import { jestEnding } from './jestResults';
import { Reporting } from './reporting';
import { RunFixtures } from './runFixtures';
import { Server } from './server';
import { warnIfWatched } from './watchMode';

/** What lasts one Jest run, in its main process. */
export class Run {
  /** Where the global set-up and the reporter, which Jest makes apart, meet. */
  static current: Run | undefined;
  readonly session: Session;
  /** How many results were written, and which tags the tests had. */
  readonly seen = { results: 0, tags: new Set<string>() };
  readonly #projects = new Map<string, Settings>();
  readonly #preparing = new Map<string, Promise<void>>();
  readonly #folders = new Map<string, ResultsFolder>();
  readonly #servers = new Map<string, { server: Server; started: Promise<void> }>();
  readonly #facts: SharedFacts = { projects: [], runFixtures: {} };
  readonly #fixtures: RunFixtures;
  readonly #record: RunRecord;
  #closing: Promise<unknown[]> | undefined;
  #hasFailedToStart = false;
  #configs: Promise<Config.ProjectConfig[]> | undefined;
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
      onExit((_, signal) => {
        const run = Run.current;
        run?.finish(
          signal ? `The run was interrupted by ${signal}.` : "Jest's process exited before the run had finished.",
        );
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
      options,
      (dir) => this.#folders.get(dir)?.files.recent,
    );
  }

  allConfigs(first: Config.ProjectConfig): Promise<Config.ProjectConfig[]> {
    return (this.#configs ??= discoverProjects(this.globalConfig, first));
  }

  /** Checks a project's options, and starts what it needs. Done once, however often it is asked for. */
  prepare(config: Config.ProjectConfig): Promise<void> {
    if (!this.#preparing.has(config.id)) this.#preparing.set(config.id, this.#prepare(config));
    return this.#preparing.get(config.id)!;
  }

  /** Turns a finished file's journal into results. */
  settle(config: Config.ProjectConfig, result: TestResult): void {
    const settings = this.#projects.get(config.id);
    if (!settings || this.#isFinished) return;
    const folder = this.#folders.get(settings.resultsDir)!;
    const testPath = result.testFilePath;
    const header = (): ReturnType<typeof fileHeader> => {
      const twin = twinLabel(this.#facts.projects, config, testPath);
      return fileHeader(settings, { testPath, session: this.session, project: config.displayName?.name, twin });
    };
    const ending = jestEnding(result, settings, this.globalConfig.testNamePattern);
    folder.settle(folder.journalPath(config.id, testPath), { ...ending, header, links: settings.links });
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
    if (this.#projects.size > 0) this.#lastLines = this.#reporting?.finish(this.projects) ?? '';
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

  async #prepare(config: Config.ProjectConfig): Promise<void> {
    makePortable(config.testEnvironmentOptions);
    const settings = settingsOf(config);
    ownCategories(settings);
    const replaced = replacedEnvironment(config);
    if (replaced) warn(replaced);
    await adoptPuppeteerConfig(settings, config.testEnvironmentOptions);
    if (this.globalConfig.watch || this.globalConfig.watchAll) warnIfWatched(config, settings);
    const folder = this.#folderFor(settings);
    this.#projects.set(config.id, settings);
    this.#record.projects.push(config.displayName?.name ?? '');
    folder.writeRunRecord(this.#record);
    const configs = await this.allConfigs(config);
    if (configs.length > 1) this.#facts.projects = outlinesOf(configs, this.globalConfig.rootDir);
    try {
      // One after another, since an app often needs the API that is listed before it.
      for (const options of settings.server) await this.#startServer(options, settings.rootDir);
      if (settings.runFixtures)
        this.#facts.runFixtures[settings.runFixtures] = await this.#fixtures.setUp(
          settings.runFixtures,
          config,
          settings,
          folder,
        );
    } catch (error) {
      this.#hasFailedToStart = true;
      this.addError(messageOf(error));
      throw error;
    }
    if (configs.length > 1 || settings.runFixtures)
      orWarn('pass the run to its workers', () => writeSharedFacts(this.session, this.#facts));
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
