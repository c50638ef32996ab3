import { useCallback, useEffect, useState } from 'preact/hooks';
import { data } from './report';

/** What the reader has chosen. All of it is in the address, so that a view can be sent to someone. */
export interface View {
  visible: string;
  sort: string;
  collapsed: string;
  q: string;
  group: string;
  cause: string;
  tab: string;
  /** The id of the one test to show. */
  test: string;
  /** Counts the presses of "Expand all" and "Collapse all", each of which undoes single rows' changes. Not in the address. */
  pressed?: number;
}

export type Change = (changes: Partial<View>) => void;

export const DEFAULTS: View = {
  visible: data.view.visible.join(),
  sort: data.view.sort,
  collapsed: data.view.collapsed.join(),
  q: '',
  group: '',
  cause: '',
  tab: '',
  test: '',
};

function fromAddress(): View {
  const given = [...new URLSearchParams(location.search), ...new URLSearchParams(location.hash.slice(1))];
  return { ...DEFAULTS, ...Object.fromEntries(given.filter(([name]) => Object.hasOwn(DEFAULTS, name))) };
}

function toAddress({ test, pressed: _, ...view }: View): void {
  const changed = Object.entries(view).filter(([name, value]) => value !== DEFAULTS[name as keyof View]);
  const query = new URLSearchParams(changed).toString().replaceAll('%2C', ',');
  replaceAddress(`${query && `?${query}`}${test && `#test=${test}`}`);
}

function replaceAddress(end: string): void {
  try {
    history.replaceState(null, '', location.pathname + end);
  } catch {
    // A mail client's sandbox forbids it. The view works without.
  }
}

type StepPlace = { test: string; attempt: number };

/** The attempt of this test that the address names, from 0. */
export function attemptInAddress(test: string): number | undefined {
  const given = new URLSearchParams(location.hash.slice(1));
  return given.get('test') === test && given.has('attempt') ? Number(given.get('attempt')) - 1 : undefined;
}

/** The step of this attempt that the address names, from 0. */
export function stepInAddress({ test, attempt }: StepPlace): number | undefined {
  const step = Number(new URLSearchParams(location.hash.slice(1)).get('step'));
  return attemptInAddress(test) === attempt && step >= 1 ? Math.floor(step) - 1 : undefined;
}

/** Puts a step in the address, which then opens that test alone, at that step. */
export function holdStep({ test, attempt }: StepPlace, step: number | undefined): void {
  replaceAddress(
    `${location.search}#test=${test}&attempt=${attempt + 1}${step === undefined ? '' : `&step=${step + 1}`}`,
  );
}

export function useView(): [View, Change] {
  const [view, setView] = useState(fromAddress);
  useEffect(() => {
    const follow = (): void => setView(fromAddress());
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);
  const change = useCallback<Change>(
    (changes) =>
      setView((before) => {
        const next = { ...before, test: '', ...changes };
        toAddress(next);
        return next;
      }),
    [],
  );
  return [view, change];
}

export function listOf(text: string): string[] {
  return text.toLowerCase().split(',').filter(Boolean);
}
