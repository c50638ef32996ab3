// Runs in an isolated world of each frame, where the page's scripts can neither see it nor replace what it uses.
// Everything that we ask of an element, or do to it there, is one call of a function here.
import { ancestorsOf, textOf } from '@limelight/dom';
import { isPasswordField } from '@limelight/model';
import { aim, approach, scrollTo, staysStill } from './inPage/aiming';
import { checkedState, demand, fieldOf, stateOf, takesInput } from './inPage/controls';
import { awaitKeys, focus, insertText, optionsFor, pick, select, selectContent, wayToFill } from './inPage/editing';
import { shareOfViewport, throughFrame } from './inPage/frames';
import { endGuard, guardClick } from './inPage/guard';
import { find, findNearby, readItems } from './inPage/lists';
import { Miss, REMOVED } from './inPage/miss';
import { intersectsViewport, outline, overlapsViewport, restore, reveal } from './inPage/showing';

const dom = {
  aim,
  approach,
  awaitKeys,
  demand,
  endGuard,
  find,
  findNearby,
  focus,
  guardClick,
  insertText,
  intersectsViewport,
  optionsFor,
  outline,
  overlapsViewport,
  pick,
  readItems,
  restore,
  reveal,
  scrollTo,
  select,
  selectContent,
  shareOfViewport,
  stateOf,
  staysStill,
  throughFrame,
  wayToFill,

  hasFocus: (): boolean => document.hasFocus(),
  hasPointer: (): boolean => document.documentElement.matches(':root:hover'),
  isParsed: (): boolean => document.readyState !== 'loading',

  /** The field that an element stands for, and what an action must know of it. */
  field(element: Element) {
    demand(element);
    const field = fieldOf(element);
    return {
      field,
      isPassword: isPasswordField(field),
      /** It is no field, but its author gave it keys of its own, as a drop-down or a terminal has. */
      takesKeys: !takesInput(field) && field.hasAttribute('tabindex') && !field.matches('button, a'),
      checked: checkedState(field),
      isRadio: field.matches('input[type=radio], [role~=radio]'),
      files: field.matches('input[type=file]') ? (field.hasAttribute('multiple') ? 'many' : 'one') : undefined,
    };
  },

  /** The nearest text around an element, which tells it from another of its kind. */
  surroundings(element: Element): string {
    for (const outer of ancestorsOf(element)) {
      const [text] = textOf(outer);
      if (text) return text.slice(0, 500);
    }
    return '';
  },
};

export type Dom = typeof dom;

/** What a call in the page comes back as. */
export type Answer = { value: unknown } | { miss: string; isFinal: boolean } | { error: string };

/** Node knows an element by a number. The first is random, so that one from an earlier document means nothing here. */
let lastId = Math.floor(Math.random() * 2 ** 48);
const ids = new WeakMap<Node, number>();
const nodes = new Map<number, WeakRef<Node>>();
const gone = new FinalizationRegistry<number>((id) => nodes.delete(id));

function idOf(node: Node): number {
  if (ids.has(node)) return ids.get(node)!;
  ids.set(node, ++lastId);
  nodes.set(lastId, new WeakRef(node));
  gone.register(node, lastId);
  return lastId;
}

const nodeOf = (id: number): Node | undefined => nodes.get(id)?.deref();

function revived(_: string, value: unknown): unknown {
  const { $node, $pattern } = (value ?? {}) as { $node?: number; $pattern?: [string, string] };
  if ($node === undefined) return $pattern ? new RegExp(...$pattern) : value;
  const node = nodeOf($node);
  if (!node) throw new Miss(REMOVED);
  return node;
}

const ABOUT_TARGET: (keyof Dom)[] = ['approach', 'field', 'scrollTo', 'stateOf'];

async function answer(call: string): Promise<Answer> {
  try {
    const [name, ...args] = JSON.parse(call, revived) as [keyof Dom, ...unknown[]];
    // The trace outlines the element that a step was about.
    if (ABOUT_TARGET.includes(name) && (args[0] as Element).localName !== 'iframe')
      Reflect.set(globalThis, 'limelightTarget', new WeakRef(args[0] as Element));
    return { value: await (dom[name] as (...given: unknown[]) => unknown)(...args) };
  } catch (error) {
    return error instanceof Miss ? { miss: error.message, isFinal: error.isFinal } : { error: String(error) };
  }
}

const engine = {
  idOf,
  nodeOf,
  run: async (calls: string[]): Promise<string> =>
    JSON.stringify(await Promise.all(calls.map(answer)), (_, value: unknown) =>
      value instanceof Node ? { $node: idOf(value) } : value,
    ),
};

export default function install(): void {
  if (!Object.hasOwn(globalThis, 'limelightEngine')) Reflect.set(globalThis, 'limelightEngine', engine);
}
