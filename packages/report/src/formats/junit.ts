import { resolve } from 'node:path';
import { groupBy, isRed, stripAnsi } from '@limelight/model';
import { posixRelative } from '@limelight/system';
import type { Case } from '../build/cases';
import type { ReportData } from '../data';
import type { Contents } from '../read/folders';
import { OUR_SUITES } from '../read/junit';
import type { AttachmentRef, Node, Result } from '../read/shapes';
import { errorsOf } from '../wording';

const FORBIDDEN = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;
const NAMED: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** What XML has no way to hold is spelt out, as in `\u0000`. */
function escaped(text: string, special = /[&<>\r]/g): string {
  return stripAnsi(text)
    .replace(FORBIDDEN, (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`)
    .replace(special, (sign) => NAMED[sign] ?? `&#${sign.charCodeAt(0)};`);
}

function element(name: string, attributes: Record<string, string | number | undefined>, content = ''): string {
  const given = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : ` ${key}="${escaped(String(value), /[&<>"\t\r\n]/g)}"`,
  );
  return `<${name}${given.join('')}${content ? `>${content}</${name}>` : '/>'}\n`;
}

const seconds = (ms: number): string => (ms / 1000).toFixed(3);
const attachmentsIn = ({ steps, attachments }: Node): AttachmentRef[] => [
  ...steps.flatMap(attachmentsIn),
  ...attachments,
];
const storyOf = ({ message = '', trace = '' }: Result): string =>
  (trace.includes(message) ? trace : `${message}\n${trace}`).trimEnd();

/** In the schema of Jenkins' xUnit plugin. It has every test, whatever `report.filter` leaves out of the table. */
export function renderJunit(data: ReportData, cases: Case[], { hooks }: Contents, rootDir: string): string {
  // GitLab and Jenkins look for a file from the top of the checkout.
  const top = process.env.CI_PROJECT_DIR || process.env.WORKSPACE || rootDir;

  function screenshotsOf(result: Result): string {
    const around = (hooks.get(result.uuid) ?? []).flatMap(({ befores, afters }) => [...befores, ...afters]);
    const pictures = [result, ...around]
      .flatMap(attachmentsIn)
      .filter(
        ({ type, source }) =>
          (type.startsWith('image/') || /\.(png|jpe?g)$/i.test(source)) && !/(^|[\\/])\.\.|^[\\/]|[\]\n]/.test(source),
      );
    // GitLab shows only the first, and the last one taken is that of the failure.
    const lines = pictures
      .reverse()
      .map(({ dir, source }) => `[[ATTACHMENT|${posixRelative(top, resolve(dir, source))}]]\n`);
    return lines.length > 0 ? element('system-out', {}, escaped(`\n${lines.join('')}`)) : '';
  }

  function testcase({ last, earlier, result }: Case, classname: string, name: string): string {
    const fault = (one: Result): Record<string, string | undefined> => ({
      message: one.message,
      type: one.status === 'failed' ? 'failed' : 'broken',
    });
    const isFailed = result === 'failed' || result === 'error';
    const retries = earlier
      .filter(({ status, own }) => isRed(status) && own?.runId === last.own?.runId)
      .map((one) =>
        element(
          `${isFailed ? 'rerun' : 'flaky'}${one.status === 'failed' ? 'Failure' : 'Error'}`,
          fault(one),
          element('stackTrace', {}, escaped(storyOf(one))) + screenshotsOf(one),
        ),
      );
    const outcome = isFailed
      ? element(result === 'failed' ? 'failure' : 'error', fault(last), escaped(storyOf(last)))
      : last.status === 'skipped'
        ? element('skipped', { message: last.message, type: result === 'xfailed' ? 'xfail' : undefined })
        : '';
    return element(
      'testcase',
      { classname, name, time: seconds(last.duration) },
      outcome + retries.join('') + screenshotsOf(last),
    );
  }

  const totals = (tests: Case[], more = 0): Record<string, number> => ({
    tests: tests.length + more,
    failures: tests.filter(({ result }) => result === 'failed').length,
    errors: tests.filter(({ result }) => result === 'error').length + more,
  });
  const suites = [
    ...groupBy(
      cases,
      ({ place }) => [place.project && `[${place.project}]`, place.file].filter(Boolean).join(' ') || 'Tests',
    ),
  ].map(([file, tests]) => {
    // GitLab keeps one test of each name.
    const times = new Map<string, number>();
    const rows = tests.map((test) => {
      const name = [...test.place.suites, test.last.name].join(' › ');
      times.set(name, (times.get(name) ?? 0) + 1);
      return testcase(test, file, times.get(name)! > 1 ? `${name} (${times.get(name)})` : name);
    });
    const { start } = tests[0]!.last;
    const more = {
      skipped: tests.filter(({ last }) => last.status === 'skipped').length,
      time: seconds(tests.reduce((sum, { last }) => sum + last.duration, 0)),
      timestamp: start && new Date(start).toISOString(),
    };
    return element('testsuite', { name: file, ...totals(tests), ...more }, `\n${rows.join('')}`);
  });
  const errors = errorsOf(data).map((text, index) =>
    element(
      'testcase',
      { classname: 'The run', name: `Error ${index + 1} of the run` },
      element('error', { message: text }, escaped(text)),
    ),
  );
  if (errors.length > 0)
    suites.unshift(element('testsuite', { name: 'The run', ...totals([], errors.length) }, `\n${errors.join('')}`));
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element('testsuites', { name: OUR_SUITES, ...totals(cases, errors.length), time: seconds(data.duration) }, `\n${suites.join('')}`)}`;
}
