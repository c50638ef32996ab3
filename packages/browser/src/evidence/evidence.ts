import {
  inScope,
  type Owner,
  type Participant,
  type Scope,
  type TestFileContext,
  type Work,
} from '@limelight/lifecycle';
import { ignore } from '@limelight/system';
import { WorkerBrowser } from '../launch/workerBrowser';
import { UsedPages } from '../pages/usedPages';
import { Tracer } from '../trace/tracer';
import { Captures } from './captures';
import type { Collector, CollectorFactory, Moment } from './collector';
import { browserConsole } from './collectors/console';
import { network } from './collectors/network';
import { pageAddress } from './collectors/pageAddress';
import { pageSource } from './collectors/pageSource';
import { screenshot } from './collectors/screenshot';
import { trace } from './collectors/trace';
import { video } from './collectors/video';

/** Every kind of evidence, in the order of its attachments. The trace follows the video, which may need it. */
const COLLECTORS: CollectorFactory[] = [screenshot, pageSource, pageAddress, browserConsole, network, video, trace];

/** The collectors of one attempt or hook. */
interface Gathering {
  collectors: Collector[];
  captures: Captures;
  /** Captures that are under way: nothing waits for that of a soft failure. */
  pending: Set<Promise<void>>;
  hasCaptured: boolean;
}

/** Tells the collectors what happens in one test file. */
export class Evidence implements Participant {
  readonly #running = new Map<Owner, Gathering>();

  constructor(private readonly testFile: TestFileContext) {
    testFile.recorder.afterStep = (scope) => this.#stepPassed(scope);
  }

  /** A test or hook is about to use its first page. */
  begin(owner: Owner, pages: UsedPages, workerBrowser: WorkerBrowser): void {
    const captures = new Captures(pages);
    const tracer = new Tracer(this.testFile.recorder, pages);
    const collectors = COLLECTORS.flatMap(
      (create) => create({ testFile: this.testFile, workerBrowser, owner, pages, captures, tracer }) ?? [],
    );
    pages.listeners.push(...collectors);
    this.#running.set(owner, { collectors, captures, pending: new Set(), hasCaptured: false });
  }

  failed(scope: Scope, { error, soft }: { error: unknown; soft: boolean }): Work {
    const gathering = this.#running.get(scope.owner);
    if (!gathering) return undefined;
    const { captures, pending } = gathering;
    const { missed } = captures;
    gathering.hasCaptured = true;
    if (!soft) captures.slow.clear();
    const work = capture(gathering, { scope, failed: true, error, isFinal: !soft }).finally(() => {
      pending.delete(work);
      // The page may be free by the test's end.
      if (soft && captures.missed > missed) gathering.hasCaptured = false;
    });
    pending.add(work);
    return work;
  }

  ended(scope: Scope, failed: boolean): Work {
    const gathering = this.#running.get(scope.owner);
    this.#running.delete(scope.owner);
    return gathering && end(gathering, scope, failed);
  }

  close(): undefined {
    for (const { collectors } of this.#running.values()) for (const collector of collectors) collector.abort?.();
  }

  #stepPassed(scope: Scope): Work {
    const { collectors = [] } = this.#running.get(scope.owner) ?? {};
    const work = inScope(undefined, () => collectors.flatMap((collector) => collector.stepPassed?.(scope) ?? []));
    return work.length > 0 ? Promise.all(work).then(ignore) : undefined;
  }
}

function capture({ collectors }: Gathering, moment: Moment): Promise<void> {
  return inScope(undefined, async () => {
    for (const collector of collectors) await collector.read?.(moment);
    for (const collector of collectors) await collector.capture?.(moment);
  });
}

async function end(gathering: Gathering, scope: Scope, failed: boolean): Promise<void> {
  await Promise.all(gathering.pending);
  if (failed) gathering.captures.slow.clear();
  if (!gathering.hasCaptured && scope.kind === 'test') await capture(gathering, { scope, failed, isFinal: false });
  for (const collector of gathering.collectors) await collector.end?.(scope, failed);
}
