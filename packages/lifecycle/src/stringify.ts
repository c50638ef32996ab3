import { inspect, types } from 'node:util';
import { LIMITS, bounded } from '@limelight/model';

function isPlain(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return Array.isArray(value) || prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** JSON for anything. Cycles, BigInts, maps, sets and errors become something readable. */
export function toJson(value: unknown, indent?: number): string {
  const ancestors: unknown[] = [];
  function replace(this: unknown, _key: string, item: unknown): unknown {
    if (typeof item === 'bigint') return item.toString();
    if (typeof item !== 'object' || item === null) return item;
    ancestors.length = ancestors.lastIndexOf(this) + 1;
    if (ancestors.includes(item)) return '[Circular]';
    if (types.isRegExp(item)) return String(item);
    let shown: object = item;
    if (types.isMap(item) || types.isSet(item)) shown = [...item];
    if (types.isNativeError(item)) shown = { ...item, name: item.name, message: item.message };
    ancestors.push(item, shown);
    return shown;
  }
  try {
    return JSON.stringify(value, replace, indent) ?? String(value);
  } catch {
    return JSON.stringify(describe(value));
  }
}

function describe(value: unknown): string {
  try {
    return inspect(value, { depth: 3, breakLength: Infinity, maxStringLength: LIMITS.valueLength });
  } catch {
    return '[a value that cannot be shown]';
  }
}

/** Whether JSON of the value is small and plain. Stops early, so a huge value costs no more than a small one. */
function suitsJson(value: unknown, budget: { left: number }, depth = 0): boolean {
  if ((budget.left -= typeof value === 'string' ? value.length : 1) < 0) return false;
  if (typeof value !== 'object' || value === null || types.isDate(value)) return typeof value !== 'function';
  if (depth > LIMITS.valueDepth || !isPlain(value)) return false;
  if (Array.isArray(value) && value.length > budget.left) return false;
  return Object.values(value).every((item) => suitsJson(item, budget, depth + 1));
}

/** Any value as bounded text. Never throws. */
export function stringify(value: unknown, limit: number = LIMITS.valueLength): string {
  if (typeof value === 'string') return bounded(value, limit);
  try {
    if (typeof value === 'function') return `[Function ${value.name || 'anonymous'}]`;
    if (typeof value !== 'object' || value === null) return bounded(String(value), limit);
    if (types.isDate(value)) return value.toISOString();
    if (types.isNativeError(value)) return bounded(`${value.name}: ${value.message}`, limit);
    if (suitsJson(value, { left: limit })) return bounded(toJson(value), limit);
  } catch {
    // A getter or a proxy threw; inspecting calls neither.
  }
  return bounded(describe(value), limit);
}
