import { idsAround, inScope, type Attempt, type Scope, type TestFileContext, type Work } from '@limelight/lifecycle';
import { UsageError, messageOf, type Outcome, type TestEndCallback } from '@limelight/model';
import { warn, withinTime } from '@limelight/system';

const CALLBACK_MS = 10_000;

/** The `onTestEnd` callbacks of one file. Each serves the block, or the test, that it was registered in. */
export class TestEndCallbacks {
  readonly #callbacks: { within: number | undefined; callback: TestEndCallback }[] = [];

  constructor(private readonly testFile: TestFileContext) {}

  add(callback: TestEndCallback): void {
    if (typeof callback !== 'function') throw new UsageError('onTestEnd takes a function.');
    const { recorder } = this.testFile;
    this.#callbacks.push({ within: recorder.current()?.owner.id ?? recorder.declaring, callback });
  }

  run(scope: Scope, outcome: Outcome): Work {
    if (this.#callbacks.length === 0) return undefined;
    const ids = idsAround(scope.owner);
    const due = this.#callbacks.filter(({ within }) => within !== undefined && ids.includes(within));
    return due.reduce(
      (before, { callback }) => before.then(() => this.#call(callback, scope.owner as Attempt, outcome)),
      Promise.resolve(),
    );
  }

  async #call(callback: TestEndCallback, attempt: Attempt, outcome: Outcome): Promise<void> {
    const { recorder, api, pages } = this.testFile;
    const scope = { ...recorder.testScope(attempt), quiet: true };
    try {
      const call = (): unknown =>
        callback({ title: attempt.title, outcome, page: pages.ownedPage(), extras: api.extras, attach: api.attach });
      await withinTime(CALLBACK_MS, inScope(scope, call));
    } catch (error) {
      recorder.abandon(scope, error);
      warn(`an onTestEnd callback failed, which changes no verdict: ${messageOf(error)}`);
    }
    recorder.close(scope);
  }
}
