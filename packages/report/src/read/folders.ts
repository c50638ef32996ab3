import { existsSync, readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { LIMITS, causeOf, isRecord, parseJsonFile, parseProperties } from '@limelight/model';
import { patiently } from '@limelight/system';
import type { Notice } from '../data';
import {
  attachmentsOf,
  nodeOf,
  records,
  resultOf,
  strings,
  text,
  type AttachmentRef,
  type Node,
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
  runErrors: (Notice & { at: number; runId?: string })[];
  /** The files that could not be read. */
  damaged: string[];
}

const KIND = /-(result|container|globals)\.json$/;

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
    damaged: [],
  };
  /** A file that is in two of the folders counts once. */
  readonly #seen = new Set<string>();

  file(dir: string, name: string, known: string | undefined): void {
    this.#attempt(dir, name, () => {
      const raw: unknown = known === undefined ? parseJsonFile(readBytes(join(dir, name)), 'it') : JSON.parse(known);
      const kind = KIND.exec(name)?.[1];
      if (!isRecord(raw)) throw new Error('it holds no JSON object');
      const identity = `${name} ${text(raw.start)} ${text(raw.name)}`;
      if (this.#seen.has(identity)) return;
      this.#seen.add(identity);
      if (kind === 'result') this.contents.results.push(resultOf(raw, dir, name));
      else if (kind === 'container') this.#container(raw, dir);
      else this.#globals(raw, dir);
    });
  }

  sideFiles(dir: string): void {
    const { contents } = this;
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
    const runId = isRecord(raw.limelight) ? text(raw.limelight.runId) : undefined;
    this.contents.attachments.push(...attachmentsOf(raw.attachments, dir));
    for (const { message, trace, timestamp } of records(raw.errors)) {
      this.contents.runErrors.push({
        level: 'error',
        text: text(message) ?? 'An error outside any test',
        trace: text(trace),
        at: Number(timestamp),
        runId,
      });
    }
  }
}

/** Reads results folders. A damaged file is noted and passed over. */
export function readFolders(sources: Source[], onProgress?: (done: number, total: number) => void): Contents {
  const reader = new Reader();
  const files = sources.flatMap(({ dir, texts, files: names = readdirSync(dir) }) =>
    names
      .filter((name) => KIND.test(name) && !name.startsWith('._'))
      .map((name) => ({ dir, name, known: texts?.get(name) })),
  );
  files.forEach(({ dir, name, known }, index) => {
    reader.file(dir, name, known);
    onProgress?.(index + 1, files.length);
  });
  for (const { dir } of sources) reader.sideFiles(dir);
  return reader.contents;
}
