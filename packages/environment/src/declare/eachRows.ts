import type { JestGlobals } from '@limelight/lifecycle';
import { isRecord, parameterNames, type AnyFunction } from '@limelight/model';

/** The named values of one row of a table. */
export type Row = [name: string, value: unknown][];

/** Says that one test or block is about to be declared for each row, by the call of `entry` that is under way. */
type Expect = (rows: Row[], entry: AnyFunction, declare: () => unknown) => unknown;

function templateRows(heading: string, cells: unknown[]): Row[] {
  const names = heading.replace(/\s/g, '').split('|');
  return Array.from({ length: Math.floor(cells.length / names.length) }, (_, row) =>
    names.map((name, column): Row[number] => [name, cells[row * names.length + column]]),
  );
}

function rowsOf(table: unknown, cells: unknown[], fn: unknown): Row[] {
  if (!Array.isArray(table) || typeof fn !== 'function') return [];
  if (cells.length > 0) return templateRows(String(table[0]), cells);
  const names = parameterNames(fn as AnyFunction);
  const spreads = table.every(Array.isArray);
  return table.map((row: unknown): Row => {
    const values = spreads ? (row as unknown[]) : [row];
    const [only] = values;
    const isPlain = values.length === 1 && isRecord(only) && Object.prototype.toString.call(only) === '[object Object]';
    // A getter is not called: it might throw, or count its calls.
    const fields = (holder: object): Row =>
      Object.entries(Object.getOwnPropertyDescriptors(holder)).flatMap(([name, field]): Row =>
        field.enumerable && 'value' in field ? [[name, field.value]] : [],
      );
    return isPlain ? fields(only) : values.map((value, index) => [names[index] ?? `arg${index}`, value]);
  });
}

/**
 * Wraps every `.each`, since Jest keeps nothing of a row but its title. `onTable` is called where the table is given,
 * and what it returns is called where the title is.
 */
export function watchTables({ test, describe }: JestGlobals, onTable: () => Expect): void {
  const seen = new Set<unknown>();
  const visit = (holder: unknown): void => {
    if (typeof holder !== 'function' || seen.has(holder)) return;
    seen.add(holder);
    const members = holder as unknown as Record<string, AnyFunction | undefined>;
    for (const name of ['only', 'skip', 'concurrent', 'failing']) visit(members[name]);
    const original = members.each;
    if (!original) return;
    members.each = (table: unknown, ...cells: unknown[]) => {
      const bound = original(table, ...cells) as AnyFunction;
      const expect = onTable();
      return function entry(...args: unknown[]): unknown {
        return expect(rowsOf(table, cells, args[1]), entry, () => bound(...args));
      };
    };
  };
  [test, describe].forEach(visit);
}
