import { existsSync } from 'node:fs';
import { basename, isAbsolute, relative, resolve } from 'node:path';
import { OUTCOME_LABEL, elementsAt, localName, type XmlElement } from '@limelight/model';
import { readXml } from './files';
import { resultOf, type AttachmentRef, type Result } from './shapes';

/** The name of the root element in the files that we write. */
export const OUR_SUITES = 'jest-limelight';

const ATTACHED = /\[\[ATTACHMENT\|([^\]\n]+)\]\]\n?/g;
/** A test's output can name any file, so only evidence is taken. */
const EVIDENCE = /\.(png|jpe?g|gif|webp|webm|mp4|zip)$/i;
const OUTPUTS = { 'system-out': 'Output', 'system-err': 'Error output' };

interface File {
  dir: string;
  identity: string;
  /** When it was written, for a suite that does not say when it ran. */
  at: number;
}

const childrenNamed = ({ children }: XmlElement, pattern: RegExp): XmlElement[] =>
  children.filter(({ name }) => pattern.test(localName(name)));

/** Surefire writes `1,234.5`, and some tools a decimal comma. */
function millisecondsOf(time = ''): number {
  const seconds = Number(time.includes('.') ? time.replaceAll(',', '') : time.replace(',', '.'));
  return seconds > 0 && seconds < 1e8 ? Math.round(seconds * 1000) : 0;
}

function detailsOf(faults: XmlElement[], name: string): { message?: string; trace?: string } {
  const parts = faults.map((fault) => {
    const body = (elementsAt(fault, 'stackTrace')[0] ?? fault).text.replace(/^\s*\n|\s+$/g, '');
    // Playwright may give only the test's place and title as the message, and begins the text with them.
    const given =
      /:\d+:\d+ /.test(fault.attributes.message ?? '') && fault.attributes.message!.endsWith(name.split(' › ').at(-1)!)
        ? ''
        : fault.attributes.message;
    const told = body
      .replace(/^.* › .*\n\s*\n/, '')
      .split(/\n\s+(?:at |>? *\d+ \|)/)[0]!
      .replace(/^ {4}/gm, (indent) => (body.startsWith(' ') ? '' : indent))
      .trim();
    // Or only the first line of it.
    const isStart = !given || (told.split('\n')[0]!.endsWith(given) && told.length < 2_000);
    return { message: (isStart ? told : given) || fault.attributes.type, body };
  });
  const joined = (texts: (string | undefined)[]): string | undefined => texts.filter(Boolean).join('\n\n') || undefined;
  return {
    message: joined(parts.map(({ message }) => message)),
    trace: joined(parts.map(({ message, body }) => (body === message ? '' : body))),
  };
}

function statusOf(faults: XmlElement[]): string {
  return faults.some(({ name }) => /failure$/i.test(name)) ? 'failed' : 'broken';
}

/** Reads JUnit XML as Surefire, pytest, jest-junit and Playwright write it. */
export class JunitReader {
  /** Tests of one name, as from two jobs of a matrix, stay apart: as attempts of one, a pass could hide a failure. */
  readonly #times = new Map<string, number>();

  constructor(private readonly rootDir: string) {}

  read(bytes: Buffer, file: File): { results: Result[]; errors: string[]; isOurs: boolean } {
    const results: Result[] = [];
    const errors: string[] = [];
    const clocks = new Map<XmlElement | undefined, number>();
    const red = new Set<XmlElement>();
    let last: { name: string; isRed: boolean } | undefined;
    const root = readXml(bytes, (element, around) => {
      const suite = around.at(-1);
      if (localName(element.name) === 'testcase') {
        const stamp = Date.parse(around.findLast(({ attributes }) => attributes.timestamp)?.attributes.timestamp ?? '');
        const start = clocks.get(suite) ?? (stamp > 0 ? stamp : Math.round(file.at));
        const name = JSON.stringify([suite?.attributes.name, element.attributes.classname, element.attributes.name]);
        // pytest writes a test again for a rerun, with no fault in the first, and for a tear-down that fails after it.
        const repeated = last?.name === name && suite?.attributes.name === 'pytest' ? results.at(-1) : undefined;
        if (!repeated) this.#times.set(name, (this.#times.get(name) ?? 0) + 1);
        const attempts = this.#attempts(element, around, file, {
          start,
          id: `${name} ${this.#times.get(name)}`,
          number: results.length,
        });
        const shown = attempts.at(-1)!;
        if (repeated && last!.isRed)
          repeated.trace = [repeated.trace, shown.message, shown.trace].filter(Boolean).join('\n\n');
        else results.push(...attempts);
        if (repeated?.status === 'passed')
          Object.assign(repeated, { status: 'failed', message: 'pytest ran it again.' });
        last = { name, isRed: shown.status === 'failed' || shown.status === 'broken' };
        if (last.isRed) for (const outer of around) red.add(outer);
        clocks.set(suite, start + shown.duration);
        return true;
      }
      if (!/^testsuites?$/.test(localName(element.name))) return false;
      const { name = 'A suite', failures, errors: broken } = element.attributes;
      const faults = childrenNamed(element, /^(error|failure)$/);
      if (faults.length > 0) errors.push(`${name}: ${detailsOf(faults, name).message ?? 'an error outside any test'}`);
      else if ((Number(failures) > 0 || Number(broken) > 0) && !red.has(element))
        errors.push(`${name} counts failures, but lists none.`);
      else return true;
      for (const outer of around) red.add(outer);
      return true;
    });
    return { results, errors, isOurs: root.attributes.name === OUR_SUITES };
  }

  /** The attempts of one `<testcase>`, with the one that counts last. */
  #attempts(
    test: XmlElement,
    around: XmlElement[],
    file: File,
    place: { start: number; id: string; number: number },
  ): Result[] {
    const { name = '', classname = '', time, status: flag } = test.attributes;
    const suite = around.findLast((outer) => localName(outer.name) === 'testsuite')?.attributes ?? {};
    const home =
      test.attributes.file ?? (classname.trim() === name.trim() || classname === '' ? (suite.file ?? '') : classname);
    const isPlaywright = suite.name === classname && /\.[cm]?[jt]sx?$/.test(classname);
    const group = isPlaywright ? suite.hostname : suite.name;
    const [faults, [skip]] = [childrenNamed(test, /^(failure|error)$/), childrenNamed(test, /^skipped$/)];
    const labels = [
      { name: 'framework', value: 'junit' },
      { name: 'package', value: home },
      ...(group && ![home, classname, 'pytest', 'undefined'].includes(group) ? [{ name: 'suite', value: group }] : []),
      ...(/xfail/.test(skip?.attributes.type ?? '') ? [{ name: OUTCOME_LABEL, value: 'xfailed' }] : []),
    ];
    const retries = childrenNamed(test, /^(flaky|rerun)(Failure|Error)$/);
    const parameters = elementsAt(test, 'properties', 'property').map(({ attributes, text }) => ({
      name: attributes.name,
      value: attributes.value ?? text,
      excluded: true,
    }));
    return [...retries, test].map((element, index) => {
      const own = element === test ? faults : [element];
      const status =
        own.length > 0 ? statusOf(own) : skip || /^(notrun|skipped|disabled)$/.test(flag ?? '') ? 'skipped' : 'passed';
      const raw = {
        uuid: `${file.identity}-${place.number + index}`,
        name: name.trim() || classname || 'Unnamed test',
        testCaseId: place.id,
        status,
        statusDetails: detailsOf(own.length > 0 ? own : skip ? [skip] : [], name),
        start: place.start,
        stop: place.start + millisecondsOf(element === test ? time : element.attributes.time),
        labels,
        parameters,
      };
      // A title is no path, whatever signs it has.
      return Object.assign(resultOf(raw, file.dir, ''), {
        fullName: home ? `${home}#${raw.name}` : raw.name.replaceAll('#', ' '),
        attachments: this.#attachments(element, file.dir),
      });
    });
  }

  #attachments(element: XmlElement, dir: string): AttachmentRef[] {
    return Object.entries(OUTPUTS).flatMap(([tag, name]) => {
      const found: AttachmentRef[] = [];
      const printed = elementsAt(element, tag)
        .map(({ text }) => text)
        .join('\n');
      const content = printed.replace(ATTACHED, (whole, given: string) => {
        if (!EVIDENCE.test(given)) return whole;
        const path =
          [dir, this.rootDir].map((from) => resolve(from, given.replaceAll('\\', '/'))).find(existsSync) ??
          resolve(dir, given);
        const way = relative(dir, path);
        const from = way.startsWith('..') || isAbsolute(way) ? this.rootDir : dir;
        found.push({ name: basename(path), type: '', dir: from, source: relative(from, path) });
        return '';
      });
      return content.trim() === ''
        ? found
        : [...found, { name, type: 'text/plain', dir, source: '', content: content.replace(/^\s*\n|\s+$/g, '') }];
    });
  }
}
