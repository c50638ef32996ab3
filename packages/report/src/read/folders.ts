import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { XmlError, causeOf, elementsAt, isRecord, md5, parseJsonFile, parseProperties } from '@limelight/model';
import { listFolder } from '@limelight/system';
import type { Notice } from '../data';
import { formatOf, mayHoldResults, readBytes, readXml } from './files';
import { JunitReader } from './junit';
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
  /** The files were named one by one, so each is meant to hold results. */
  areNamed?: boolean;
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
  /** The files that hold results in a format that is not read, each with that format. */
  unread: string[];
}

const KIND = /(?:-(result|container|globals)|^[\da-f-]{36}-(run))\.json$/;

/** Whether a file in a results folder tells of a run. */
function isResultFile(name: string): boolean {
  return KIND.test(name) && !name.startsWith('._');
}

/** Whether a folder has results of any kind, read or not. */
export function holdsResults(dir: string): boolean {
  const names = listFolder(dir);
  const isKnown = (name: string): boolean => {
    try {
      return formatOf(join(dir, name)) !== undefined;
    } catch {
      return true;
    }
  };
  return names.some(isResultFile) || names.filter(mayHoldResults).some(isKnown);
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
    unread: [],
  };
  /** A file that is in two of the folders counts once. */
  readonly #seen = new Set<string>();

  /** The folders that hold something of the run that is wanted, and of another. */
  readonly #current = new Set<string>();
  readonly #stale = new Set<string>();

  readonly #junit: JunitReader;

  constructor(
    private readonly runId: string | undefined,
    rootDir: string,
  ) {
    this.#junit = new JunitReader(rootDir);
  }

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

  /** Reads what is no Allure 2 result, once those are known: an attachment may be XML too. */
  otherFiles({ dir, areNamed }: Source, names: string[]): void {
    const { contents } = this;
    if (names.length === 0) return;
    const here = contents.results.filter((result) => result.dir === dir);
    const sourcesIn = ({ attachments, steps }: Node): string[] => [
      ...attachments.map(({ source }) => source),
      ...steps.flatMap(sourcesIn),
    ];
    const attached = new Set(areNamed ? [] : here.flatMap(sourcesIn));
    const formats = new Map<string, string | undefined>();
    for (const name of names.filter((one) => !attached.has(one)))
      this.#attempt(dir, name, () => formats.set(name, formatOf(join(dir, name))));
    for (const [name, format] of formats) {
      // Surefire writes TestNG's own file beside the JUnit XML of the same tests.
      const isRepeat = !areNamed && format === 'TestNG' && [...formats.values()].includes('JUnit');
      if (format === 'JUnit')
        this.#attempt(dir, name, () => this.#junitFile(dir, name, !areNamed && here.some(({ own }) => own)));
      else if ((format ?? areNamed) && !isRepeat)
        contents.unread.push(`${join(dir, name)} is ${format ? `in the format of ${format}` : 'in an unknown format'}`);
    }
  }

  #junitFile(dir: string, name: string, isBesideOurs: boolean): void {
    const bytes = readBytes(join(dir, name));
    const identity = md5(bytes.toString('latin1'));
    if (this.#seen.has(identity)) return;
    const { results, errors, isOurs } = this.#junit.read(bytes, {
      dir,
      identity,
      at: statSync(join(dir, name)).mtimeMs,
    });
    this.#seen.add(identity);
    if (isOurs && isBesideOurs) return;
    for (const result of results) this.contents.results.push(result);
    for (const error of errors)
      this.contents.runErrors.push({ level: 'error', text: `${join(dir, name)}: ${error}`, at: Infinity });
  }

  sideFiles(dir: string): void {
    const { contents } = this;
    if (this.#stale.has(dir) && !this.#current.has(dir)) return;
    const read = (name: string, use: (bytes: Buffer) => void): void =>
      void (existsSync(join(dir, name)) && this.#attempt(dir, name, () => use(readBytes(join(dir, name)))));
    const note = (key: string, value: string): unknown =>
      contents.environment.set(key, (contents.environment.get(key) ?? new Set<string>()).add(value));
    read('environment.properties', (bytes) => parseProperties(bytes).forEach((value, key) => note(key, value)));
    read('environment.xml', (bytes) => {
      for (const parameter of elementsAt(readXml(bytes), 'parameter')) {
        const [key, name, value = ''] = ['key', 'name', 'value'].map((field) =>
          elementsAt(parameter, field)[0]?.text.trim(),
        );
        if (key ?? name) note((key ?? name)!, value);
      }
    });
    read('categories.json', (bytes) => contents.categories.push(...records(parseJsonFile(bytes, 'it'))));
    read('executor.json', (bytes) => (contents.executor = records([parseJsonFile(bytes, 'it')])[0]));
  }

  #attempt(dir: string, name: string, read: () => void): void {
    try {
      read();
    } catch (error) {
      this.contents.damaged.push(
        `${join(dir, name)}${error instanceof XmlError ? `, line ${error.line}` : ''}: ${causeOf(error)}`,
      );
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
  { runId, rootDir }: { runId?: string; rootDir: string },
  onProgress?: (done: number, total: number) => void,
): Contents {
  const reader = new Reader(runId, rootDir);
  const listed = sources.map((source) => ({ ...source, names: source.files ?? readdirSync(source.dir).sort() }));
  const files = listed.flatMap(({ dir, texts, names }) =>
    names.filter(isResultFile).map((name) => ({ dir, name, known: texts?.get(name) })),
  );
  files.forEach(({ dir, name, known }, index) => {
    reader.file(dir, name, known);
    onProgress?.(index + 1, files.length);
  });
  for (const source of listed) {
    reader.otherFiles(
      source,
      source.names.filter((name) => !isResultFile(name) && (source.areNamed ?? mayHoldResults(name))),
    );
    if (!source.areNamed) reader.sideFiles(source.dir);
  }
  return reader.contents;
}
