import type { Attachment, CellValue, Failure, Label, Link, Parameter, Prose } from './allure/allure';
import type { FileIdentity } from './allure/identity';
import type { Outcome, Status } from './allure/outcomes';
import type { LinkTemplates } from './options/options';
import { MASK, type Pattern } from './options/patterns';
import type { Secret } from './secrets/secret';

/** The version of the journal format. A killed run's journals are read by whichever release comes next. */
export const JOURNAL_VERSION = 2;

/** Facts about a test that are not its verdict. Later ones add to, or replace, earlier ones. */
export interface Metadata extends Prose {
  labels?: Label[];
  links?: Link[];
  parameters?: Parameter[];
  columns?: Record<string, CellValue>;
  displayName?: string;
  historyId?: string;
  testCaseId?: string;
  flaky?: boolean;
  known?: boolean;
  muted?: boolean;
}

/** Opens a journal, with all that the fold needs to work without the project's config. */
export interface FileEvent extends FileIdentity {
  type: 'file';
  version: number;
  /** Result file names derive from it, so folding a journal twice writes the same files. */
  uuid: string;
  runId: string;
  /** The Jest process that ran the file. Absent in version 1, as is `redact`. */
  session?: string;
  redact?: readonly Pattern[];
  at: number;
  /** Labels that every test in the file gets. */
  labels: Label[];
  links: LinkTemplates;
  project?: string;
  /** Set when another Jest project runs a file of the same path; tells this project's results from that one's. */
  twin?: string;
}

/** A test exists. Sent in the order of the source, before anything runs. */
export interface DeclareEvent {
  type: 'declare';
  id: number;
  /** Describe names and the title, as Jest knows them. */
  titles: string[];
  /** The title without metadata tokens. */
  name: string;
  /** The ids of the file and the describe blocks around it, outermost first. */
  within: number[];
  meta?: Metadata;
  deselected?: boolean;
}

/** Something that failed outside any test, and gets an entry of its own. */
export interface FileErrorEvent {
  type: 'file-error';
  id: number;
  at: number;
  suites: string[];
  name: string;
  failures: Failure[];
  /** The hook that failed, if one did. */
  hook?: number;
}

export interface Verdict {
  outcome: Outcome;
  failures: Failure[];
  /** Why the test was skipped or expected to fail. */
  reason?: string;
}

export interface Metric {
  id: string;
  key: string;
  value: number;
  start: number;
  stop: number;
}

/** One line of a journal. Ids are unique within it; `at` is in epoch milliseconds. */
export type JournalEvent =
  | FileEvent
  | DeclareEvent
  | FileErrorEvent
  // `blocks` are the runs of the describe blocks around the attempt; a retried describe runs more than once.
  | { type: 'attempt'; id: number; test: number; blocks: number[]; at: number }
  | { type: 'hook'; id: number; owner: number; phase: 'before' | 'after'; name: string; at: number }
  | { type: 'step'; id: number; parent: number; name: string; at: number }
  | { type: 'stop'; id: number; at: number; status?: Status; failure?: Failure }
  // A second verdict for one attempt replaces the first: Jest can add a late rejection to a finished test.
  | ({ type: 'verdict'; id: number; at?: number } & Verdict)
  // An attempt, or the hook of a block, used a fixture that outlives it: one whose hooks belong to `owner`, or a run fixture.
  | { type: 'uses'; user: number; owner?: number; runFixture?: string }
  // Results of other files that the hooks of `owner` ran for.
  | { type: 'served'; owner: number; results: string[] }
  | { type: 'meta'; on: number; meta: Metadata }
  | { type: 'rename'; on: number; name: string }
  | { type: 'parameter'; on: number; parameter: Parameter }
  // Without `on`, the attachment belongs to the run.
  | { type: 'attachment'; on?: number; attachment: Attachment; at: number }
  | { type: 'metric'; metric: Metric }
  | { type: 'global-error'; failure: Failure; at: number }
  // In version 2 this is in the journal's private file, never in the journal itself.
  | ({ type: 'secret' } & Secret)
  | { type: 'public-title'; title: string }
  | { type: 'environment'; values: Record<string, string> }
  // `order` lists the tests as Jest's result will, which `--randomize` changes.
  | { type: 'end'; order: number[] };

/** What a journal holds in place of a secret: the index of a line in its private file. */
export function standInFor(index: string): string {
  return `\uE000secret ${index}\uE001`;
}

/** A journal's JSON with its stand-ins replaced: by what they stand for or, where that is not known, by the mask. */
export function withoutStandIns(json: string, texts: ReadonlyMap<string, string>): string {
  return json.replace(/\uE000secret ([\w.]+)\uE001/g, (_, index: string) =>
    JSON.stringify(texts.get(index) ?? MASK).slice(1, -1),
  );
}

/** One line of a journal's private file, which is kept outside the results folder. */
export type PrivateLine = ({ type: 'secret' } & Secret) | { type: 'stand-in'; index: string; text: string };
