// Runs in a page: reads and writes what a site keeps in the browser.

export interface Item {
  name: string;
  value: string;
}

interface Store {
  name: string;
  keyPath: string | string[] | null;
  autoIncrement: boolean;
  indexes: { name: string; keyPath: string | string[]; unique: boolean; multiEntry: boolean }[];
  records: [key: unknown, value: unknown][];
}

export interface Database {
  name: string;
  version: number;
  stores: Store[];
}

export interface Stored {
  localStorage?: Item[];
  sessionStorage?: Item[];
  indexedDB?: Database[];
}

const done = <T>(request: IDBRequest<T>): Promise<T> =>
  new Promise((resolve, reject) =>
    Object.assign(request, { onsuccess: () => resolve(request.result), onerror: () => reject(request.error) }),
  );

/** JSON for a value of IndexedDB's. What JSON has no form for is `{ $: kind, v: content }`. */
async function encoded(value: unknown): Promise<unknown> {
  const all = (items: unknown[]): Promise<unknown[]> => Promise.all(items.map(encoded));
  if (value === undefined || typeof value === 'bigint') return { $: typeof value, v: String(value) };
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return all(value);
  const kind = Object.prototype.toString.call(value).slice(8, -1);
  if (kind === 'Object') return { $: kind, v: await all(Object.entries(value)) };
  if (value instanceof Date) return { $: kind, v: value.getTime() };
  if (value instanceof Map || value instanceof Set || /\wArray$/.test(kind))
    return { $: kind, v: await all([...(value as Iterable<unknown>)]) };
  if (value instanceof ArrayBuffer) return { $: kind, v: [...new Uint8Array(value)] };
  if (value instanceof Blob) return { $: 'Blob', v: [value.type, [...new Uint8Array(await value.arrayBuffer())]] };
  throw new Error(`IndexedDB holds a ${kind}, which cannot be saved`);
}

function decoded(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(decoded);
  const { $: kind, v } = value as { $: string; v: never };
  if (kind === 'undefined' || kind === 'bigint') return kind === 'bigint' ? BigInt(v) : undefined;
  if (kind === 'Object') return Object.fromEntries(decoded(v) as [string, unknown][]);
  if (kind === 'ArrayBuffer') return new Uint8Array(v).buffer;
  if (kind === 'Blob') return new Blob([new Uint8Array(v[1])], { type: v[0] });
  if (!/^(Date|Map|Set|\w+Array)$/.test(kind)) throw new Error(`it holds a ${kind}`);
  return new (Reflect.get(globalThis, kind) as new (content: unknown) => unknown)(decoded(v));
}

async function readDatabase(name: string): Promise<Database> {
  const database = await done(indexedDB.open(name));
  const readStore = async (storeName: string): Promise<Store> => {
    const store = database.transaction(storeName).objectStore(storeName);
    const indexes = [...store.indexNames]
      .map((one) => store.index(one))
      .map(({ name: index, keyPath, unique, multiEntry }) => ({ name: index, keyPath, unique, multiEntry }));
    const [keys, values] = await Promise.all([done(store.getAllKeys()), done<unknown[]>(store.getAll())]);
    const records = (await encoded(keys.map((key, at) => [key, values[at]]))) as Store['records'];
    return { name: storeName, keyPath: store.keyPath, autoIncrement: store.autoIncrement, indexes, records };
  };
  const stores = await Promise.all([...database.objectStoreNames].map(readStore)).finally(() => database.close());
  return { name, version: database.version, stores };
}

async function writeDatabase({ name, version, stores }: Database): Promise<void> {
  await done(indexedDB.deleteDatabase(name));
  const opening = indexedDB.open(name, version);
  opening.onupgradeneeded = () => {
    for (const { name: storeName, keyPath, autoIncrement, indexes, records } of stores) {
      const store = opening.result.createObjectStore(storeName, { keyPath, autoIncrement });
      for (const index of indexes) store.createIndex(index.name, index.keyPath, index);
      for (const [key, value] of decoded(records) as [IDBValidKey, unknown][])
        store.put(value, keyPath === null ? key : undefined);
    }
  };
  (await done(opening)).close();
}

const itemsOf = (storage: Storage): Item[] =>
  Object.keys(storage).map((name) => ({ name, value: storage.getItem(name)! }));

export default async function storage(
  job: { write: Stored } | { read: { sessionStorage?: boolean; indexedDB?: boolean } },
): Promise<Stored> {
  if ('write' in job) {
    for (const kind of ['localStorage', 'sessionStorage'] as const)
      for (const { name, value } of job.write[kind] ?? []) window[kind].setItem(name, value);
    for (const database of job.write.indexedDB ?? []) await writeDatabase(database);
    return {};
  }
  const databases = job.read.indexedDB ? await indexedDB.databases() : [];
  return {
    localStorage: itemsOf(localStorage),
    ...(job.read.sessionStorage && sessionStorage.length > 0 && { sessionStorage: itemsOf(sessionStorage) }),
    ...(databases.length > 0 && { indexedDB: await Promise.all(databases.map(({ name }) => readDatabase(name!))) }),
  };
}
