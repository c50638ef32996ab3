import {
  DEFAULT_REDACT,
  Masker,
  nameMatcher,
  type Attachment,
  type DeclareEvent,
  type Executable,
  type Failure,
  type FileErrorEvent,
  type FileEvent,
  type Globals,
  type JournalEvent,
  type Metadata,
  type Metric,
  type Secret,
  type StatusDetails,
  type Verdict,
} from '@limelight/model';
import type { Recording } from './readJournal';

export interface AttemptRecord {
  id: number;
  blocks: number[];
  body: Executable;
  verdict?: Verdict;
}

export interface TestRecord {
  declared: DeclareEvent;
  attempts: AttemptRecord[];
}

export interface Hooks {
  befores: Executable[];
  afters: Executable[];
}

export function detailsOf({ message, trace, expected, actual }: Failure): StatusDetails {
  return { message, trace, expected, actual };
}

/** Anything that has begun and, until a later event says otherwise, was cut off. */
export function begun(name: string, at: number): Executable {
  return {
    name,
    status: 'broken',
    stage: 'interrupted',
    start: at,
    stop: at,
    steps: [],
    attachments: [],
    parameters: [],
  };
}

/** What a journal says happened in one file. */
export class FileRecord {
  readonly header: FileEvent;
  readonly tests = new Map<number, TestRecord>();
  readonly fileErrors: FileErrorEvent[] = [];
  /** Attempts, hooks and steps. */
  readonly nodes = new Map<number, Executable>();
  /** By the attempt, or the run of a describe block, that they ran for. */
  readonly hooks = new Map<number, Hooks>();
  readonly served = new Map<number, string[]>();
  readonly metadata = new Map<number, Metadata[]>();
  readonly attachments: Attachment[] = [];
  readonly globals: Globals = { errors: [], attachments: [] };
  readonly metrics: Metric[] = [];
  readonly secrets: Secret[] = [];
  readonly masker: Masker;
  readonly environment: Record<string, string> = {};
  /** Test ids in the order of Jest's result. Absent when the file did not run to its end. */
  order: number[] | undefined;
  lastSeen: number;
  readonly #attempts = new Map<number, AttemptRecord>();
  readonly #uses = new Map<number, (number | string)[]>();
  #lastId = 0;

  constructor({ header, events }: Recording) {
    this.header = header;
    this.lastSeen = header.at;
    this.masker = new Masker(nameMatcher(header.redact ?? DEFAULT_REDACT));
    for (const event of events) this.apply(event);
  }

  nextId(): number {
    return ++this.#lastId;
  }

  /** The fixtures that an attempt shares with others: the owners of their hooks, and the names of run fixtures. */
  sharedFixtures({ id, blocks }: AttemptRecord): (number | string)[] {
    return this.#uses.size === 0 ? [] : [...new Set([...blocks, id].flatMap((user) => this.#uses.get(user) ?? []))];
  }

  /** An event whose parent is missing, after a failed write, is passed over. */
  apply(event: JournalEvent): void {
    if ('id' in event) this.#lastId = Math.max(this.#lastId, event.id);
    if ('at' in event) this.lastSeen = Math.max(this.lastSeen, event.at ?? 0);
    switch (event.type) {
      case 'declare':
        this.tests.set(event.id, { declared: event, attempts: [] });
        break;
      case 'attempt': {
        const attempt = { id: event.id, blocks: event.blocks, body: this.#begin(event.id, '', event.at) };
        this.#attempts.set(event.id, attempt);
        this.tests.get(event.test)?.attempts.push(attempt);
        break;
      }
      case 'hook': {
        const hooks = this.hooks.get(event.owner) ?? { befores: [], afters: [] };
        this.hooks.set(event.owner, hooks);
        hooks[`${event.phase}s`].push(this.#begin(event.id, event.name, event.at));
        break;
      }
      case 'step':
        this.nodes.get(event.parent)?.steps.push(this.#begin(event.id, event.name, event.at));
        break;
      case 'stop': {
        const node = this.#finish(event.id, event.at);
        if (!node) break;
        node.status = event.status ?? 'passed';
        if (event.failure) node.statusDetails = detailsOf(event.failure);
        break;
      }
      case 'verdict': {
        const attempt = this.#attempts.get(event.id);
        if (attempt) attempt.verdict = event;
        if (event.at !== undefined) this.#finish(event.id, event.at);
        break;
      }
      case 'uses':
        this.#uses.set(event.user, [...(this.#uses.get(event.user) ?? []), event.owner ?? event.runFixture!]);
        break;
      case 'served':
        this.served.set(event.owner, [...new Set([...(this.served.get(event.owner) ?? []), ...event.results])]);
        break;
      case 'meta':
        if (!this.metadata.has(event.on)) this.metadata.set(event.on, []);
        this.metadata.get(event.on)?.push(event.meta);
        break;
      case 'rename':
        Object.assign(this.nodes.get(event.on) ?? {}, { name: event.name });
        break;
      case 'parameter':
        this.nodes.get(event.on)?.parameters.push(event.parameter);
        break;
      case 'attachment':
        this.attachments.push(event.attachment);
        if (event.on === undefined) this.globals.attachments.push({ ...event.attachment, timestamp: event.at });
        else this.nodes.get(event.on)?.attachments.push(event.attachment);
        break;
      case 'file-error':
        this.fileErrors.push(event);
        break;
      case 'global-error':
        this.globals.errors.push({ ...detailsOf(event.failure), timestamp: event.at });
        break;
      case 'metric':
        this.metrics.push(event.metric);
        break;
      case 'secret':
        this.secrets.push(event);
        this.masker.add(event);
        break;
      case 'public-title':
        this.masker.publicTitles.add(event.title);
        break;
      case 'environment':
        Object.assign(this.environment, event.values);
        break;
      case 'end':
        this.order = event.order;
        break;
      case 'file':
        break;
    }
  }

  #begin(id: number, name: string, at: number): Executable {
    const node = begun(name, at);
    this.nodes.set(id, node);
    return node;
  }

  #finish(id: number, at: number): Executable | undefined {
    const node = this.nodes.get(id);
    if (!node) return undefined;
    node.stage = 'finished';
    node.stop = at;
    return node;
  }
}
