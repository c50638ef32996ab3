import { OUTCOME_LABEL, groupBy, isRed, md5, type ReportResult } from '@limelight/model';
import type { Place } from '../data';
import type { Result } from '../read/shapes';

/** One test, with all its attempts. */
export interface Case {
  id: string;
  last: Result;
  /** Oldest first. */
  earlier: Result[];
  result: ReportResult;
  flaky: boolean;
  place: Place;
}

export function labelValues({ labels }: Result, name: string): string[] {
  return labels.filter((label) => label.name === name).map(({ value }) => value);
}

export function labelValue({ labels }: Result, name: string): string | undefined {
  return labels.find((label) => label.name === name)?.value;
}

export function resultName(result: Result): ReportResult {
  const { status, message = '' } = result;
  // allure-pytest marks these two only in the message.
  const outcome =
    labelValue(result, OUTCOME_LABEL) ?? /^(XFAIL|XPASS)\b/.exec(message)?.[1]?.toLowerCase().concat('ed');
  if (status === 'skipped') return outcome === 'xfailed' ? 'xfailed' : 'skipped';
  if (status === 'passed') return outcome === 'xpassed' ? 'xpassed' : 'passed';
  // A result with no status never finished, which is no pass.
  return status === 'failed' ? 'failed' : 'error';
}

function placeOf(result: Result): Place {
  const { own, fullName, titlePath } = result;
  const suites = (): string[] => ['parentSuite', 'suite', 'subSuite'].flatMap((name) => labelValues(result, name));
  if (own?.file !== undefined) {
    return {
      file: own.file,
      suites: own.titles?.slice(0, -1) ?? suites(),
      project: own.project,
      isJest: labelValue(result, 'framework') === 'jest',
    };
  }
  const fileAt = titlePath.findIndex((part) => /\.\w{1,5}$/.test(part));
  const file =
    fileAt >= 0
      ? titlePath.slice(0, fileAt + 1).join('/')
      : (/^([^#]+)#/.exec(fullName)?.[1] ?? labelValue(result, 'package') ?? '');
  return { file, suites: fileAt >= 0 ? titlePath.slice(fileAt + 1) : suites(), isJest: false };
}

const startOf = (result: Result): number => result.start ?? 0;
const fileKey = ({ own }: Result): string => `${own?.project}\0${own?.file}`;
const writerOf = ({ own }: Result): string | undefined => own?.session ?? own?.runId;

/**
 * As Allure 2 does, takes results for attempts of one test whatever their history ids. But those that differ in their
 * names too stay apart, so that a pass hides no other test's failure.
 */
function attemptsOf(results: Result[]): Map<string, Result[]> {
  const names = new Map<string, string>();
  return groupBy(results, ({ key, retryKey, name }) => {
    if (retryKey === undefined) return key;
    if (!names.has(key)) names.set(key, name);
    return `${retryKey} ${names.get(key)}`;
  });
}

/** Groups attempts into tests, by file and then in the order that they ran. */
export function casesOf(results: Result[]): Case[] {
  const byTime = results.toSorted((a, b) => startOf(a) - startOf(b));
  const lastRunOfFile = new Map(byTime.map((result) => [fileKey(result), writerOf(result)]));
  const taken = new Set<string>();
  const cases = [...attemptsOf(byTime)].flatMap(([group, attempts]): Case[] => {
    const last = attempts.pop()!;
    const key = taken.has(last.key) ? group : last.key;
    taken.add(key);
    // "The file failed to load" has no later attempt to replace it; a later run of the file does.
    if (last.own && !last.own.titles && lastRunOfFile.get(fileKey(last)) !== writerOf(last)) return [];
    const result = resultName(last);
    const failedBefore = attempts.some(({ status, own }) => isRed(status) && own?.runId === last.own?.runId);
    return [
      {
        id: md5(key).slice(0, 12),
        last,
        earlier: attempts,
        result,
        flaky: last.flaky || (result === 'passed' && failedBefore),
        place: placeOf(last),
      },
    ];
  });
  const order = (a: string, b: string): number => (a < b ? -1 : Number(a > b));
  return cases.sort((a, b) => order(a.place.project ?? '', b.place.project ?? '') || order(a.place.file, b.place.file));
}
