import {
  LIMITS,
  MASK,
  RUN_RECORD_VERSION,
  bounded,
  isRecord,
  stripAnsi,
  type CellValue,
  type Label,
  type Link,
  type Parameter,
  type RunRecord,
  type SourceExcerpt,
  type Status,
} from '@limelight/model';

// Results come from any adapter, in any language, and may be damaged: every field is checked as it is read.

const MOST_DEPTH = 100;
const STATUSES: Status[] = ['passed', 'failed', 'broken', 'skipped'];
const PROSE = Object.entries({
  description: 'Description',
  precondition: 'Precondition',
  expectedResult: 'Expected result',
});
/** Most lists are empty, and one list serves for all of those. */
const NONE: readonly never[] = Object.freeze([]);

export interface AttachmentRef {
  name: string;
  type: string;
  source: string;
  dir: string;
  role?: string;
  start?: number;
  /** Its text, where it has no file. */
  content?: string;
}

/** A test, fixture or step. */
export interface Node {
  name: string;
  status: Status | undefined;
  start: number | undefined;
  duration: number;
  message?: string;
  steps: readonly Node[];
  attachments: readonly AttachmentRef[];
  parameters: readonly Parameter[];
}

export interface Result extends Node {
  uuid: string;
  dir: string;
  /** What the history knows it by. Equal for all attempts of one of our own tests. */
  key: string;
  /** For another adapter's result: what Allure 2 tells retries by. */
  retryKey?: string;
  fullName: string;
  titlePath: string[];
  labels: Label[];
  links: Link[];
  trace?: string;
  expected?: string;
  actual?: string;
  flaky: boolean;
  known: boolean;
  muted: boolean;
  prose: { title: string; text?: string; html?: string }[];
  /** What only our own results have. */
  own?: {
    runId: string;
    session?: string;
    file?: string;
    titles?: string[];
    project?: string;
    columns: Record<string, CellValue>;
    source?: SourceExcerpt;
  };
}

export function text(value: unknown, limit: number = 2 * LIMITS.messageLength): string | undefined {
  if (value === undefined || value === null) return undefined;
  return bounded(typeof value === 'string' ? value : JSON.stringify(value), limit + 100);
}

function time(value: unknown): number | undefined {
  const ms = typeof value === 'string' ? Number(value) : value;
  return typeof ms === 'number' && ms > 0 && ms < 8e15 ? Math.round(ms) : undefined;
}

export function records(value: unknown): Record<string, unknown>[] {
  return Array.isArray(value) ? value.filter(isRecord) : [];
}

export function strings(value: unknown): string[] {
  return Array.isArray(value) ? value.filter((item) => typeof item === 'string') : [];
}

const isEmpty = (value: unknown): boolean => !Array.isArray(value) || value.length === 0;
const recordOf = (value: unknown): Record<string, unknown> => (isRecord(value) ? value : {});
const plain = (value: unknown): string | undefined => (value ? stripAnsi(text(value)!) : undefined);

export function attachmentsOf(value: unknown, dir: string): readonly AttachmentRef[] {
  if (isEmpty(value)) return NONE;
  return records(value).map(({ name, type, source, limelight }) => {
    const { role, start } = recordOf(limelight);
    return {
      name: text(name)?.trim() || 'Attachment',
      type: text(type) ?? '',
      source: text(source) ?? '',
      dir,
      role: text(role),
      start: time(start),
    };
  });
}

function parametersOf(value: unknown): readonly Parameter[] {
  if (isEmpty(value)) return NONE;
  return records(value)
    .filter(({ mode }) => mode !== 'hidden')
    .map(({ name, value: given, mode, excluded }) => ({
      name: text(name) ?? '',
      value: mode === 'masked' ? MASK : (text(given) ?? ''),
      excluded: excluded === true,
    }));
}

export function nodeOf(raw: Record<string, unknown>, dir: string, depth = 0): Node {
  const start = time(raw.start);
  const stop = time(raw.stop);
  const status = text(raw.status)?.trim().toLowerCase();
  const isLeaf = isEmpty(raw.steps);
  const isTooDeep = depth >= MOST_DEPTH && !isLeaf;
  return {
    name: text(raw.name) ?? '',
    status: STATUSES.find((known) => known === status),
    start,
    duration: start !== undefined && stop !== undefined ? Math.max(0, stop - start) : 0,
    message: isTooDeep ? `Steps below level ${MOST_DEPTH} are not shown.` : plain(recordOf(raw.statusDetails).message),
    steps: isLeaf || isTooDeep ? NONE : records(raw.steps).map((step) => nodeOf(step, dir, depth + 1)),
    attachments: attachmentsOf(raw.attachments, dir),
    parameters: parametersOf(raw.parameters),
  };
}

function excerptOf(value: unknown): SourceExcerpt | undefined {
  const { file, line, firstLine, lines } = recordOf(value);
  return typeof file === 'string'
    ? { file, line: Number(line), firstLine: Number(firstLine), lines: strings(lines) }
    : undefined;
}

function ownOf(note: unknown): Result['own'] {
  if (!isRecord(note) || typeof note.runId !== 'string') return undefined;
  const cells = Object.entries(recordOf(note.columns)).filter(([, value]) => typeof value !== 'object');
  return {
    runId: note.runId,
    session: text(note.session),
    file: text(note.file),
    titles: Array.isArray(note.titles) ? strings(note.titles) : undefined,
    project: text(note.project),
    columns: Object.fromEntries(cells) as Record<string, CellValue>,
    source: excerptOf(note.source),
  };
}

/** A run record, and the folder that it is in. */
export type Part = RunRecord & { dir: string };

export function partOf(raw: Record<string, unknown>, dir: string): Part {
  if (Number(raw.version) > RUN_RECORD_VERSION)
    throw new Error('it was written by a newer jest-limelight. Upgrade to read it.');
  const { runId, session, suite, shard, start, totals } = raw;
  const isWhole =
    [runId, session, suite].every((value) => typeof value === 'string') &&
    typeof start === 'number' &&
    (shard === undefined || /^[1-9]\d{0,4}\/[1-9]\d{0,4}$/.test(text(shard)!)) &&
    (totals === undefined || isRecord(totals));
  if (!isWhole) throw new Error('it is not the record of a run');
  return { ...(raw as unknown as RunRecord), projects: strings(raw.projects), dir };
}

/** Cucumber's tags come with their `@`, and some adapters give a label twice. */
function labelsOf(value: unknown): Label[] {
  return records(value)
    .map(({ name, value: given }) => ({
      name: text(name) ?? '',
      value: (name === 'tag' ? text(given)?.replace(/^@(pytest\.mark\.)?/, '') : text(given)) ?? '',
    }))
    .filter(
      (label, index, all) =>
        label.name !== 'tag' ||
        (label.value !== '' &&
          all.findIndex(({ name, value: other }) => name === 'tag' && other === label.value) === index),
    );
}

export function resultOf(raw: unknown, dir: string, fileName: string): Result {
  if (!isRecord(raw) || (raw.name ?? raw.fullName ?? undefined) === undefined)
    throw new Error('it is not a test result');
  const node = nodeOf(raw, dir);
  const details = recordOf(raw.statusDetails);
  const fullName = text(raw.fullName) ?? node.name;
  const counted = records(raw.parameters).flatMap(({ name, value, excluded }) =>
    excluded ? [] : `${text(name)}:${text(value)}`,
  );
  const framework = text(records(raw.labels).find(({ name }) => name === 'framework')?.value);
  const [own, caseId] = [ownOf(raw.limelight), text(raw.testCaseId ?? raw.fullName)];
  const { name: title, status, start, duration, message, steps, attachments, parameters } = node;
  return {
    name: title || fullName,
    status,
    start,
    duration,
    message,
    steps,
    attachments,
    parameters,
    uuid: text(raw.uuid) ?? fileName,
    dir,
    // Two frameworks can give one id to different tests.
    key: `${framework} ${text(raw.testCaseId) ?? fullName} ${text(raw.historyId) ?? counted.sort().join()}`,
    retryKey:
      own || caseId === undefined ? undefined : JSON.stringify([framework, caseId, [...new Set(counted)].sort()]),
    fullName,
    titlePath: strings(raw.titlePath),
    labels: labelsOf(raw.labels),
    links: records(raw.links)
      .map(({ url, name, type }) => ({ url: text(url) ?? '', name: text(name) || undefined, type: text(type) }))
      .filter(({ url, name }) => url || name),
    trace: plain(details.trace),
    expected: plain(details.expected),
    actual: plain(details.actual),
    flaky: details.flaky === true,
    known: details.known === true,
    muted: details.muted === true,
    prose: PROSE.filter(([field]) => raw[field] || raw[`${field}Html`]).map(([field, title]) => ({
      title,
      text: text(raw[field]),
      html: text(raw[`${field}Html`]),
    })),
    own,
  };
}
