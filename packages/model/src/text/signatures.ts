import type { AnyFunction } from '../api';

const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '{': '}' };
const PIECE = /\/\/.*|\/\*[\s\S]*?\*\/|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|`(?:\\[\s\S]|[^`\\])*`|[\s\S]/g;

/** The comma-separated items inside the first bracket of `source`, without comments. */
export function bracketItems(source: string): string[] {
  const items = [''];
  const open: string[] = [];
  for (const [piece] of source.matchAll(PIECE)) {
    if (piece.startsWith('//') || piece.startsWith('/*')) continue;
    if (piece === open.at(-1) && open.pop() && open.length === 0) break;
    if (piece === ',' && open.length === 1) items.push('');
    else if (open.length > 0) items[items.length - 1] += piece;
    if (piece in CLOSERS) open.push(CLOSERS[piece]!);
  }
  return items.map((item) => item.trim()).filter(Boolean);
}

const originals = new WeakMap<AnyFunction, AnyFunction>();

/** Notes that `wrapper` takes the parameters of `fn`. */
export function standingFor<F extends AnyFunction>(fn: AnyFunction, wrapper: F): F {
  originals.set(wrapper, originals.get(fn) ?? fn);
  return wrapper;
}

export function sourceOf(fn: AnyFunction): string {
  return Function.prototype.toString.call(originals.get(fn) ?? fn);
}

/** The source text of each of a function's parameters. */
export function parameterSources(fn: AnyFunction): string[] {
  const source = sourceOf(fn);
  const bare = /^(?:async\s+)?([\w$]+)\s*=>/.exec(source)?.[1];
  return bare ? [bare] : bracketItems(source);
}

/** The names of a function's parameters; `undefined` for one that is destructured or gathers the rest. */
export function parameterNames(fn: AnyFunction): (string | undefined)[] {
  return parameterSources(fn).map((source) => /^[\p{L}$_][\p{L}\d$_]*/u.exec(source)?.[0]);
}
