import type { Circus } from '@jest/types';

export type Test = Circus.TestEntry;
export type Describe = Circus.DescribeBlock;
export type Hook = Circus.Hook;
export type State = Circus.State;
export type Event = Circus.Event;

export const RETRY_TIMES: symbol = Symbol.for('RETRY_TIMES');

/** The events that Jest does not wait for. */
export const SYNC_EVENTS: ReadonlySet<string> = new Set([
  'start_describe_definition',
  'finish_describe_definition',
  'add_hook',
  'add_test',
  'error',
  'error_handled',
]);

/** A block and those around it, outermost first. */
export function pathTo(block: Describe | undefined): Describe[] {
  return block ? [...pathTo(block.parent), block] : [];
}

export function suitesOf(block: Describe): string[] {
  return pathTo(block)
    .slice(1)
    .map(({ name }) => name);
}

export function testsUnder(block: Describe): Test[] {
  return block.children.flatMap((child) => (child.type === 'test' ? child : testsUnder(child)));
}

export function blocksUnder(block: Describe): Describe[] {
  return [block, ...block.children.flatMap((child) => (child.type === 'test' ? [] : blocksUnder(child)))];
}

/** Jest keeps an error alone, or paired with one that was made where the test or hook was declared. */
export function unpair(entry: unknown): { error: unknown; origin?: unknown } {
  return Array.isArray(entry) ? { error: entry[0], origin: entry[1] } : { error: entry };
}

/** Whether a block is, or is in, one that Jest 30.5 may run again whole. There it retries no test by itself. */
export function isRetriedWhole(block: Describe | undefined, state: State): boolean {
  const { describeRetryOptions } = state as Partial<State>;
  return pathTo(block).some((link) => describeRetryOptions?.has(link));
}
