import type { Trace, TraceEntry, TraceFrame } from '@limelight/model';
import type { MediaData } from '../../data';
import { isRedStep, type Moment } from '../../moments';
import { data } from '../report';
import type { Snapshots } from './snapshots';

export const snapshots = (): Snapshots => Reflect.get(globalThis, 'limelightSnapshots') as Snapshots;

function unpacked(base64: string): Promise<string> {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'))).text();
}

export async function loadTrace({ base64 = '', assets = [] }: MediaData): Promise<Trace> {
  const trace = JSON.parse(await unpacked(base64)) as Trace;
  return { ...trace, assets: await Promise.all(assets.map((index) => unpacked(data.traceAssets[index]!))) };
}

/** What a trace has for one step. */
export interface StepView {
  /** The picture that was taken for this step itself. */
  own?: TraceEntry;
  /** The picture that has its input, which is another step's if the two ran together. */
  input?: TraceEntry;
  /** The last picture up to its end, and up to its start. */
  after?: TraceEntry;
  earlier?: TraceEntry;
  from: number;
  to: number;
}

const hasInput = ({ frames }: { frames: TraceFrame[] }): boolean => frames.some(({ before }) => before !== undefined);

/** Steps and pictures are on one clock. With no step, it is the failure, or else the end. */
export function viewOf({ entries }: Trace, moment: Moment | undefined): StepView {
  if (!moment) {
    const own = entries.findLast(({ isFailure }) => isFailure) ?? entries.at(-1);
    const earlier = entries[entries.indexOf(own!) - 1];
    return { own, after: own, earlier, from: earlier?.at ?? 0, to: own?.at ?? 0 };
  }
  const step = moment.chain.at(-1)!;
  const [from, to] = [moment.at, moment.at + step[3]];
  const earlier = entries.findLast(({ at }) => at <= from);
  const own = isRedStep(step)
    ? entries.find(({ at, isFailure }) => isFailure && at >= to)
    : entries.findLast(({ at, isFailure }) => at > from && at <= to && !isFailure);
  const input = entries.find(({ at, pages }) => at > from && at <= (own?.at ?? to) && pages.some(hasInput));
  return { own, input, after: own ?? entries.findLast(({ at }) => at <= to), earlier, from, to };
}

const hasTarget = (frame: TraceFrame): boolean => Boolean(frame.targetBefore ?? frame.targetAfter);

/** The page that the step acted on, or else the one in front. */
export function pageNumberIn({ own, input, after, earlier }: StepView): number | undefined {
  const acted = input?.pages.find(hasInput) ?? own?.pages.find(({ frames }) => frames.some(hasTarget));
  return (acted ?? (after ?? earlier)?.pages[0])?.number;
}

/** A page's frames on one side of a step. What a step around others acted on is for those to show. */
export function framesIn(
  view: StepView,
  number: number | undefined,
  side: 'before' | 'after',
  isLeaf: boolean,
): TraceFrame[] | undefined {
  const of = (entry: TraceEntry | undefined): TraceFrame[] | undefined =>
    entry?.pages.find((page) => page.number === number)?.frames;
  const plain = (frames: TraceFrame[] | undefined): TraceFrame[] | undefined =>
    frames?.map(({ parent, index, after, note }) => ({ parent, index, after, note }));
  const own = isLeaf ? of(view.own) : undefined;
  if (side === 'after') return own ?? plain(of(view.after));
  const earlier = of(view.earlier);
  const input = isLeaf ? of(view.input) : undefined;
  if (input && hasInput({ frames: input }))
    return input.map((frame, at) => ({ ...frame, before: frame.before ?? earlier?.[at]?.after }));
  // Where the step changed nothing, its element is in the earlier picture too.
  return plain(earlier)?.map((frame, at) =>
    frame.after === own?.[at]?.after ? { ...frame, targetBefore: own?.[at]?.targetAfter } : frame,
  );
}
