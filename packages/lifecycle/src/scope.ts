import { AsyncLocalStorage } from 'node:async_hooks';
import type { PageSettings } from '@limelight/model';

/** How a comparison with a baseline ended, in the words of Jest's counters. */
export type SnapshotOutcome = 'added' | 'updated' | 'matched' | 'unmatched';

/** One run of a describe block, or of the file itself. */
export interface Block {
  kind: 'block';
  id: number;
  /** The id of the describe block itself, which all its runs share. */
  declared: number;
  parent: Block | undefined;
  open: boolean;
  /** What it was declared with. It then shares no page of the blocks around it. */
  browser?: PageSettings;
  screenshots?: SnapshotOutcome[];
}

/** One attempt of a test, with its `beforeEach` and `afterEach` hooks. */
export interface Attempt {
  kind: 'test';
  id: number;
  parent: Block | undefined;
  open: boolean;
  title: string;
  /** As `Block.browser`. */
  browser?: PageSettings;
  /** 0 for the first attempt. */
  retry: number;
  concurrent: boolean;
  tags: string[];
  /** Which of its `params` each fixture has in this test. */
  params?: Record<string, number>;
  /** Errors that did not stop the test, and fail it when it ends. */
  softErrors: unknown[];
  /** Those of `softErrors` that an expected failure does not cover. */
  unexpected?: unknown[];
  /** Its verdict is known, so nothing more can fail it. */
  isDecided?: boolean;
  /** Why the test was skipped from inside. */
  skip?: string;
  xfail?: ExpectedFailure;
  /** It is a `test.failing`. */
  failing?: boolean;
  screenshots?: SnapshotOutcome[];
}

export interface ExpectedFailure {
  reason: string;
  /** A pass fails the test. */
  strict: boolean;
}

/** Thrown to leave a test that is skipped from inside. */
export class Skip extends Error {
  override name = 'Skip';
}

/** What metadata, pages and fixtures belong to. */
export type Owner = Block | Attempt;

/** A test body, a hook or a step: something that steps and attachments can land on. */
export interface Scope {
  id: number;
  kind: 'test' | 'hook' | 'step';
  /** What it is recorded by; `recorderOf` gives that its type. */
  recorder: object;
  owner: Owner;
  invocation: Invocation;
  parent: Scope | undefined;
  depth: number;
  /** A step's name, not yet masked, and when it began. */
  name: string;
  start: number;
  open: boolean;
  /** Automatic steps are not recorded in here. */
  quiet: boolean;
  /** An error that did not throw, such as a snapshot mismatch, and fails this scope when it ends. */
  silentError?: { error: unknown };
  /** Where the code that began in this scope goes on: a fixture's tear-down, after its set-up. */
  next?: Scope;
  /** When every wait that begins in here ends at the latest, since nothing will be waiting for it by then. */
  waitsEnd?: number;
}

/** What the scopes under one call from Jest, to a test body or a hook, share. */
export interface Invocation {
  /** Jest gave up waiting. Whatever the code still does is not recorded. */
  abandoned: boolean;
  /** It has returned, and what it left running has had its time. An element's wait then ends. */
  isOver?: boolean;
  /** When Jest will give up, in epoch milliseconds. */
  deadline: number;
  /** How long Jest waits, in milliseconds. */
  timeout: number;
  /** Since when its timeout has stood still, for how many pieces of our work, and whether it ever did. */
  pausedAt?: number;
  pauses?: number;
  wasPaused?: boolean;
  /** Evidence of a soft failure that is still being taken. The next action on a page waits for it. */
  settling?: Promise<void>;
  openSteps: Set<Scope>;
  /** The innermost step that each error passed through. */
  origins: Map<unknown, Scope>;
}

/** The earliest `waitsEnd` of a scope and those around it. */
export function waitsEndIn(scope: Scope | undefined): number {
  let end = Infinity;
  for (let around = scope; around; around = around.parent) end = Math.min(end, around.waitsEnd ?? Infinity);
  return end;
}

/** Stops the timeout of a body or hook while evidence is taken in the middle of it. */
export function offTheClock(invocation: Invocation, work: Promise<void> | undefined): Promise<void> | undefined {
  if (!work) return undefined;
  invocation.pausedAt ??= Date.now();
  invocation.pauses = (invocation.pauses ?? 0) + 1;
  invocation.wasPaused = true;
  return work.finally(() => {
    if (--invocation.pauses! > 0) return;
    invocation.deadline += Date.now() - invocation.pausedAt!;
    invocation.pausedAt = undefined;
  });
}

/** The owners whose cookies this one starts with, from itself outwards. One that names its own sign-in ends the line. */
export function signInLine(owner: Owner): Owner[] {
  const line = lineage(owner);
  const end = line.findIndex(({ browser }) => browser?.storageState !== undefined);
  return end < 0 ? line : line.slice(0, end + 1);
}

/** The page settings that hold for an owner: the config's, its blocks', its own and `given`, the later over the earlier. */
export function pageSettingsOf(owner: Owner, configured: PageSettings, given?: PageSettings): PageSettings {
  const all = [
    configured,
    ...lineage(owner)
      .reverse()
      .map(({ browser }) => browser),
    given,
  ];
  const settings: PageSettings = Object.fromEntries(
    all.flatMap((one) => Object.entries(one ?? {})).filter(([, value]) => value !== undefined),
  );
  if (settings.headers)
    settings.headers = Object.assign({}, ...all.map((one) => one?.headers)) as Record<string, string>;
  return settings;
}

/** An owner and the blocks around it, innermost first. */
export function lineage(owner: Owner | undefined): Owner[] {
  return owner ? [owner, ...lineage(owner.parent)] : [];
}

/** The ids under which something may have been registered for this owner, innermost first. */
export function idsAround(owner: Owner | undefined): number[] {
  return lineage(owner).flatMap((link) => (link.kind === 'block' ? [link.id, link.declared] : link.id));
}

const storage = new AsyncLocalStorage<Scope | undefined>();

/** The scope that the running code was started in, which may since have ended. */
export function storedScope(): Scope | undefined {
  const scope = storage.getStore();
  return scope?.next ?? scope;
}

/** Runs `body` in `scope`, or outside every scope. */
export function inScope<T>(scope: Scope | undefined, body: () => T): T {
  return storage.run(scope, body);
}
