import { DndContext, PointerSensor, useSensor, useSensors } from '@dnd-kit/core';
import { SortableContext, arrayMove, useSortable } from '@dnd-kit/sortable';
import { useVirtualizer } from '@tanstack/react-virtual';
import { useRef } from 'react';
import Sortable from 'sortablejs';
import { FRUITS, NUMBERED, mount, plain } from './mount.jsx';

function SortableRow({ id }) {
  const { attributes, listeners, setNodeRef, transform, transition } = useSortable({ id });
  const style = { padding: 12, transition, transform: transform && `translateY(${transform.y}px)` };
  return (
    <li ref={setNodeRef} style={style} {...attributes} {...listeners}>
      {id}
    </li>
  );
}

const dndKit = (activationConstraint) =>
  function DndKit({ value = FRUITS, set }) {
    const sensors = useSensors(useSensor(PointerSensor, { activationConstraint }));
    const drop = ({ active, over }) =>
      set(arrayMove(value, value.indexOf(active.id), value.indexOf((over ?? active).id)));
    return (
      <DndContext sensors={sensors} onDragEnd={drop}>
        <SortableContext items={value}>
          <ul>
            {value.map((id) => (
              <SortableRow key={id} id={id} />
            ))}
          </ul>
        </SortableContext>
      </DndContext>
    );
  };

const sortable = (options) =>
  plain((element, set) => {
    element.innerHTML = `<ul>${FRUITS.map((id) => `<li data-id="${id}" style="padding: 12px">${id}</li>`).join('')}</ul>`;
    const list = Sortable.create(element.firstChild, { ...options, onEnd: () => set(list.toArray()) });
  });

mount({
  virtual({ set }) {
    const scroller = useRef();
    const rows = useVirtualizer({
      count: NUMBERED.length,
      getScrollElement: () => scroller.current,
      estimateSize: () => 30,
      overscan: 6,
    });
    return (
      <div ref={scroller} role="list" tabIndex={0} style={{ height: 200, overflow: 'auto' }}>
        <div style={{ height: rows.getTotalSize(), position: 'relative' }}>
          {rows.getVirtualItems().map(({ index, start }) => (
            <div
              key={index}
              role="listitem"
              onClick={() => set(NUMBERED[index])}
              style={{ position: 'absolute', width: '100%', height: 30, transform: `translateY(${start}px)` }}
            >
              {NUMBERED[index]}
            </div>
          ))}
        </div>
      </div>
    );
  },
  dndKit: dndKit(),
  dndKitDistance: dndKit({ distance: 8 }),
  sortable: sortable(),
  sortableAnimated: sortable({ animation: 150 }),
  sortableFallback: sortable({ forceFallback: true }),
});
