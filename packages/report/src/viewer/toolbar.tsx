import type { JSX } from 'preact';
import type { ReportFilter } from '@limelight/model';
import { RESULT_NAMES } from '../wording';
import { data } from './report';
import { GROUPINGS } from './select';
import { listOf, type Change, type View } from './state';

const TABS = {
  '': 'Tests',
  timeline: 'Timeline',
  slowest: 'Slowest',
  ...(data.trend && { trends: 'Flaky and slower' }),
};

export function Toolbar({ view, change }: { view: View; change: Change }): JSX.Element {
  const visible = listOf(view.visible);
  const names = Object.keys(RESULT_NAMES) as ReportFilter[];
  const toggle = (name: string): void =>
    change({ visible: names.filter((other) => visible.includes(other) !== (other === name)).join() });
  const pressed = (view.pressed ?? 0) + 1;
  return (
    <div class="toolbar">
      <div class="filters" role="group" aria-label="Results to show">
        {names.map((name) => (
          <label class={`filter ${name}`}>
            <input
              type="checkbox"
              name={name}
              checked={visible.includes(name)}
              disabled={data.counts[name] === 0}
              onChange={() => toggle(name)}
            />
            <b>{data.counts[name].toLocaleString('en')}</b> {RESULT_NAMES[name]}
          </label>
        ))}
      </div>
      <div class="tabs" role="group" aria-label="View">
        {Object.entries(TABS).map(([tab, title]) => (
          <button aria-pressed={view.tab === tab} onClick={() => change({ tab })}>
            {title}
          </button>
        ))}
      </div>
      <input
        type="search"
        id="search"
        aria-label="Search"
        placeholder="Search names, errors, @tags, is:flaky, !not"
        value={view.q}
        onInput={(event) => change({ q: event.currentTarget.value })}
      />
      {view.tab === '' && (
        <div class="actions">
          <select
            aria-label="Group by"
            value={view.group}
            onChange={(event) => change({ group: event.currentTarget.value })}
          >
            <option value="">No grouping</option>
            {Object.entries(GROUPINGS).map(([key, [title]]) => (
              <option value={key}>By {title.toLowerCase()}</option>
            ))}
          </select>
          <button class="quiet" onClick={() => change({ collapsed: 'none', pressed })}>
            Expand all
          </button>
          <button class="quiet" onClick={() => change({ collapsed: 'all', pressed })}>
            Collapse all
          </button>
        </div>
      )}
    </div>
  );
}
