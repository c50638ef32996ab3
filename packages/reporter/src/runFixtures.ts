import type { Config } from '@jest/reporters';
import type { Settings } from '@limelight/model';
import type { FileRecord, ResultBuilder, ResultsFolder } from '@limelight/results';
import { serveWorkerFixtures, type Session } from '@limelight/session';
import { FixtureModule } from './fixtureModule';

/** The `run` and `worker` fixtures of all projects. */
export class RunFixtures {
  readonly #modules = new Map<string, { module: FixtureModule; ready: Promise<void> }>();
  #stopServing: (() => void) | undefined;

  constructor(private readonly session: Session) {}

  /** Resolves to the values of the run's, and the names of the workers'. Projects that name one module share it. */
  async setUp(
    path: string,
    config: Config.ProjectConfig,
    settings: Settings,
    folder: ResultsFolder,
  ): Promise<Pick<FixtureModule, 'values' | 'ofWorkers'>> {
    if (!this.#modules.has(path)) {
      const module = new FixtureModule(path, settings, folder, this.session);
      this.#modules.set(path, { module, ready: module.setUp(config) });
    }
    const { module, ready } = this.#modules.get(path)!;
    await ready;
    if (module.ofWorkers.length > 0)
      this.#stopServing ??= serveWorkerFixtures(this.session, (request) =>
        this.#modules.get(request.path)!.module.forWorker(request),
      );
    return module;
  }

  /** Shows the fixtures under the results of a file that used them. */
  noteUsers(record: FileRecord, builder: ResultBuilder): void {
    for (const { module } of this.#modules.values()) module.served(record, builder);
  }

  async tearDown(): Promise<unknown[]> {
    const errors = [];
    for (const { module } of [...this.#modules.values()].reverse()) errors.push(...(await module.tearDown()));
    return errors;
  }

  /** Whether a failure has a result of its own, with its evidence. */
  hasResultFor(error: unknown): boolean {
    return [...this.#modules.values()].some(({ module }) => module.reported.has(error));
  }

  settle(): void {
    this.#stopServing?.();
    for (const { module } of this.#modules.values()) module.settle();
  }
}
