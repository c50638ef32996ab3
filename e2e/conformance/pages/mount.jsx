import { useEffect, useState } from 'react';
import { createRoot } from 'react-dom/client';

export const FRUITS = ['Apple', 'Banana', 'Cherry', 'Date', 'Elderberry'];
export const NUMBERED = Array.from({ length: 500 }, (_, index) => `Item ${index + 1}`);

function App({ Widget }) {
  const [value, set] = useState();
  useEffect(() => {
    window.state = value;
    document.querySelector('#state').dataset.json = JSON.stringify(value);
  }, [value]);
  return <Widget value={value} set={set} />;
}

/** Shows the widget that the address names, and publishes what it passes to `set` as the application's state. */
export function mount(widgets) {
  createRoot(document.querySelector('main')).render(<App Widget={widgets[location.search.slice(1)]} />);
}

/** A widget for a library that does not use React. `start` is given an element to fill, and `set`. */
export const plain = (start) =>
  function Plain({ set }) {
    const [element, setElement] = useState();
    useEffect(() => {
      if (element) start(element, set);
    }, [element, set]);
    return <div ref={setElement} />;
  };
