import type { AttemptData, ReportData, StepData } from './data';

export interface Moment {
  /** When the step began, in epoch milliseconds. */
  at: number;
  /** The step, and those around it. */
  chain: StepData[];
}

export const isRedStep = ([, status]: StepData): boolean => status === 'failed' || status === 'broken';

/** All the steps of an attempt in the order that they began, and all its attachments. */
export function survey(
  data: ReportData,
  { start, steps = [], media = [], befores = [], afters = [] }: AttemptData,
): {
  moments: Moment[];
  media: number[];
} {
  const found = { moments: [] as Moment[], media: [...media] };
  const visit = (step: StepData, zero: number, innerZero: number, outer: StepData[]): void => {
    const chain = [...outer, step];
    found.moments.push({ at: zero + step[2], chain });
    found.media.push(...(step[4]?.media ?? []));
    for (const inner of step[4]?.steps ?? []) visit(inner, innerZero, innerZero, chain);
  };
  for (const step of steps) visit(step, start, start, []);
  for (const hook of [...befores, ...afters].map((index) => data.hooks[index]!)) visit(hook, 0, hook[2], []);
  found.moments.sort((a, b) => a.at - b.at);
  return found;
}
