import type { ElementHandle, Frame } from 'puppeteer-core';
import { pageFunction } from '@limelight/lifecycle';
import type { Dom } from './dom.page';
import domSource from './dom.page?source';
import type { Miss } from './inPage/looking';

const call = pageFunction<(name: string, ...args: unknown[]) => unknown>(domSource);

type Handles<Args> = { [Index in keyof Args]: Args[Index] extends Element ? ElementHandle : Args[Index] };

/** What an attempt found instead of what it needs. It is tried again, for no longer than `patience` if that is given. */
export class NotYet extends Error {
  constructor(
    readonly seen: string,
    readonly details: { patience?: number; absent?: boolean; fix?: string } = {},
  ) {
    super(seen);
  }
}

/** Calls a function of `dom.page.ts` in a frame. */
export function inFrame<Name extends keyof Dom>(
  frame: Frame,
  name: Name,
  ...args: Handles<Parameters<Dom[Name]>>
): Promise<Awaited<ReturnType<Dom[Name]>>> {
  return frame.evaluate(call, name, ...(args as unknown[])) as never;
}

/** The answer, unless the page said what is in the way. */
export function unlessMissed<T>(answer: T): Exclude<T, Miss> {
  if (typeof answer === 'object' && answer !== null && 'miss' in answer) throw new NotYet(String(answer.miss));
  return answer as Exclude<T, Miss>;
}

/** The `<iframe>` elements that something is in, innermost first. */
export async function framesAround({ frame }: ElementHandle): Promise<ElementHandle[]> {
  const element = frame.parentFrame() && (await frame.frameElement());
  return element ? [element, ...(await framesAround(element))] : [];
}
