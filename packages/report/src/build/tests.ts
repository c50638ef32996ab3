import { MASK, isRed, type Parameter } from '@limelight/model';
import type { AttemptData, Pair, Place, StepData, StepExtras, TestData } from '../data';
import type { Hooks } from '../read/folders';
import type { Node, Result } from '../read/shapes';
import { labelValue, resultName, type Case } from './cases';
import { renderMarkup } from './markup';
import type { MediaStore } from './media';

/** Labels that the report shows in another form, or that say nothing to a reader. */
const UNSHOWN = new Set([
  'language',
  'framework',
  'package',
  'host',
  'thread',
  'parentSuite',
  'suite',
  'subSuite',
  'outcome',
  'titlePath',
  'testClass',
  'testMethod',
  'resultFormat',
  'junit.platform.uniqueid',
]);

/** Stores each distinct value once, and refers to it by index. */
export class Table<T> {
  readonly items: T[] = [];
  readonly #indexes = new Map<unknown, number>();

  indexOf(key: unknown, make: () => T): number {
    if (!this.#indexes.has(key)) this.#indexes.set(key, this.items.push(make()) - 1);
    return this.#indexes.get(key)!;
  }
}

const orNone = <T>(list: T[]): T[] | undefined => (list.length > 0 ? list : undefined);

/** Turns tests into the compact form that the viewer reads. */
export class TestEncoder {
  readonly places = new Table<Place>();
  readonly lanes = new Table<string>();
  readonly labels = new Table<Pair[]>();
  readonly hooks = new Table<StepData>();

  constructor(
    private readonly hooksOf: Map<string, Hooks[]>,
    private readonly media: MediaStore,
    private readonly isSecret: (name: string) => boolean,
  ) {}

  encode({ id, last, earlier, place }: Case): TestData {
    const labels = last.labels
      .filter(({ name }) => !UNSHOWN.has(name) && !name.startsWith('_'))
      .map(({ name, value }): Pair => [name, value]);
    const [host, thread = '1'] = [labelValue(last, 'host'), labelValue(last, 'thread')];
    const title = last.own && (last.own.titles?.at(-1) ?? '');
    return {
      id,
      name: last.name,
      place: this.places.indexOf(JSON.stringify(place), () => place),
      // Shards on one machine number their workers alike.
      lane: this.lanes.indexOf(`${last.dir} ${host} ${thread}`, () =>
        [host, `worker ${thread}`].filter(Boolean).join(' · '),
      ),
      labels: this.labels.indexOf(JSON.stringify(labels), () => labels),
      ...this.#attempt(last),
      links: orNone(last.links),
      parameters: this.#pairs(last.parameters),
      prose: orNone(last.prose.map((part) => ({ ...part, rendered: part.text && renderMarkup(part.text) }))),
      earlier: orNone(
        earlier.map((attempt) => ({
          ...this.#attempt(attempt),
          earlierRun: attempt.own?.runId !== last.own?.runId || undefined,
        })),
      ),
      title: title === last.name ? undefined : title,
    };
  }

  #attempt(result: Result): AttemptData {
    const { start = 0, duration, message, trace, expected, actual, own, status } = result;
    const urgent = isRed(status);
    const hooks = (phase: keyof Hooks): number[] | undefined => {
      const nodes = (this.hooksOf.get(result.uuid) ?? [])
        .flatMap((container) => container[phase])
        .sort((a, b) => (a.start ?? 0) - (b.start ?? 0));
      return orNone(nodes.map((node) => this.hooks.indexOf(node, () => this.#step(node, 0, node.start ?? 0, urgent))));
    };
    const text = message ?? (status ? undefined : 'The result has no status: the test may not have finished.');
    return {
      result: resultName(result),
      start,
      duration,
      error:
        (text ?? trace) === undefined
          ? undefined
          : { message: text ?? '', trace, expected, actual, source: own?.source },
      steps: orNone(result.steps.map((step) => this.#step(step, start, start, urgent))),
      media: this.#media(result, urgent),
      befores: hooks('befores'),
      afters: hooks('afters'),
    };
  }

  /** `zero` is what this step's offset counts from, and `innerZero` what those of the steps in it do. */
  #step(node: Node, zero: number, innerZero: number, urgent: boolean): StepData {
    const step: StepData = [node.name, node.status ?? 'unknown', (node.start ?? zero) - zero, node.duration];
    const { steps, attachments, parameters, message } = node;
    if (steps.length + attachments.length + parameters.length === 0 && message === undefined) return step;
    const extras: StepExtras = {
      steps: orNone(steps.map((inner) => this.#step(inner, innerZero, innerZero, urgent))),
      media: this.#media(node, urgent),
      parameters: this.#pairs(parameters),
      message: steps.some((inner) => inner.message === message) ? undefined : message,
    };
    step.push(extras);
    return step;
  }

  #media({ attachments }: Node, urgent: boolean): number[] | undefined {
    return orNone(attachments.map((ref) => this.media.add(ref, urgent)));
  }

  #pairs(parameters: readonly Parameter[]): Pair[] | undefined {
    return orNone(parameters.map(({ name, value }): Pair => [name, this.isSecret(name) ? MASK : value]));
  }
}
