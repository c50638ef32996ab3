import type { CellValue, Label, Link, Parameter } from '../allure/allure';

/** Worst first, which is the order that the Result column sorts in. */
export const REPORT_RESULTS = ['error', 'failed', 'xpassed', 'xfailed', 'skipped', 'passed'] as const;
export const FILTERS = ['failed', 'error', 'passed', 'skipped', 'xfailed', 'xpassed', 'rerun'] as const;

/** A result as the report words it. `error` is Allure's `broken`. */
export type ReportResult = (typeof REPORT_RESULTS)[number];

/** A result, or `rerun` for the tests that ran more than once. */
export type ReportFilter = (typeof FILTERS)[number];

/** A test, as the functions in the `report` options see it. */
export interface ReportTest {
  name: string;
  fullName: string;
  /** The describe names around it. */
  suites: string[];
  file: string;
  result: ReportResult;
  /** Epoch milliseconds. */
  start: number;
  /** Milliseconds. */
  duration: number;
  /** How many earlier attempts there were. */
  retries: number;
  flaky: boolean;
  message: string;
  description: string;
  labels: Label[];
  links: Link[];
  parameters: Parameter[];
  /** The cells that the test set with `extras.column`. */
  columns: Record<string, CellValue>;
}

export const BUILT_IN_COLUMNS = [
  'result',
  'test',
  'duration',
  'links',
  'description',
  'start',
  'file',
  'retries',
] as const;

export type BuiltInColumn = (typeof BUILT_IN_COLUMNS)[number];

/** A built-in column, the values of an Allure label, or a computed value. */
export type Column =
  | BuiltInColumn
  | { title: string; label: string }
  | { title: string; value: (test: ReportTest) => CellValue | null | undefined };

export interface ReportOptions {
  /** Default `'limelight-report/index.html'`. */
  file?: string;
  title?: string;
  /** The table's columns, in order. A list that names no built-in is added to the default four. */
  columns?: readonly Column[];
  /** Text before and after the totals. */
  summary?: { before?: string; after?: string };
  /** The filters that start switched on. Default: all. */
  visible?: readonly ReportFilter[];
  /** The column that the table starts sorted by, with `-` in front for descending, or `'original'`. Default `'result'`. */
  sort?: string;
  /** The results whose rows start collapsed, or `['all']`. Default `['passed']`. */
  collapsed?: readonly (ReportResult | 'all')[];
  /** Style sheets to add. */
  css?: string | readonly string[];
  formatDuration?: (milliseconds: number) => string;
  /** Return `false` to leave a test's row out. The totals still count it. */
  filter?: (test: ReportTest) => boolean;
  /** Text, or HTML that is shown without its scripts, to add to a test's details. */
  details?: (test: ReportTest) => string | { html: string } | null | undefined;
  /** Rewrite the report as test files finish. */
  live?: boolean;
  /** `false` puts script, styles and media in a folder beside the file, for a strict content policy. */
  selfContained?: boolean;
  /** Bytes of attachments inside the file; the rest go beside it. Default 20 MiB. */
  mediaBudget?: number;
  /** A file that keeps earlier runs' results and durations. */
  history?: string;
  /** How many runs that file keeps. Default 20. */
  historyLimit?: number;
  /** Also write the table to this Markdown file. */
  markdown?: string;
  /** Also write the table to this CSV file. */
  csv?: string;
  /** Also write the results to this JUnit XML file. */
  junit?: string;
  /** `false` keeps failures from being annotated at their lines on GitHub Actions. */
  annotations?: boolean;
  /** Also print the table when the run ends. */
  terminal?: boolean;
  /** `false` keeps the Markdown form out of GitHub's job summary. */
  jobSummary?: boolean;
}
