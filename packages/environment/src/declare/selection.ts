import { resolve } from 'node:path';
import {
  causeOf,
  compileMarks,
  fullNameOf,
  isRecord,
  parseJsonFile,
  type FileIdentity,
  type Label,
} from '@limelight/model';
import { warnOncePerRun, type Session } from '@limelight/session';
import { readIfPresent } from '@limelight/system';
import type { Declared } from './declarations';

interface PlanEntry {
  id?: string | number;
  selector?: string;
}

export function tagsOf(labels: Label[]): string[] {
  return [...new Set(labels.flatMap(({ name, value }) => (name === 'tag' ? value : [])))];
}

/** As in every Allure adapter, a plan that is empty or cannot be read selects all tests. */
function readTestPlan(session: Session): PlanEntry[] {
  const named = process.env.ALLURE_TESTPLAN_PATH;
  if (!named) return [];
  try {
    const bytes = readIfPresent(resolve(named));
    if (!bytes) throw new Error('it does not exist');
    const plan = parseJsonFile(bytes, 'it');
    if (!isRecord(plan) || plan.version !== '1.0' || !Array.isArray(plan.tests))
      throw new Error('it needs "version": "1.0" and a list of "tests"');
    return plan.tests.filter(isRecord);
  } catch (error) {
    const cause = causeOf(error).replace(/\.$/, '');
    warnOncePerRun(session, `all tests run, since ALLURE_TESTPLAN_PATH names ${resolve(named)} and ${cause}.`);
    return [];
  }
}

interface Filters {
  file: FileIdentity;
  session: Session;
  marks: string | undefined;
  namePattern: RegExp | null | undefined;
}

/** Whether a test is wanted by `-t`, the marks expression and Allure's test plan. */
export function selector({ file, session, marks, namePattern }: Filters): (test: Declared) => boolean {
  const plan = readTestPlan(session);
  const [names, ids] = [
    new Set(plan.map(({ selector: name }) => String(name).normalize())),
    new Set(plan.flatMap(({ id }) => (id === undefined ? [] : String(id)))),
  ];
  const hasMarks = marks === undefined ? undefined : compileMarks(marks);
  return ({ titles, name, labels }) => {
    if (namePattern && !namePattern.test(titles.join(' '))) return false;
    if (hasMarks && !hasMarks(tagsOf(labels))) return false;
    if (plan.length === 0 || names.has(fullNameOf(file, [...titles.slice(0, -1).filter(Boolean), name]).normalize()))
      return true;
    return labels.some((label) => label.name === 'ALLURE_ID' && ids.has(label.value));
  };
}
