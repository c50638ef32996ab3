import { existsSync, readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { LIMITS, causeOf, isRecord, parseJsonFile, parseProperties } from '@limelight/model';
import { patiently } from '@limelight/system';
import type { Notice } from '../data';
import {
  attachmentsOf,
  nodeOf,
  partOf,
  records,
  resultOf,
  strings,
  text,
  type AttachmentRef,
  type Node,
  type Part,
  type Result,
} from './shapes';

/** A results folder, or only some of the files in it. */
export interface Source {
  dir: string;
  files?: string[];
  /** The content of those that the caller has at hand. */
  texts?: ReadonlyMap<string, string>;
}

export interface Hooks {
  befores: Node[];
  afters: Node[];
}

/** Everything in some results folders. */
export interface Contents {
  results: Result[];
  /** By the uuid of each result that they ran for. */
  hooks: Map<string, Hooks[]>;
  environment: Map<string, Set<string>>;
  categories: Record<string, unknown>[];
  executor: Record<string, unknown> | undefined;
  attachments: AttachmentRef[];
  runErrors: (Notice & { at: number; runId?: string; session?: string })[];
  parts: Part[];
  /** How many results were passed over for being another run's. */
  ofOtherRuns: number;
  /** The files that could not be read. */
  damaged: string[];
}

const KIND = /(?:-(result|container|globals)|^[\da-f-]{36}-(run))\.json$/;

/** Whether a file in a results folder tells of a run. */
export function isResultFile(name: string): boolean {
  return KIND.test(name) && !name.startsWith('._');
}

function readBytes(path: string): Buffer {
  const stats = statSync(path);
  if (!stats.isFile()) throw new Error('it is not a file');
  if (stats.size > LIMITS.resultFileBytes) throw new Error('it is over the limit of 256 MiB');
  return patiently(() => readFileSync(path));
}

class Reader {
  readonly contents: Contents = {
    results: [],
    hooks: new Map(),
    environment: new Map(),
    categories: [],
    executor: undefined,
    attachments: [],
    runErrors: [],
    parts: [],
    ofOtherRuns: 0,
    damaged: [],
  };
  /** A file that is in two of the folders counts once. */
  readonly #seen = new Set<string>();

  /** The folders that hold something of the run that is wanted, and of another. */
  readonly #current = new Set<string>();
  readonly #stale = new Set<string>();

  constructor(private readonly runId: string | undefined) {}

  file(dir: string, name: string, known: string | undefined): void {
    this.#attempt(dir, name, () => {
      const raw: unknown = known === undefined ? parseJsonFile(readBytes(join(dir, name)), 'it') : JSON.parse(known);
      const kind = KIND.exec(name)?.slice(1).join('');
      if (!isRecord(raw)) throw new Error('it holds no JSON object');
      const identity = `${name} ${text(raw.start)} ${text(raw.name)}`;
      if (this.#seen.has(identity)) return;
      this.#seen.add(identity);
      const runId = kind === 'run' ? raw.runId : isRecord(raw.limelight) ? raw.limelight.runId : undefined;
      if (this.runId !== undefined && runId !== undefined && runId !== this.runId) {
        this.#stale.add(dir);
        if (kind === 'result') this.contents.ofOtherRuns += 1;
        return;
      }
      if (kind !== 'container') this.#current.add(dir);
      if (kind === 'run') this.contents.parts.push(partOf(raw, dir));
      else if (kind === 'result') this.contents.results.push(resultOf(raw, dir, name));
      else if (kind === 'container') this.#container(raw, dir);
      else this.#globals(raw, dir);
    });
  }

  sideFiles(dir: string): void {
    const { contents } = this;
    if (this.#stale.has(dir) && !this.#current.has(dir)) return;
    const read = (name: string, use: (bytes: Buffer) => void): void =>
      void (existsSync(join(dir, name)) && this.#attempt(dir, name, () => use(readBytes(join(dir, name)))));
    read('environment.properties', (bytes) => {
      for (const [key, value] of parseProperties(bytes))
        contents.environment.set(key, (contents.environment.get(key) ?? new Set<string>()).add(value));
    });
    read('categories.json', (bytes) => contents.categories.push(...records(parseJsonFile(bytes, 'it'))));
    read('executor.json', (bytes) => (contents.executor = records([parseJsonFile(bytes, 'it')])[0]));
  }

  #attempt(dir: string, name: string, read: () => void): void {
    try {
      read();
    } catch (error) {
      this.contents.damaged.push(`${join(dir, name)}: ${causeOf(error)}`);
    }
  }

  #container(raw: Record<string, unknown>, dir: string): void {
    const nodes = (list: unknown): Node[] => records(list).map((item) => nodeOf(item, dir));
    const hooks = { befores: nodes(raw.befores), afters: nodes(raw.afters) };
    for (const uuid of strings(raw.children))
      this.contents.hooks.set(uuid, [...(this.contents.hooks.get(uuid) ?? []), hooks]);
  }

  #globals(raw: Record<string, unknown>, dir: string): void {
    const { runId, session } = isRecord(raw.limelight) ? raw.limelight : ({} as Record<string, unknown>);
    this.contents.attachments.push(...attachmentsOf(raw.attachments, dir));
    for (const { message, trace, timestamp } of records(raw.errors)) {
      this.contents.runErrors.push({
        level: 'error',
        text: text(message) ?? 'An error outside any test',
        trace: text(trace),
        at: Number(timestamp),
        runId: text(runId),
        session: text(session),
      });
    }
  }
}

/** Reads results folders. A damaged file is noted and passed over. With `runId`, so is what our other runs left. */
export function readFolders(
  sources: Source[],
  runId?: string,
  onProgress?: (done: number, total: number) => void,
): Contents {
  const reader = new Reader(runId);
  const files = sources.flatMap(({ dir, texts, files: names = readdirSync(dir) }) =>
    names.filter(isResultFile).map((name) => ({ dir, name, known: texts?.get(name) })),
  );
  files.forEach(({ dir, name, known }, index) => {
    reader.file(dir, name, known);
    onProgress?.(index + 1, files.length);
  });
  for (const { dir } of sources) reader.sideFiles(dir);
  return reader.contents;
}
