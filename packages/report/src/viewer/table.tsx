import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { ColumnData, TestData } from '../data';
import { RESULT_NAMES, cellText, count, sortKey } from '../wording';
import { Details } from './details';
import { Strip } from './history';
import { MARK_NAMES, SafeLink, useNearScreen } from './parts';
import { data, dateTime } from './report';
import { grouped, labelsOf, type Group } from './select';
import { listOf, type Change, type View } from './state';

/** Rows are made a page at a time, as the reader scrolls. */
const PAGE = 100;
const { columns } = data;
/** The column whose cell opens the row. */
const opener = columns.find(({ builtIn }) => builtIn === 'test') ?? columns[0];

function TestName({ test }: { test: TestData }): JSX.Element {
  const { project, file, suites } = data.places[test.place]!;
  return (
    <>
      <span class="name">{test.name}</span>
      {test.marks?.map((mark) => (
        <span class={`mark ${mark}`}>{MARK_NAMES[mark]}</span>
      ))}
      {test.earlier && <span class="mark">{count(test.earlier.length + 1, 'attempt')}</span>}
      {labelsOf(test, 'tag').map((tag) => (
        <span class="tag">@{tag}</span>
      ))}
      <Strip test={test} />
      <span class="path">{[project, file !== test.name && file, ...suites].filter(Boolean).join(' › ')}</span>
    </>
  );
}

function Cell({ test, column }: { test: TestData; column: ColumnData }): JSX.Element {
  switch (column.builtIn) {
    case 'result':
      return <span class={`result ${test.result}`}>{RESULT_NAMES[test.result]}</span>;
    case 'test':
      return <TestName test={test} />;
    case 'links':
      return (
        <>
          {test.links?.map(({ url, name }) => (
            <SafeLink url={url}>{name ?? url}</SafeLink>
          ))}
        </>
      );
    case 'start':
      return <>{dateTime(test.start)}</>;
    default:
      return <>{cellText(data, test, column)}</>;
  }
}

function Row({ test, isOpen, toggle }: { test: TestData; isOpen: boolean; toggle: () => void }): JSX.Element {
  return (
    <tbody class={`test ${test.result}`} data-id={test.id}>
      <tr
        class="row"
        onClick={(event) =>
          !(event.target as Element).closest('a') && getSelection()?.isCollapsed !== false && toggle()
        }
      >
        {columns.map((column) => (
          <td class={`is-${column.builtIn ?? 'custom'}`} data-title={column.title}>
            {column === opener ? (
              <button class="opener" aria-expanded={isOpen} onClick={(event) => (event.stopPropagation(), toggle())}>
                <Cell test={test} column={column} />
                {!isOpen && test.cause !== undefined && <span class="cause">{data.causes[test.cause]}</span>}
              </button>
            ) : (
              <Cell test={test} column={column} />
            )}
          </td>
        ))}
      </tr>
      {isOpen && (
        <tr class="more">
          <td colSpan={columns.length}>
            <Details test={test} />
          </td>
        </tr>
      )}
    </tbody>
  );
}

function GroupRow({ group, isOpen, toggle }: { group: Group; isOpen: boolean; toggle: () => void }): JSX.Element {
  return (
    <tbody class="group">
      <tr>
        <td colSpan={columns.length}>
          <button class="opener" aria-expanded={isOpen} onClick={toggle}>
            <span class="name">{group.title}</span>
            {group.failures > 0 && <span class="mark new">{group.failures.toLocaleString('en')} failed</span>}
            <span class="mark">{count(group.tests.length, 'test')}</span>
          </button>
        </td>
      </tr>
    </tbody>
  );
}

function Head({ sort, change }: { sort: string; change: Change }): JSX.Element {
  return (
    <thead>
      <tr>
        {columns.map((column) => {
          const key = sortKey(column);
          const order = { [key]: 'ascending' as const, [`-${key}`]: 'descending' as const }[sort.toLowerCase()];
          return (
            <th scope="col" class={`is-${column.builtIn ?? 'custom'}`} aria-sort={order}>
              <button onClick={() => change({ sort: order === 'ascending' ? `-${key}` : key })}>{column.title}</button>
            </th>
          );
        })}
      </tr>
    </thead>
  );
}

export function TestTable({ tests, view, change }: { tests: TestData[]; view: View; change: Change }): JSX.Element {
  const [, redraw] = useState({});
  // Both start afresh when what they are about changes.
  const flipped = useMemo(() => new Set<string>(), [view.collapsed, view.test, view.pressed]);
  const shown = useMemo(() => ({ limit: PAGE }), [tests, view.group]);
  const groups = useMemo(() => (view.test ? undefined : grouped(tests, view.group)), [tests, view.group, view.test]);
  const collapsed = listOf(view.collapsed);
  const isOpen = (item: TestData | Group): boolean => {
    if ('key' in item)
      return (collapsed.includes('none') || (groups?.length === 1 && view.group !== 'error')) !== flipped.has(item.key);
    return (
      (view.test !== '' || !(collapsed.includes('all') || collapsed.includes(item.result))) !== flipped.has(item.id)
    );
  };
  const toggle = (key: string) => (): void => {
    if (!flipped.delete(key)) flipped.add(key);
    redraw({});
  };
  const showMore = (): void => {
    shown.limit += PAGE;
    redraw({});
  };
  const items = groups?.flatMap((group) => [group, ...(isOpen(group) ? group.tests : [])]) ?? tests;
  const rest = items.length - shown.limit;
  const more = useNearScreen<HTMLButtonElement>(showMore, rest > 0 && `${items.length} ${shown.limit}`);
  return (
    <div class="card">
      <table class="tests">
        <Head sort={view.sort} change={change} />
        {items
          .slice(0, shown.limit)
          .map((item) =>
            'key' in item ? (
              <GroupRow key={item.key} group={item} isOpen={isOpen(item)} toggle={toggle(item.key)} />
            ) : (
              <Row key={item.id} test={item} isOpen={isOpen(item)} toggle={toggle(item.id)} />
            ),
          )}
      </table>
      {tests.length === 0 && <p class="empty">No test matches.</p>}
      {rest > 0 && (
        <button class="quiet wide" ref={more} onClick={showMore}>
          Show more ({rest.toLocaleString('en')} left)
        </button>
      )}
    </div>
  );
}
