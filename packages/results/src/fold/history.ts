import { md5, type MergedMetadata, type Parameter } from '@limelight/model';

const HASH_OF_NONE = md5('');

/** allure-jest's hash of the parameters that count towards a test's identity. */
function parametersHash(parameters: Parameter[]): string {
  const counted = parameters.filter(({ excluded }) => !excluded);
  if (counted.length === 0) return HASH_OF_NONE;
  counted.sort((a, b) => a.name.localeCompare(b.name) || a.value.localeCompare(b.value));
  return md5(counted.map(({ name, value }) => `${name}:${value}`).join(','));
}

function isConcealed({ mode }: Parameter): boolean {
  return mode === 'masked' || mode === 'hidden';
}

/**
 * Allure groups attempts by id and parameters. An attempt that failed before it set them, or set other values, would
 * show as a test of its own; so all attempts get the same ones, and a parameter that varies is excluded.
 */
function alignAttempts(attempts: MergedMetadata[]): void {
  const counted = (meta: MergedMetadata, name: string): Parameter[] =>
    meta.parameters.filter((parameter) => parameter.name === name && !parameter.excluded);
  for (const name of new Set(attempts.flatMap(({ parameters }) => parameters.map((parameter) => parameter.name)))) {
    const sets = attempts.map((meta) => counted(meta, name)).filter((set) => set.length > 0);
    if (new Set(sets.map(parametersHash)).size > 1) {
      for (const meta of attempts) {
        meta.parameters = meta.parameters.map((item) => (item.name === name ? { ...item, excluded: true } : item));
      }
    } else {
      for (const meta of attempts) if (counted(meta, name).length === 0) meta.parameters.push(...(sets[0] ?? []));
    }
  }
  const allureId = attempts.flatMap(({ labels }) => labels).findLast(({ name }) => name === 'ALLURE_ID');
  const testCaseId = attempts.findLast((meta) => meta.testCaseId)?.testCaseId;
  const historyId = attempts.findLast((meta) => meta.historyId)?.historyId;
  for (const meta of attempts) {
    Object.assign(meta, { testCaseId, historyId });
    if (allureId) meta.labels = [...meta.labels.filter(({ name }) => name !== 'ALLURE_ID'), allureId];
  }
}

export interface Ids {
  testCaseId: string;
  historyId: string;
}

/** Gives the tests of one file their ids: allure-jest's, unless Allure would then take two tests for one. */
export class Histories {
  readonly #seen = new Map<string, number>();

  constructor(private readonly twin: string | undefined) {}

  /** Call once per test, in the order of the source. Changes the metadata of `attempts` so that they share a history. */
  assign(fullName: string, attempts: MergedMetadata[]): Ids {
    if (attempts.length > 1) alignAttempts(attempts);
    const last = attempts.at(-1)!;
    const plainId = last.testCaseId ?? md5(fullName);
    // The generators compare what is written, where all masked values look alike. Allure 3 prefers an ALLURE_ID.
    const written = parametersHash(last.parameters.map((item) => (isConcealed(item) ? { ...item, value: '' } : item)));
    const allureId = last.labels.find(({ name }) => name === 'ALLURE_ID')?.value;
    const nth = this.#count(`${plainId} ${written}`);
    const nthOfAllureId = allureId === undefined ? 1 : this.#count(`id ${allureId} ${written}`);

    const marks: Parameter[] = [];
    if (this.twin !== undefined) marks.push({ name: 'project', value: this.twin });
    if (nth > 1 || nthOfAllureId > 1) marks.push({ name: 'occurrence', value: String(Math.max(nth, nthOfAllureId)) });
    for (const meta of attempts) meta.parameters.push(...marks);

    const suffix = marks.map(({ name, value }) => ` [${name} ${value}]`).join('');
    const testCaseId = suffix ? md5((last.testCaseId ?? fullName) + suffix) : plainId;
    const ownHistoryId = last.historyId && (suffix ? md5(last.historyId + suffix) : last.historyId);
    return { testCaseId, historyId: ownHistoryId ?? `${testCaseId}:${parametersHash(last.parameters)}` };
  }

  #count(key: string): number {
    const count = (this.#seen.get(key) ?? 0) + 1;
    this.#seen.set(key, count);
    return count;
  }
}
