import { types } from 'node:util';
import type { CDPSession, ElementHandle, Frame, JSHandle } from 'puppeteer-core';
import { isolatedWorld, pageFunction } from '@limelight/lifecycle';
import { messageOf } from '@limelight/model';
import { ignore, withinTime } from '@limelight/system';
import type { Answer, Dom } from './dom.page';
import domSource from './dom.page?source';
import rolesSource from './roles.page?source';

/** An element of a frame. It holds nothing in the browser, so there is nothing to dispose of. */
export class Found {
  constructor(
    readonly frame: Frame,
    readonly id: number,
  ) {}

  toJSON(): object {
    return { $node: this.id };
  }
}

/** A value of the page's, as Node has it. */
type Remote<T> = T extends Element
  ? Found
  : T extends RegExp
    ? T
    : T extends object
      ? { [Key in keyof T]: Remote<T[Key]> }
      : T;
type Args<Name extends keyof Dom> = Extract<Remote<Parameters<Dom[Name]>>, unknown[]>;
export type Result<Name extends keyof Dom> = Remote<Awaited<ReturnType<Dom[Name]>>>;

/** What an attempt found instead of what it needs. It is tried again, for no longer than `patience` if that is given. */
export class NotYet extends Error {
  constructor(
    readonly seen: string,
    readonly details: { patience?: number; absent?: boolean; fix?: string } = {},
  ) {
    super(seen);
  }
}

/** A page that renders anew can be wrong for a moment, such as by holding an element twice. */
export const A_MOMENT_MS = 500;

/** What Puppeteer says when the page changed under a call. */
const CHANGED =
  /context was destroyed|context is not available|Cannot find context|detached|not found|does not belong to the document|same JavaScript world|Could not find (object|node)|No node|navigated or closed|no such (node|frame|handle)|Session closed|Target closed|already closed|realm.*destroyed/i;

/** For our own calls of Puppeteer's, and never for a user's code, whose errors may have any words. */
export function unlessChanging<T>(frame: Frame, call: Promise<T>): Promise<T> {
  return call.catch((error: unknown) => {
    const page = frame.page();
    const isChanging = CHANGED.test(messageOf(error)) && !page.isClosed() && page.browser().connected;
    throw isChanging ? new NotYet('the page was changing') : error;
  });
}

const ENGINE = 'globalThis.limelightEngine';

async function send(frame: Frame, calls: string[]): Promise<Answer[]> {
  const world = isolatedWorld(frame);
  const run = `${ENGINE}.run(${JSON.stringify(calls)})`;
  const needsRoles = calls.some((call) => call.includes('"by":"role"'));
  const lacking = `!${ENGINE}?.run ? 1 : ${needsRoles} && !globalThis.limelightRoles?.roleOf ? 2`;
  const first = await world.evaluate(`${lacking} : ${run}`);
  const sources = [...(first === 1 ? [domSource] : []), ...(needsRoles ? [rolesSource] : [])];
  const text =
    typeof first === 'string' ? first : await world.evaluate(`${sources.map((code) => `${code}();`).join('')}${run}`);
  return JSON.parse(text as string, (_, value: { $node?: number } | null) =>
    value?.$node === undefined ? value : new Found(frame, value.$node),
  ) as Answer[];
}

function encoded(call: unknown[]): string {
  while (call.at(-1) === undefined) call.pop();
  return JSON.stringify(call, (_, value: unknown) =>
    types.isRegExp(value) ? { $pattern: [value.source, value.flags] } : value,
  );
}

function valueOf(answer: Answer): never {
  if ('miss' in answer) throw new NotYet(answer.miss, answer.isFinal ? { patience: A_MOMENT_MS } : {});
  if ('error' in answer) throw new Error(answer.error);
  return answer.value as never;
}

const batches = new WeakMap<Frame, { calls: string[]; answers: Promise<Answer[]> }>();

/** Calls a function of `dom.page.ts`. Calls that are made together, as for each item of a list, travel together. */
export async function inFrame<Name extends keyof Dom>(
  frame: Frame,
  name: Name,
  ...args: Args<Name>
): Promise<Result<Name>> {
  let batch = batches.get(frame);
  if (!batch) {
    const calls: string[] = [];
    const answers = new Promise(setImmediate).then(() => (batches.delete(frame), send(frame, calls)));
    batches.set(frame, (batch = { calls, answers: unlessChanging(frame, answers) }));
  }
  const index = batch.calls.push(encoded([name, ...args])) - 1;
  return valueOf((await batch.answers)[index]!);
}

/** Calls a function that waits for the page to draw. A hidden tab or frame never does, so `ms` ends the wait. */
export async function whileDrawing<Name extends 'staysStill' | 'intersectsViewport'>(
  frame: Frame,
  ms: number,
  name: Name,
  ...args: Args<Name>
): Promise<boolean | undefined> {
  const answers = await withinTime(ms, send(frame, [encoded([name, ...args])])).catch(ignore);
  return answers && valueOf(answers[0]!);
}

/** Lets the page answer what was just done to an element. `false` if the element moved meanwhile. */
export async function staysStill(element: Found, frames = 2): Promise<boolean> {
  return (await whileDrawing(element.frame, 100, 'staysStill', element, frames)) !== false;
}

/** A handle in our world: of an element, or else of the frame's document. */
export async function ownHandleOf(frame: Frame, element?: Found): Promise<ElementHandle> {
  const expression = element ? `${ENGINE}?.nodeOf?.(${element.id})` : 'document';
  const handle = (await unlessChanging(frame, isolatedWorld(frame).evaluateHandle(expression))).asElement();
  if (!handle) throw new NotYet('it was removed from the page');
  return handle as ElementHandle;
}

/** A handle such as `page.$` gives. */
export async function handleOf(element: Found): Promise<ElementHandle> {
  const { frame } = element;
  const world = (frame as unknown as { mainRealm(): ReturnType<typeof isolatedWorld> }).mainRealm();
  return unlessChanging(frame, world.transferHandle(await ownHandleOf(frame, element)));
}

export async function withHandle<T>(handle: ElementHandle, use: (handle: ElementHandle) => Promise<T>): Promise<T> {
  try {
    return await use(handle);
  } finally {
    handle.dispose().catch(ignore);
  }
}

const idsOf = pageFunction<(...handles: JSHandle[]) => number[]>(`(...nodes) => nodes.map(${ENGINE}.idOf)`);

/** Takes over handles of our world, and disposes of them. */
export async function adopted(frame: Frame, handles: ElementHandle[]): Promise<Found[]> {
  try {
    if (handles.length === 0) return [];
    await inFrame(frame, 'isParsed');
    const ids = (await unlessChanging(frame, isolatedWorld(frame).evaluate(idsOf, ...handles))) as number[];
    return ids.map((id) => new Found(frame, id));
  } finally {
    for (const handle of handles) handle.dispose().catch(ignore);
  }
}

/** Whether the browser is driven through Chrome's own protocol. */
export const speaksCdp = (frame: Frame): boolean =>
  (frame.page().browser() as { protocol?: string }).protocol === 'cdp';

/** The session of that protocol which a frame is driven through. Puppeteer does not declare it. */
export const sessionOf = (frame: Frame): CDPSession => (frame as unknown as { client: CDPSession }).client;

/** A frame and those around it, innermost first. */
export const framesOutFrom = (frame: Frame | null): Frame[] =>
  frame ? [frame, ...framesOutFrom(frame.parentFrame())] : [];
