import type { Page } from 'puppeteer-core';
import {
  inScope,
  pointedAt,
  storedScope,
  waitsEndIn,
  type Owner,
  type Participant,
  type Phrase,
  type Scope,
  type TestFileContext,
  type Work,
} from '@limelight/lifecycle';
import { UsageError, causeOf } from '@limelight/model';
import { ignore, warn } from '@limelight/system';

/** How long before Jest's own timeout a wait ends, so that its message is the one that is seen. */
const MARGIN_MS = 300;

type Undo = () => unknown;

/** What all helpers share: their step, their owner, and the end of that. */
export class Kit implements Participant {
  readonly #endings = new Map<Owner, Undo[]>();
  readonly #evidence = new Map<Owner, (() => void)[]>();

  constructor(readonly testFile: TestFileContext) {}

  /** Runs `body` as one step. Its errors point at the caller's line, and fail the test even if nothing awaits it. */
  step<T>(phrase: Phrase, values: Record<string, unknown>, body: (scope: Scope) => Promise<T>): Promise<T> {
    const { recorder } = this.testFile;
    const [site, parent] = [new Error(), recorder.current()];
    // A body that timed out stops here for good, as it does in a call of Puppeteer's.
    if (recorder.isAbandoned) return new Promise(ignore);
    if (!parent) return Promise.reject(new UsageError(`"${phrase}" works only in a test, a hook or a fixture.`));
    const step = parent.quiet ? undefined : recorder.stepScope(recorder.wording.say(phrase, values));
    const run = async (): Promise<T> => {
      try {
        return await body(step ?? parent);
      } catch (error) {
        throw error instanceof UsageError ? pointedAt(error, site) : error;
      }
    };
    return recorder.unawaited.watch(recorder.run(step, run, site), parent);
  }

  /** When a wait of `ms` ends, which is no later than just before the test does. */
  deadlineIn(ms: number): number {
    const scope = storedScope();
    return Math.min(Date.now() + ms, waitsEndIn(scope), (scope?.invocation.deadline ?? Infinity) - MARGIN_MS);
  }

  /** The pages that an owner has now. A test gets its page for this; a block shares none that it has not touched. */
  pagesOf(owner: Owner): Page[] {
    const { pages } = this.testFile;
    if (owner.kind === 'test' || !this.testFile.recorder.settings.browser) pages.page();
    return pages.pagesOf(owner);
  }

  /** Fails a test from code that the test does not wait for. */
  fail(owner: Owner | undefined, error: unknown): void {
    if (owner?.kind !== 'test' || owner.isDecided) return warn(`a route failed outside any test: ${causeOf(error)}`);
    // A page may ask again and again.
    if (!owner.softErrors.some((known) => causeOf(known) === causeOf(error))) owner.softErrors.push(error);
  }

  atEnd(owner: Owner, undo: Undo): void {
    this.#endings.set(owner, [...(this.#endings.get(owner) ?? []), undo]);
  }

  /** Calls back if the test or hook fails. */
  onFailure(owner: Owner, attach: () => void): void {
    if (!this.#evidence.has(owner)) this.#evidence.set(owner, []);
    this.#evidence.get(owner)!.push(attach);
  }

  ended({ owner }: Scope, failed: boolean): Work {
    if (failed) for (const attach of this.#evidence.get(owner) ?? []) attach();
    this.#evidence.delete(owner);
    return owner.kind === 'test' ? this.#end([owner]) : undefined;
  }

  blockEnded(block: Owner): Work {
    // A fixture that a block shares has an owner of its own, inside that block.
    return this.#end(
      [...this.#endings.keys()].filter(
        (owner) => owner.kind === 'block' && owner.declared === (block as typeof owner).declared,
      ),
    );
  }

  close(): Work {
    return this.#end([...this.#endings.keys()]);
  }

  #end(owners: Owner[]): Work {
    const endings = owners.flatMap((owner) => this.#endings.get(owner) ?? []).reverse();
    for (const owner of owners) this.#endings.delete(owner);
    if (endings.length === 0) return undefined;
    return inScope(undefined, async () => {
      for (const undo of endings)
        await Promise.resolve()
          .then(undo)
          .catch((error: unknown) => warn(causeOf(error)));
    });
  }
}

/** The owner that tests see as theirs: for a fixture that a block shares, that block. */
export const holderOf = (owner: Owner): Owner =>
  owner.kind === 'block' && owner.parent?.declared === owner.declared ? owner.parent : owner;
