import type {
  BuiltInColumn,
  CellValue,
  Link,
  ReportFilter,
  ReportResult,
  SourceExcerpt,
  Status,
} from '@limelight/model';

// What the HTML file holds for its viewer. It never outlives the viewer that it is written with, so it has no version.

export type Pair = [name: string, value: string];

export interface ErrorData {
  message: string;
  trace?: string;
  expected?: string;
  actual?: string;
  source?: SourceExcerpt;
}

/** What most steps do not have. */
export interface StepExtras {
  steps?: StepData[];
  /** Indexes into `ReportData.media`. */
  media?: number[];
  parameters?: Pair[];
  message?: string;
}

/** A tuple, since steps are most of a report's bytes. `offset` is from the start of the attempt. */
export type StepData = [
  name: string,
  status: Status | 'unknown',
  offset: number,
  duration: number,
  extras?: StepExtras,
];

export interface AttemptData {
  result: ReportResult;
  start: number;
  duration: number;
  error?: ErrorData;
  steps?: StepData[];
  media?: number[];
  /** Hooks, as indexes into `ReportData.hooks`: many tests share one. */
  befores?: number[];
  afters?: number[];
  /** It belongs to an earlier run than the attempt that is shown. */
  earlierRun?: boolean;
}

export type Mark = 'new' | 'fixed' | 'flaky' | 'known' | 'muted';

export interface TestData extends AttemptData {
  id: string;
  name: string;
  /** Indexes into the lists of `ReportData`. */
  place: number;
  lane: number;
  labels: number;
  durationText?: string;
  marks?: Mark[];
  links?: Link[];
  parameters?: Pair[];
  prose?: { title: string; text?: string; html?: string; rendered?: string }[];
  /** One for each column that is not built in. */
  cells?: (CellValue | null)[];
  earlier?: AttemptData[];
  category?: string;
  /** An index into `ReportData.causes`. */
  cause?: number;
  /** Its results in earlier runs, oldest first, a letter of `RESULT_LETTERS` each, or `FLAKY_LETTER`. */
  past?: string;
  /** Its usual duration in earlier runs, where it now takes much longer. */
  usual?: number;
  /** The title for `-t` where it is not `name`; `''` for an entry that stands for its whole file. */
  title?: string;
}

export interface Place {
  file: string;
  suites: string[];
  project?: string;
  /** Its tests are Jest's, so there is a command to run them again. */
  isJest: boolean;
}

export type MediaKind = 'image' | 'svg' | 'video' | 'text' | 'html' | 'links' | 'diff' | 'trace' | 'file';

export interface MediaData {
  name: string;
  kind: MediaKind;
  type: string;
  role?: string;
  /** When a video begins. */
  start?: number;
  size?: number;
  /** For the name of its download. */
  extension?: string;
  text?: string;
  base64?: string;
  /** The file beside the report. With `text`, that is only the start of it. */
  href?: string;
  /** The images of a screen diff. */
  parts?: MediaData[];
  /** For a trace, whose `base64` is gzipped: where its assets are in `ReportData.traceAssets`. */
  assets?: number[];
  /** For a trace: the page by role and name. */
  outline?: string;
  /** Where the evidence of a failure is, from the project's root. */
  path?: string;
  /** Why it cannot be shown. */
  problem?: string;
}

export interface ColumnData {
  title: string;
  builtIn?: BuiltInColumn;
  /** An index into `TestData.cells`. */
  cell?: number;
}

export type Counts = Record<ReportFilter, number>;

export interface Notice {
  /** An `error` means that the results do not tell the whole story. */
  level: 'error' | 'note';
  text: string;
  trace?: string;
}

export interface ReportData {
  title: string;
  start: number;
  duration: number;
  durationText?: string;
  /** The run is still going. */
  running?: boolean;
  /** A part of the run is missing or unfinished. The first notices say which. */
  incomplete?: boolean;
  counts: Counts;
  summary: { before?: string; after?: string };
  notices: Notice[];
  environment: Pair[];
  build?: { name: string; url?: string };
  columns: ColumnData[];
  tests: TestData[];
  places: Place[];
  lanes: string[];
  labels: Pair[][];
  /** A hook's `offset` is its start in epoch milliseconds, and those of its steps are from there. */
  hooks: StepData[];
  causes: string[];
  media: MediaData[];
  /** The style sheets, images and fonts of all traces, each once, gzipped and as base64. */
  traceAssets: string[];
  runMedia: number[];
  /** The totals of earlier runs and this one. Absent without a history file. */
  trend?: { at: number; counts: Counts }[];
  view: { visible: readonly ReportFilter[]; sort: string; collapsed: readonly string[] };
}
