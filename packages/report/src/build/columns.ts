import { MASK, type BuiltInColumn, type CellValue, type Column, type ReportTest } from '@limelight/model';
import type { ColumnData } from '../data';
import { text } from '../read/shapes';
import { labelValues, type Case } from './cases';

const DEFAULT_COLUMNS: BuiltInColumn[] = ['result', 'test', 'duration', 'links'];

/** Calls a user's function. If it throws, the report says so once and goes on. */
export type Guard = <T>(what: string, call: () => T) => T | undefined;

/** A test, as users' functions see it. */
export function publicView({ last, earlier, result, flaky, place }: Case): ReportTest {
  const { name, fullName, labels, links, parameters } = last;
  return {
    name,
    fullName,
    suites: place.suites,
    file: place.file,
    result,
    start: last.start ?? 0,
    duration: last.duration,
    retries: earlier.length,
    flaky,
    message: last.message ?? '',
    description: last.prose.find(({ title }) => title === 'Description')?.text ?? '',
    labels,
    links,
    parameters: [...parameters],
    columns: last.own?.columns ?? {},
  };
}

function asCell(value: unknown): CellValue | null {
  if (value === undefined || value === null || value === '') return null;
  if (typeof value === 'boolean' || Number.isFinite(value)) return value as CellValue;
  return Array.isArray(value) ? value.join(', ') : (text(value) ?? null);
}

/** The table's columns, and how to fill those that are not built in. Columns that tests set come last unless listed. */
export function planColumns(
  given: readonly Column[] = [],
  cases: Case[],
  { guard, isSecret }: { guard: Guard; isSecret: (name: string) => boolean },
): { columns: ColumnData[]; cellsOf(test: Case): (CellValue | null)[] | undefined } {
  const listed: Column[] = given.some((column) => typeof column === 'string')
    ? [...given]
    : [...DEFAULT_COLUMNS, ...given];
  const titles = new Set(cases.flatMap(({ last }) => Object.keys(last.own?.columns ?? {})));
  for (const column of listed) if (typeof column !== 'string') titles.delete(column.title);
  const all: Column[] = [...listed, ...[...titles].map((title) => ({ title, value: () => null }))];
  const custom = all.filter((column) => typeof column !== 'string');

  const fill = (column: (typeof custom)[number], test: Case): CellValue | null => {
    const set = test.last.own?.columns;
    if (set && Object.hasOwn(set, column.title)) return set[column.title]!;
    if ('label' in column) return asCell(labelValues(test.last, column.label).join(', '));
    return 'value' in column
      ? (guard(`the column "${column.title}"`, () => asCell(column.value(publicView(test)))) ?? null)
      : null;
  };
  return {
    columns: all.map((column) =>
      typeof column === 'string'
        ? { title: column[0]!.toUpperCase() + column.slice(1), builtIn: column }
        : { title: column.title, cell: custom.indexOf(column) },
    ),
    cellsOf(test) {
      const cells = custom.map((column) => {
        const cell = fill(column, test);
        return cell !== null && isSecret(column.title) ? MASK : cell;
      });
      return cells.some((cell) => cell !== null) ? cells : undefined;
    },
  };
}
