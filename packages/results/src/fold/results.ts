import {
  LIMITS,
  OUTCOME_LABEL,
  RESULT_VERSION,
  bounded,
  fullNameOf,
  isRed,
  md5,
  mergeMetadata,
  statusOf,
  type Container,
  type Executable,
  type FileErrorEvent,
  type Label,
  type Link,
  type LinkTemplates,
  type MergedMetadata,
  type Metadata,
  type StatusDetails,
  type TestResult,
  type Verdict,
} from '@limelight/model';
import { orWarn } from '@limelight/system';
import { Histories, type Ids } from './history';
import { begun, detailsOf, type FileRecord, type TestRecord } from './replay';

const SUITE_LABELS = ['parentSuite', 'suite', 'subSuite'];

/** Everything that one result is made from. */
interface Entry {
  id: number;
  suites: string[];
  name: string;
  titles?: string[];
  body: Executable;
  verdict: Verdict;
  meta: MergedMetadata;
  ids: Ids;
}

function suiteLabels([parentSuite, suite, ...rest]: string[]): Label[] {
  return [parentSuite, suite, rest.join(' > ')]
    .map((value = '', index) => ({ name: SUITE_LABELS[index]!, value }))
    .filter(({ value }) => value);
}

function statusDetails({ outcome, failures, reason }: Verdict, { flaky, known, muted }: MergedMetadata): StatusDetails {
  const [first] = failures;
  const joined = (texts: string[]): string => bounded(texts.join('\n\n'), 2 * LIMITS.messageLength);
  const details: StatusDetails = { ...(first && detailsOf(first)), flaky, known, muted };
  if (failures.length > 1) {
    details.message = joined(failures.map(({ message }) => message));
    details.trace = joined(failures.map(({ trace, message }) => trace ?? message));
  }
  if (outcome === 'xfailed') return { ...details, known: true, message: `XFAIL: ${reason ?? 'expected to fail'}` };
  if (outcome === 'xpassed')
    return { ...details, message: details.message ?? `XPASS: ${reason ?? 'expected to fail'}` };
  return { ...details, message: details.message ?? reason };
}

function withTemplates(links: Link[], templates: LinkTemplates): Link[] {
  if (links.length === 0 || Object.keys(templates).length === 0) return links;
  const { formatLink } = require('allure-js-commons/sdk/reporter') as typeof import('allure-js-commons/sdk/reporter');
  return links.map((link) => {
    const filled = orWarn('apply a link template', () => formatLink(templates as never, link)) ?? link;
    // An id such as "SHOP-1" reads better than the address made from it.
    return filled.url === link.url ? filled : { ...filled, name: filled.name ?? link.url };
  });
}

/** Builds the Allure results of one reconciled file. They are masked as they are written. */
export class ResultBuilder {
  readonly results: TestResult[] = [];
  readonly containers: Container[] = [];
  readonly #record: FileRecord;
  readonly #histories: Histories;
  /** The results that the hooks of each attempt or block ran for. */
  readonly #children = new Map<number, string[]>();

  constructor(record: FileRecord) {
    this.#record = record;
    this.#histories = new Histories(record.header.twin);
    for (const test of record.tests.values()) this.#addTest(test);
    for (const error of record.fileErrors) this.#addFileError(error);
    for (const [owner, hooks] of record.hooks) {
      const children = this.#children.get(owner) ?? record.served.get(owner);
      if (children) this.containers.push({ uuid: this.uuid(owner, 'c'), children, ...hooks });
    }
  }

  /** The same journal always gives the same names. */
  uuid(id: number, kind = '0'): string {
    return this.#record.header.uuid.slice(0, -9) + kind + id.toString(16).padStart(8, '0');
  }

  #metadata(owners: number[]): Metadata[] {
    return owners.flatMap((id) => this.#record.metadata.get(id) ?? []);
  }

  #addTest({ declared, attempts }: TestRecord): void {
    const suites = declared.titles.slice(0, -1).filter(Boolean);
    const fullName = fullNameOf(this.#record.header, [...suites, declared.name]);
    const metaOf = (owners: number[]): MergedMetadata =>
      mergeMetadata(
        this.#record.metadata.size === 0
          ? [declared.meta]
          : [
              ...this.#metadata(declared.within),
              ...this.#metadata(owners.slice(0, -1)),
              declared.meta,
              ...this.#metadata(owners.slice(-1)),
            ],
      );
    const owners = attempts.map((attempt) => [
      ...attempt.blocks,
      ...this.#record.sharedFixtures(attempt).filter((owner) => typeof owner === 'number'),
      attempt.id,
    ]);
    const metas = owners.map(metaOf);
    // A test that was left out still takes its place among those of the same title.
    const ids = this.#histories.assign(fullName, metas.length > 0 ? metas : [metaOf([])]);
    if (declared.deselected) return;

    let failedBefore = false;
    let previousStart = -Infinity;
    attempts.forEach(({ id, body, verdict }, index) => {
      if (!verdict) return;
      const meta = metas[index]!;
      if (failedBefore && verdict.outcome === 'passed') meta.flaky = true;
      failedBefore ||= isRed(verdict.outcome);
      // Allure shows the attempt that started last, and two can start within a millisecond.
      previousStart = body.start = Math.max(body.start, previousStart + 1);
      body.stop = Math.max(body.stop, body.start);
      this.#add({ id, suites, name: declared.name, titles: declared.titles, body, verdict, meta, ids }, owners[index]!);
    });
  }

  #addFileError({ id, at, suites, name, failures, hook }: FileErrorEvent): void {
    const ran = hook === undefined ? undefined : this.#record.nodes.get(hook);
    const body: Executable = { ...(ran ?? begun(name, at)), stage: 'finished' };
    // Allure 3 links an attachment once, so the entry takes the hook's steps and evidence rather than sharing them.
    if (ran) Object.assign(ran, { steps: [], attachments: [] });
    const meta = mergeMetadata([]);
    const ids = this.#histories.assign(fullNameOf(this.#record.header, [...suites, name]), [meta]);
    this.#add(
      { id, suites, name, body, verdict: { outcome: failures[0]?.status ?? 'broken', failures }, meta, ids },
      [],
    );
  }

  #add({ id, suites, name, titles, body, verdict, meta, ids }: Entry, owners: number[]): void {
    const { header } = this.#record;
    const uuid = this.uuid(id);
    for (const owner of owners) {
      if (!this.#children.has(owner)) this.#children.set(owner, []);
      this.#children.get(owner)?.push(uuid);
    }
    const { outcome } = verdict;
    const defaults = [
      ...header.labels,
      { name: '_fallbackTestCaseId', value: md5(fullNameOf({ path: header.path }, [...suites, name])) },
      ...suiteLabels(suites),
      ...(outcome === 'xfailed' || outcome === 'xpassed' ? [{ name: OUTCOME_LABEL, value: outcome }] : []),
    ];
    this.results.push({
      uuid,
      testCaseId: ids.testCaseId,
      historyId: ids.historyId,
      stage: body.stage,
      start: body.start,
      stop: body.stop,
      steps: body.steps,
      attachments: body.attachments,
      name: meta.displayName ?? name,
      fullName: fullNameOf(header, [...suites, name]),
      titlePath: [...(header.packageName ? [header.packageName] : []), ...header.path.split('/'), ...suites],
      status: statusOf(outcome, verdict.failures.length > 0),
      statusDetails: statusDetails(verdict, meta),
      labels: meta.labels.length > 0 ? mergeMetadata([{ labels: defaults }, { labels: meta.labels }]).labels : defaults,
      links: withTemplates(meta.links, header.links),
      parameters: [...meta.parameters, ...body.parameters],
      description: meta.description,
      descriptionHtml: meta.descriptionHtml,
      precondition: meta.precondition,
      preconditionHtml: meta.preconditionHtml,
      expectedResult: meta.expectedResult,
      expectedResultHtml: meta.expectedResultHtml,
      limelight: {
        version: RESULT_VERSION,
        runId: header.runId,
        session: header.session,
        file: header.path,
        titles,
        project: header.project,
        columns: meta.columns,
        source: verdict.failures.find(({ source }) => source)?.source,
      },
    });
  }
}
