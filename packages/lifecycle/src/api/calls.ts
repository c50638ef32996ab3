import { LIMITS, isThenable, type AllureCalls, type FacadeAttachmentOptions, type Label, type Link, type Prose, type Status } from '@limelight/model';
import { warn } from '@limelight/system';
import { addAttachment, addScreenDiff, whenArrived, type AttachmentRequest } from '../attachments';
import type { Work } from '../plugins';
import type { Recorder } from '../recorder';
import { stringify } from '../stringify';

const STATUSES: unknown[] = ['passed', 'failed', 'broken', 'skipped'];

export function asStatus(value: unknown): Status | undefined {
  return STATUSES.includes(value) ? (value as Status) : undefined;
}

const optionalText = (value: unknown): string | undefined => (value === undefined ? undefined : stringify(value));

/** The Allure calls that only record something. */
export function createCalls(recorder: Recorder): AllureCalls<Work | void> {
  const labels = (...list: Label[]): void =>
    recorder.meta({ labels: list.map((item) => ({ name: stringify(item?.name), value: stringify(item?.value) })) });
  const links = (...list: Link[]): void =>
    recorder.meta({
      links: list.map((item) => ({
        url: stringify(item?.url),
        name: optionalText(item?.name),
        type: optionalText(item?.type),
      })),
    });
  const label = (name: string) => (value: string) => labels({ name, value });
  const link = (type: string) => (url: string, name?: string) => links({ url, name, type });
  const prose = (field: keyof Prose) => (text: string) =>
    recorder.meta({ [field]: stringify(text, LIMITS.messageLength) });
  const attach = (on?: 'run') => (name: string, content: unknown, given: FacadeAttachmentOptions) => {
    const options = typeof given === 'string' ? { contentType: given } : given;
    const request: AttachmentRequest = { name, type: options?.contentType, extension: options?.fileExtension, on };
    const encoding = options?.encoding ?? '';
    return whenArrived(recorder, name, content, (arrived) => {
      const isEncoded = typeof arrived === 'string' && Buffer.isEncoding(encoding);
      addAttachment(recorder, isEncoded ? Buffer.from(arrived, encoding) : arrived, request);
    });
  };
  const attachPath = (on?: 'run') => (name: string, path: string, options: FacadeAttachmentOptions) =>
    attach(on)(name, { path }, options);

  return {
    labels,
    links,
    label: (name, value) => labels({ name, value }),
    link: (url, name, type) => links({ url, name, type }),
    issue: link('issue'),
    tms: link('tms'),
    allureId: label('ALLURE_ID'),
    epic: label('epic'),
    feature: label('feature'),
    story: label('story'),
    parentSuite: label('parentSuite'),
    suite: label('suite'),
    subSuite: label('subSuite'),
    owner: label('owner'),
    severity: label('severity'),
    layer: label('layer'),
    tag: label('tag'),
    tags: (...names) => labels(...names.map((value) => ({ name: 'tag', value }))),
    parameter: (name, value, options) =>
      recorder.meta({ parameters: [recorder.redaction.parameter(name, value, options ?? {})] }),
    description: prose('description'),
    descriptionHtml: prose('descriptionHtml'),
    precondition: prose('precondition'),
    preconditionHtml: prose('preconditionHtml'),
    expectedResult: prose('expectedResult'),
    expectedResultHtml: prose('expectedResultHtml'),
    displayName: (name) => {
      let scope = recorder.current();
      while (scope?.kind === 'step') scope = scope.parent;
      if (scope?.kind === 'hook') recorder.rename(scope, name);
      else recorder.meta({ displayName: stringify(name, LIMITS.nameLength) });
    },
    historyId: (value) => recorder.meta({ historyId: stringify(value) }),
    testCaseId: (value) => recorder.meta({ testCaseId: stringify(value) }),
    flaky: () => recorder.meta({ flaky: true }),
    known: () => recorder.meta({ known: true }),
    muted: () => recorder.meta({ muted: true }),
    attachment: attach(),
    attachmentPath: attachPath(),
    attachTrace: (name, path) => attachPath()(name, path, 'application/vnd.allure.playwright-trace'),
    screenDiff: (name, images) => {
      const given = [images.expected, images.actual, images.diff] as unknown[];
      return whenArrived(recorder, name, given.some(isThenable) ? Promise.all(given) : given, (arrived) => {
        const [expected, actual, diff] = arrived as unknown[];
        addScreenDiff(recorder, name, { expected, actual, diff });
      });
    },
    globalAttachment: attach('run'),
    globalAttachmentPath: attachPath('run'),
    globalError: (...args) => {
      const details = typeof args[0] === 'string' ? (args[1] ?? { message: args[0] }) : args[0];
      const failure = recorder.describe(details);
      const trace = optionalText((details as { trace?: unknown } | undefined)?.trace) ?? failure.trace;
      recorder.emit({ type: 'global-error', failure: { ...failure, trace }, at: Date.now() });
    },
    metric: (key, given) => {
      const [name, value, now] = [stringify(key), Number(stringify(given)), Date.now()];
      if (!Number.isFinite(value)) warn(`the metric "${name}" was left out: ${stringify(given)} is not a number.`);
      else recorder.emit({ type: 'metric', metric: { id: name, key: name, value, start: now, stop: now } });
    },
    logStep: (name, status, error) =>
      recorder.close(recorder.stepScope(name), { status: asStatus(status), thrown: error && { error } }),
  };
}
