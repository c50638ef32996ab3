import { render, type JSX } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { count, sorted } from '../wording';
import { Slowest, Timeline } from './charts';
import { Trends } from './history';
import { Overview } from './overview';
import { data } from './report';
import { selected } from './select';
import { useView } from './state';
import { TestTable } from './table';
import { Toolbar } from './toolbar';

const RELOAD_MS = 5_000;

/** `/` goes to the search; `j` and `k` go from row to row. */
function onKey(event: KeyboardEvent): void {
  if (
    event.ctrlKey ||
    event.metaKey ||
    event.altKey ||
    (event.target as Element).closest('input:not([type=checkbox]), select, dialog')
  )
    return;
  const by = { j: 1, k: -1 }[event.key];
  if (event.key === '/') document.getElementById('search')?.focus();
  else if (by) {
    const rows = [...document.querySelectorAll<HTMLElement>('.opener')];
    const row = document.activeElement?.closest('tbody');
    rows[row ? rows.findIndex((opener) => row.contains(opener)) + by : 0]?.focus();
  } else return;
  event.preventDefault();
}

/** Reloads a report that is still being written, unless the reader has begun to use it. */
function Live(): JSX.Element {
  useEffect(() => {
    const timer = setTimeout(() => location.reload(), RELOAD_MS);
    for (const type of ['pointerdown', 'keydown', 'wheel'])
      addEventListener(type, () => clearTimeout(timer), { once: true });
  }, []);
  return (
    <p class="notice" role="status">
      The run had not finished when this was written.{' '}
      <button class="quiet" onClick={() => location.reload()}>
        Reload
      </button>
    </p>
  );
}

function ThemeButton(): JSX.Element {
  const [isDark, setDark] = useState(matchMedia('(prefers-color-scheme: dark)').matches);
  const flip = (): void => {
    document.documentElement.style.colorScheme = isDark ? 'light' : 'dark';
    setDark(!isDark);
  };
  return (
    <button class="quiet" onClick={flip}>
      {isDark ? 'Light' : 'Dark'} theme
    </button>
  );
}

function App(): JSX.Element {
  const [view, change] = useView();
  const inOrder = useMemo(() => sorted(data, view.sort), [view.sort]);
  const tests = useMemo(() => selected(inOrder, view), [inOrder, view.visible, view.q, view.cause, view.test]);
  const tab = view.test ? '' : view.tab;
  useEffect(() => void (view.test && scrollTo(0, 0)), [view.test]);
  return (
    <>
      <header class="top">
        <h1>{data.title}</h1>
        <ThemeButton />
      </header>
      <main>
        {data.running && <Live />}
        {!view.test && <Overview change={change} />}
        {!view.test && <Toolbar view={view} change={change} />}
        <p class="showing soft" role="status">
          {tests.length < data.tests.length &&
            `Showing ${tests.length.toLocaleString('en')} of ${count(data.tests.length, 'test')}. `}
          {(view.test || view.cause) && (
            <button class="quiet" onClick={() => change({ cause: '' })}>
              Show all
            </button>
          )}
        </p>
        <h2 class="unseen">Tests</h2>
        {tab === 'timeline' ? (
          <Timeline tests={tests} />
        ) : tab === 'slowest' ? (
          <Slowest tests={tests} />
        ) : tab === 'trends' ? (
          <Trends tests={tests} />
        ) : (
          <TestTable tests={tests} view={view} change={change} />
        )}
      </main>
      <footer class="soft">
        jest-limelight · <kbd>/</kbd> search · <kbd>j</kbd> <kbd>k</kbd> next and previous test · <kbd>Enter</kbd> open
      </footer>
    </>
  );
}

addEventListener('keydown', onKey);
const root = document.getElementById('app')!;
root.replaceChildren();
render(<App />, root);
