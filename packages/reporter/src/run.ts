import type { Config, TestResult } from '@jest/reporters';
import { onExit } from 'signal-exit';
import { checkWording } from '@limelight/lifecycle';
import { UsageError, makePortable, messageOf, problemsWith, type ReportOptions, type Settings } from '@limelight/model';
import { ResultsFolder, ownCategories } from '@limelight/results';
import {
  adoptPuppeteerConfig,
  findPuppeteerConfig,
  hasTheirSetUpRun,
  leftoversIn,
  newSession,
  publishSession,
  replacedEnvironment,
  sessionFolder,
  settingsOf,
  shardOf,
  writeRunFacts,
  type RunFacts,
  type Session,
} from '@limelight/session';
import { orWarn, print, removeTempFolder, sweepTempFolders, warn } from '@limelight/system';
import { listedProjects, outlinesOf, projectsWithoutTests } from './discovery';
import { salvagedSettings, validReportOptions } from './refusal';
import { Reporting } from './reporting';
import { RunFixtures } from './runFixtures';
import { RunResults } from './runResults';
import { Servers } from './server';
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
  readonly results: RunResults;
  readonly #preparing = new Map<string, Promise<void>>();
  readonly #servers = new Servers();
  readonly #facts: RunFacts = { projects: [], runFixtures: {} };
  readonly #fixtures: RunFixtures;
  #closing: Promise<unknown[]> | undefined;
  #hasFailedToStart = false;
  /** The projects that we know of, by id. */
  readonly #configs = new Map<string, Config.ProjectConfig>();
  #listing: Promise<void> | undefined;
  #reporting: Reporting | undefined;
  #lastLines = '';
  #isFinished = false;

  private constructor(private readonly globalConfig: Config.GlobalConfig) {
    this.session = newSession(shardOf(globalConfig.shard));
    this.#fixtures = new RunFixtures(this.session);
    this.results = new RunResults(this.session, globalConfig, this.#facts, (record, builder) =>
      this.#fixtures.noteUsers(record, builder),
    );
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
    return [...this.results.settings.values()];
  }

  /** Has the run write a report, with the reporter's own options. */
  reportWith(options: ReportOptions): void {
    this.#reporting = new Reporting(
      this.session,
      this.globalConfig.rootDir,
      problemsWith('report', options).length > 0 ? validReportOptions(options) : options,
      (dir) => this.results.recentIn(dir),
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
    if (this.projects.length === 0) this.#register('', fallback);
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
      if (!this.#fixtures.hasResultFor(error)) this.results.addError(messageOf(error));
      throw error;
    };
    if (!this.#preparing.has(config.id)) this.#preparing.set(config.id, this.#prepare(config).catch(fail));
    return this.#preparing.get(config.id)!;
  }

  /** Turns a finished file's journal into results. */
  settle(config: Config.ProjectConfig, result: TestResult): void {
    if (this.#isFinished) return;
    this.results.settle(config, result);
    this.#reporting?.refresh(this.projects);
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
    this.#servers.kill();
    if (stoppedBecause) this.results.addError(stoppedBecause);
    this.#fixtures.settle();
    this.results.finish(stoppedBecause || this.#hasFailedToStart ? 'stopped' : 'finished', stoppedBecause);
    if (this.projects.length > 0)
      this.#lastLines = this.#reporting?.finish(this.projects, this.#hasFailedToStart) ?? '';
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
    await this.#servers.stop();
    this.finish(whyStopped?.());
    return errors;
  }

  /** A coverage threshold, an obsolete snapshot or a global tear-down can fail a run whose report is already written. */
  #admitFailure(): void {
    if (this.#reporting?.isRed !== false) return;
    this.results.addError(FAILED_OUTSIDE_TESTS);
    this.results.close();
    this.#lastLines = this.#reporting.finish(this.projects);
  }

  async #settingsOf(config: Config.ProjectConfig): Promise<Settings> {
    try {
      makePortable(config.testEnvironmentOptions);
      const settings = settingsOf(config);
      checkWording(settings.steps);
      ownCategories(settings);
      await adoptPuppeteerConfig(settings, config.testEnvironmentOptions);
      for (const { message, isFatal } of leftoversIn(config)) {
        if (!isFatal) warn(message);
        else if (!hasTheirSetUpRun()) throw new UsageError(message);
      }
      if (settings.browser)
        (this.#facts.puppeteerConfigs ??= {})[settings.rootDir] = await findPuppeteerConfig(settings.rootDir);
      return settings;
    } catch (error) {
      this.#register(config.id, salvagedSettings(config.testEnvironmentOptions, config.rootDir));
      throw error;
    }
  }

  async #prepare(config: Config.ProjectConfig): Promise<void> {
    this.results.record.projects.push(config.displayName?.name ?? '');
    const settings = await this.#settingsOf(config);
    const replaced = replacedEnvironment(config);
    if (replaced) warn(replaced);
    if (this.globalConfig.watch || this.globalConfig.watchAll) warnIfWatched(config, settings);
    const folder = this.#register(config.id, settings);
    const configs = await this.allConfigs(config);
    if (configs.length > 1) this.#facts.projects = outlinesOf(configs, this.globalConfig.rootDir);
    // One after another, since an app often needs the API that is listed before it.
    for (const options of settings.server) await this.#servers.start(options, settings.rootDir);
    if (settings.runFixtures) {
      const { values, ofWorkers } = await this.#fixtures.setUp(settings.runFixtures, config, settings, folder);
      this.#facts.runFixtures[settings.runFixtures] = values;
      (this.#facts.workerFixtures ??= {})[settings.runFixtures] = ofWorkers;
    }
    if (configs.length > 1 || settings.runFixtures || settings.browser)
      orWarn('pass the run to its workers', () => writeRunFacts(this.session, this.#facts));
  }

  #register(id: string, settings: Settings): ResultsFolder {
    const folder = this.results.addProject(id, settings);
    if (this.projects.length === 1) this.#reporting?.begin(this.projects);
    return folder;
  }
}
