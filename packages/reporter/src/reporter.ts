import type { AggregatedResult, Config, Reporter, Test, TestContext, TestResult } from '@jest/reporters';
import { UsageError, makePortable, messageOf, plural, problemsWith, type ReportOptions } from '@limelight/model';
import { publishSession } from '@limelight/session';
import { orWarn, warn } from '@limelight/system';
import { isJestCommand, salvagedSettings } from './refusal';
import { Run } from './run';

/** Writes Allure results and the report. Its options are those of `report`. */
export class LimelightReporter implements Reporter {
  readonly #globalConfig: Config.GlobalConfig;
  readonly #options: ReportOptions;
  readonly #told = new Set<unknown>();
  #run: Run | undefined;
  #error: Error | undefined;
  #completion: Promise<void> | undefined;

  constructor(globalConfig: Config.GlobalConfig, options: ReportOptions = {}) {
    // The global config, which holds these, is sent to every worker.
    makePortable(options);
    const problems = problemsWith('report', options);
    if (problems.length > 0) {
      const error = new UsageError(problems.join('\n  and '));
      const run = Run.of(globalConfig);
      run.reportWith(options);
      run.refuse(error.message, salvagedSettings({}, globalConfig.rootDir));
      throw error;
    }
    this.#globalConfig = globalConfig;
    this.#options = options;
  }

  onRunStart(): void {
    if (this.#globalConfig.collectTests) return;
    const run = (this.#run = Run.of(this.#globalConfig));
    run.reportWith(this.#options);
    run.session.hasReporter = true;
    publishSession(run.session);
  }

  /** Jest waits for this before it runs the file, and fails the file if it throws. */
  async onTestFileStart({ context }: Test): Promise<void> {
    try {
      await this.#run?.prepare(context.config);
    } catch (error) {
      if (this.#told.has(error)) throw new UsageError('not run, because of the error above.');
      this.#told.add(error);
      throw error;
    }
  }

  onTestFileResult({ context }: Test, result: TestResult): void {
    orWarn('write results', () => this.#run?.settle(context.config, result));
  }

  /** Under `--bail`, Jest calls this again for each file that ends meanwhile, and exits when any call returns. */
  async onRunComplete(_contexts: Set<TestContext>, results: AggregatedResult): Promise<void> {
    if (this.#run) await (this.#completion ??= this.#complete(this.#run, results));
  }

  async #complete(run: Run, results: AggregatedResult): Promise<void> {
    const whyStopped = (): string | undefined => {
      const missing = results.numTotalTestSuites - results.testResults.length;
      const cause =
        this.#globalConfig.bail > 0 && !results.wasInterrupted ? 'was stopped by --bail' : 'was interrupted';
      return missing > 0 ? `The run ${cause}: ${plural(missing, 'test file')} did not finish.` : undefined;
    };
    const { watch, watchAll, shard } = this.#globalConfig;
    if (results.numTotalTestSuites === 0 && (shard || process.env.LIMELIGHT_RUN_ID)) await run.openWithoutTests();
    // Jest decides only after its reporters are done.
    if (!watch && !watchAll) run.hasJestFailed = (code) => !results.success || (Boolean(code) && isJestCommand());
    if (!whyStopped()) this.#checkMarks(run);
    const errors = await run.close(whyStopped);
    for (const error of errors) warn(`the tear-down of a run fixture failed: ${messageOf(error)}`);
    if (errors.length > 0) this.#error = new UsageError('the tear-down of a run fixture failed.');
  }

  /** Jest calls this after its own summary, which is where the path of the report belongs. */
  getLastError(): Error | undefined {
    this.#run?.printLastLines();
    return this.#error;
  }

  /** A mistyped tag must not pass as a green run. One shard of several may well have no match. */
  #checkMarks(run: Run): void {
    const marks = run.projects.find((settings) => settings.marks)?.marks;
    if (!marks || run.results.seen.results > 0) return;
    const tags = [...run.results.seen.tags].sort().join(', ');
    const message = `The marks expression "${marks}" selects no test. ${tags ? `The tags in use are: ${tags}.` : 'No test has a tag.'}`;
    warn(message, `${message} ${run.session.id}`);
    const { passWithNoTests, shard } = this.#globalConfig;
    if (passWithNoTests || shard) return;
    run.results.addError(message);
    this.#error = new UsageError(message);
  }
}
