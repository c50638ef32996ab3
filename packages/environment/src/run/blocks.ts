import type { Block, Fault, Participant, Recorder, Scope } from '@limelight/lifecycle';
import { suitesOf, unpair, type Describe, type State } from '../circus';
import type { Declarations } from '../declare/declarations';
import { inTurn } from './participants';

/** The runs of describe blocks, and what fails in them outside any test. */
export class Blocks {
  readonly root: Block;
  readonly #running = new Map<Describe, Block>();
  /** The entries of Jest's unhandled errors that already have a result. */
  readonly #reported = new Set<unknown>();

  constructor(
    private readonly recorder: Recorder,
    private readonly declarations: Declarations,
    private readonly participants: Participant[],
  ) {
    this.root = { kind: 'block', id: recorder.nextId(), declared: declarations.fileId, parent: undefined, open: true };
  }

  /** Made on first use, since concurrent tests can start before their block does. */
  of(describe: Describe): Block {
    if (!describe.parent) return this.root;
    let block = this.#running.get(describe);
    if (!block) {
      block = {
        kind: 'block',
        id: this.recorder.nextId(),
        declared: this.declarations.idOf(describe),
        parent: this.of(describe.parent),
        browser: this.declarations.declaredOptionsOf(describe).browser,
        open: true,
      };
      this.#running.set(describe, block);
    }
    return block;
  }

  /** Gives the error that Jest has just noted for the file an entry of its own. */
  failedAfter(describe: Describe, name: string, scope: Scope, state: State): void {
    const entry: unknown = state.unhandledErrors.at(-1);
    const { error, origin } = unpair(entry);
    this.#reported.add(entry);
    const failures = [this.recorder.describe(error, origin)];
    const suites = suitesOf(describe).filter(Boolean);
    this.recorder.emit({
      type: 'file-error',
      id: this.recorder.nextId(),
      at: Date.now(),
      suites,
      name,
      failures,
      hook: scope.id,
    });
  }

  async finished(describe: Describe, state: State): Promise<void> {
    const block = this.of(describe);
    const fail = ({ error, name, scope }: Fault): Promise<void> => {
      state.unhandledErrors.push([error, new Error()]);
      return Promise.resolve(this.failedAfter(describe, name, scope, state));
    };
    await inTurn(this.participants, (participant) => participant.tearDown?.(block, 'passed', fail));
    await inTurn(this.participants, (participant) => participant.blockEnded?.(block));
    if (block !== this.root) block.open = false;
    this.#running.delete(describe);
  }

  /** Whatever else fails the file as a whole, such as an error thrown by a timer between tests. */
  reportUnhandled(state: State, path: string): void {
    const rest = state.unhandledErrors.filter((entry) => !this.#reported.has(entry)).map(unpair);
    if (rest.length === 0) return;
    const failures = rest.map(({ error, origin }) => this.recorder.describe(error, origin));
    this.recorder.emit({
      type: 'file-error',
      id: this.recorder.nextId(),
      at: Date.now(),
      suites: [],
      name: path,
      failures,
    });
  }
}
