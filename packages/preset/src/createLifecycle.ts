import { Journal, Recorder, allArrived, createApi, inScope, type Attempt } from '@limelight/lifecycle';
import {
  parseTitle,
  resolveSettings,
  validateOptions,
  type LimelightOptions,
  type ReportingApi,
} from '@limelight/model';
import { ResultsFolder } from '@limelight/results';
import { fileEventOf, newSession, sessionFolder } from '@limelight/session';
import { removeTempFolder } from '@limelight/system';

/** The options that mean something outside Jest. Paths resolve from the working directory. */
export type LifecycleOptions = Pick<
  LimelightOptions,
  | 'resultsDir'
  | 'clean'
  | 'links'
  | 'categories'
  | 'environmentInfo'
  | 'globalLabels'
  | 'failErrors'
  | 'redact'
  | 'fullTrace'
>;

/** Writes Allure results from a plain script. */
export interface Lifecycle extends ReportingApi {
  /**
   * Runs `body` as a test and resolves to its status; a failure is recorded, not thrown.
   * A list gives the suites and then the title.
   */
  test(title: string | string[], body: () => unknown): Promise<'passed' | 'failed' | 'broken'>;
  /** Writes the results. Happens by itself when the process exits. */
  close(): void;
}

/** Starts recording. Inside `test`, use `allure.step`, `allure.setUp`, `allure.tearDown`, `extras` and `attach`. */
export function createLifecycle(options: LifecycleOptions = {}): Lifecycle {
  validateOptions(options);
  const settings = resolveSettings(options, process.cwd(), process.env);
  const session = newSession();
  const folder = new ResultsFolder(settings.resultsDir, session);
  folder.open(settings);
  const testPath = process.argv[1] ?? 'script';
  const journalPath = folder.journalPath('script', testPath);
  const journal = new Journal(journalPath, settings.redact);
  const recorder = new Recorder(journal, settings, folder.workDir, testPath);
  recorder.emit(fileEventOf(settings, { testPath, session, framework: 'jest-limelight' }));
  const file = (recorder.declaring = recorder.nextId());

  const { onExit } = require('signal-exit') as typeof import('signal-exit');
  const forget = onExit(close);
  function close(): void {
    forget();
    recorder.emit({ type: 'end', order: [] });
    journal.close();
    folder.settle(journalPath, { links: settings.links });
    folder.writeSideFiles([settings], {});
    folder.close();
    removeTempFolder(sessionFolder(session));
  }

  const test: Lifecycle['test'] = async (title, body) => {
    const titles = [title].flat().map(String);
    const { name, meta } = parseTitle(titles.at(-1) ?? '');
    const [id, start] = [recorder.nextId(), Date.now()];
    const attempt: Attempt = {
      kind: 'test',
      id: recorder.nextId(),
      parent: undefined,
      open: true,
      title: name,
      retry: 0,
      concurrent: true,
      tags: [],
      softErrors: [],
    };
    recorder.emit({ type: 'declare', id, titles, name, within: [file], meta });
    recorder.emit({ type: 'attempt', id: attempt.id, test: id, blocks: [], at: start });
    const scope = recorder.testScope(attempt);
    recorder.markRunning(scope);
    const failures = [];
    try {
      await inScope(scope, body);
    } catch (error) {
      failures.push(recorder.describe(error));
    }
    await recorder.unawaited.settle(scope, failures.length === 0);
    failures.push(...recorder.unawaited.take(attempt).map(({ error }) => recorder.describe(error)));
    await allArrived(recorder);
    recorder.close(scope);
    const outcome = failures[0]?.status ?? 'passed';
    recorder.emit({ type: 'verdict', id: attempt.id, at: Date.now(), outcome, failures });
    return outcome;
  };
  return { ...createApi(recorder).api, test, close };
}
