import type { Outcome, Status } from './outcomes';

/** An Allure label, such as `{ name: 'owner', value: 'checkout team' }`. */
export interface Label {
  name: string;
  value: string;
}

/** A link shown with a test. A `url` that is not an address goes through the `links` template of its `type`. */
export interface Link {
  url: string;
  name?: string;
  type?: string;
}

/** `masked` and `hidden` values are both replaced before they are written. */
export type ParameterMode = 'default' | 'masked' | 'hidden';

/** A parameter of a test or step. An `excluded` one does not count towards the test's history. */
export interface Parameter {
  name: string;
  value: string;
  excluded?: boolean;
  mode?: ParameterMode;
}

export interface StatusDetails {
  message?: string;
  trace?: string;
  expected?: string;
  actual?: string;
  flaky?: boolean;
  known?: boolean;
  muted?: boolean;
}

/** What an attachment is to us, where its content type does not say. */
export interface AttachmentNote {
  role?: 'video' | 'screenshot' | 'source' | 'console' | 'network' | 'trace';
  /** When a video begins, in epoch milliseconds. */
  start?: number;
}

export interface Attachment {
  name: string;
  type: string;
  source: string;
  limelight?: AttachmentNote;
}

/** What tests, fixtures and steps have in common. */
export interface Executable {
  name: string;
  status: Status;
  statusDetails?: StatusDetails;
  stage: 'finished' | 'interrupted';
  start: number;
  stop: number;
  steps: Executable[];
  attachments: Attachment[];
  parameters: Parameter[];
}

/** The lines around the place where an error was thrown. */
export interface SourceExcerpt {
  file: string;
  line: number;
  firstLine: number;
  lines: string[];
}

export type CellValue = string | number | boolean;

/** The version of the `limelight` key in result files. */
export const RESULT_VERSION = 1;

/** What we store in a result beyond Allure's own model. Both generators ignore it. */
export interface ResultNote {
  version: number;
  runId: string;
  /** The Jest process that wrote it, as its `RunRecord` names it. */
  session?: string;
  /** The test file, relative to the project's `rootDir`. */
  file?: string;
  /** Describe names and the title as Jest knows them, for `-t`. Absent for a failure outside any test. */
  titles?: string[];
  project?: string;
  columns?: Record<string, CellValue>;
  source?: SourceExcerpt;
}

/** The free-text fields of a result. */
export interface Prose {
  description?: string;
  descriptionHtml?: string;
  precondition?: string;
  preconditionHtml?: string;
  expectedResult?: string;
  expectedResultHtml?: string;
}

export interface TestResult extends Executable, Prose {
  uuid: string;
  fullName: string;
  testCaseId: string;
  historyId: string;
  titlePath: string[];
  labels: Label[];
  links: Link[];
  limelight: ResultNote;
}

export interface Container {
  uuid: string;
  children: string[];
  befores: Executable[];
  afters: Executable[];
}

export interface Globals {
  errors: (StatusDetails & { timestamp: number })[];
  attachments: (Attachment & { timestamp: number })[];
  limelight?: Pick<ResultNote, 'version' | 'runId' | 'session'>;
}

/** One error, as text. */
export interface Failure {
  status: Extract<Outcome, 'failed' | 'broken'>;
  message: string;
  trace?: string;
  expected?: string;
  actual?: string;
  source?: SourceExcerpt;
}

export const IMAGE_DIFF_TYPE = 'application/vnd.allure.image.diff';
