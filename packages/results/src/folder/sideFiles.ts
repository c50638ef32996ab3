import { arch, release, type } from 'node:os';
import { join } from 'node:path';
import {
  DEFAULT_CATEGORIES,
  MASK,
  Masker,
  UsageError,
  fromRoot,
  isRecord,
  nameMatcher,
  parseJsonFile,
  withProperties,
  portableRegex,
  problemsWith,
  type Category,
  type Secret,
  type Settings,
} from '@limelight/model';
import { orWarn, readIfPresent } from '@limelight/system';
import { executorFrom } from './executor';
import { PRIVATE_FOLDER } from './manifests';

type Entries = Map<string, unknown>;

/** Which entries of each side file we wrote last time. The rest are someone else's, and stay. */
interface Ownership {
  version: 1;
  keys: Record<string, string[] | undefined>;
}

const CATEGORY_FIELDS = [
  'name',
  'description',
  'descriptionHtml',
  'messageRegex',
  'traceRegex',
  'matchedStatuses',
  'flaky',
];

/** A project's own categories, read from their file if they are in one. */
export function ownCategories({ categories, rootDir }: Settings): readonly Category[] {
  if (typeof categories !== 'string') return categories;
  const path = fromRoot(rootDir, categories);
  const bytes = readIfPresent(path);
  if (!bytes) throw new UsageError(`option "categories" names ${path}, which does not exist.`);
  const parsed = parseJsonFile(bytes, path);
  if (!Array.isArray(parsed)) throw new UsageError(`${path} must hold a list of categories.`);
  const known = parsed.map((item: unknown) =>
    isRecord(item) ? Object.fromEntries(CATEGORY_FIELDS.map((field) => [field, item[field] ?? undefined])) : item,
  );
  const [problem] = problemsWith('categories', known);
  if (problem) throw new UsageError(`in ${path}, ${problem.replace(/^option /, '')}`);
  return known as Category[];
}

function portableCategory({ messageRegex, traceRegex, matchedStatuses, ...rest }: Category): Category {
  return {
    ...rest,
    messageRegex: messageRegex && portableRegex(messageRegex),
    traceRegex: traceRegex && portableRegex(traceRegex),
    // An empty list matches everything in Allure 2 and nothing in Allure 3.
    matchedStatuses: matchedStatuses?.length ? matchedStatuses : ['failed', 'broken', 'passed', 'skipped', 'unknown'],
  };
}

function withoutCredentials(url: string): string {
  return url.replace(/\/\/[^/@]*@/, '//');
}

/** The files that describe a run rather than a test. */
export class SideFiles {
  readonly #seen = new Map<string, Set<string>>();
  readonly #secrets = new Map<string, Secret>();

  constructor(
    private readonly dir: string,
    private readonly writeWhole: (path: string, content: string | Buffer) => void,
  ) {}

  /** Takes note of what a test file learned about its environment. */
  note(values: Record<string, string>, secrets: Secret[] = []): void {
    for (const [key, value] of Object.entries(values))
      this.#seen.set(key, (this.#seen.get(key) ?? new Set()).add(value));
    for (const secret of secrets) this.#secrets.set(secret.value, secret);
  }

  write(projects: Settings[], facts: Record<string, string>): void {
    const ownershipPath = join(this.dir, PRIVATE_FOLDER, 'side-files.json');
    const ownership = JSON.parse(readIfPresent(ownershipPath)?.toString() ?? '{"version":1,"keys":{}}') as Ownership;
    const update = (
      name: string,
      read: (bytes: Buffer) => Entries,
      text: (foreign: Entries) => [string, Entries],
    ): void =>
      orWarn(`update ${join(this.dir, name)}`, () => {
        const bytes = readIfPresent(join(this.dir, name));
        const foreign: Entries = bytes ? read(bytes) : new Map<string, unknown>();
        for (const key of ownership.keys[name] ?? []) foreign.delete(key);
        const [content, ours] = text(foreign);
        if (bytes || ours.size > 0) this.writeWhole(join(this.dir, name), content);
        ownership.keys[name] = [...ours.keys()];
      });

    const path = join(this.dir, 'environment.properties');
    orWarn(`update ${path}`, () => {
      // A row that someone typed gives way only to one from the config.
      const isSet = (key: string): boolean =>
        projects.some(({ environmentInfo }) => environmentInfo[key] !== undefined);
      const ours = (theirs: Map<string, string>): Map<string, string> =>
        new Map([...this.#environment(projects, facts)].filter(([key]) => !theirs.has(key) || isSet(key)));
      const content = withProperties(
        readIfPresent(path) ?? Buffer.alloc(0),
        ours,
        ownership.keys['environment.properties'] ?? [],
      );
      this.writeWhole(path, content);
      // The file now says itself which lines are ours.
      delete ownership.keys['environment.properties'];
    });

    const executor = new Map(Object.entries(executorFrom(process.env) ?? {}));
    const readObject = (bytes: Buffer): Entries => new Map(Object.entries(parseJsonFile(bytes, 'it') as object));
    update('executor.json', readObject, (foreign) => [
      JSON.stringify(Object.fromEntries([...foreign, ...executor])),
      executor,
    ]);

    const readList = (bytes: Buffer): Entries =>
      new Map((parseJsonFile(bytes, 'it') as Category[]).map((category) => [JSON.stringify(category), category]));
    update('categories.json', readList, (foreign) => {
      const own = projects.flatMap(ownCategories).map(portableCategory);
      const kept = ([...foreign.values()] as Category[]).filter(({ name }) => !own.some((rule) => rule.name === name));
      const taken = new Set([...own, ...kept].map(({ name }) => name));
      const defaults = DEFAULT_CATEGORIES.filter(({ name }) => !taken.has(name)).map(portableCategory);
      const keyed = (rules: Category[]): Entries => new Map(rules.map((rule) => [JSON.stringify(rule), rule]));
      return [
        JSON.stringify([...keyed([...own, ...kept, ...defaults]).values()], null, 2),
        keyed([...own, ...defaults]),
      ];
    });
    this.writeWhole(ownershipPath, JSON.stringify(ownership));
  }

  #environment(projects: Settings[], facts: Record<string, string>): Map<string, string> {
    for (const { baseURL } of projects) if (baseURL) this.note({ 'Base URL': withoutCredentials(baseURL) });
    const values = new Map([
      ['Node', process.version],
      ...Object.entries(facts),
      ['OS', `${type()} ${release()} (${arch()})`],
      ...[...this.#seen].map(([key, seen]) => [key, [...seen].sort().join(', ')] as const),
    ]);
    const isSecret = nameMatcher(projects.flatMap(({ redact }) => redact));
    for (const { environmentInfo } of projects) {
      for (const [key, value] of Object.entries(environmentInfo))
        if (value !== undefined) values.set(key, isSecret(key) ? MASK : String(value));
    }
    const masker = new Masker(isSecret, this.#secrets.values());
    return new Map([...values].map(([key, value]) => [key, masker.text(value)]));
  }
}
