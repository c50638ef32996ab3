import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Trace, TraceFrame } from '@limelight/model';
import { count } from '../../wording';
import { CopyButton } from '../parts';
import type { Restored, Side } from '@limelight/dom';
import { snapshots } from './views';

const TARGET = '#e000e0';
const MATCH = '#1d6bff';

/** Outlines elements, and returns the way to undo that. */
function outline(elements: Element[], colour: string): () => void {
  const styled = elements.slice(0, 500) as HTMLElement[];
  const before = styled.map((element) => element.getAttribute('style'));
  for (const { style } of styled) {
    style.setProperty('outline', `3px solid ${colour}`, 'important');
    style.setProperty('box-shadow', `0 0 0 1000px ${colour}22 inset`, 'important');
  }
  return () =>
    styled.forEach((element, at) =>
      before[at] === null ? element.removeAttribute('style') : element.setAttribute('style', before[at]!),
    );
}

function markAction({ document, frame, elementAt }: Restored, side: Side): void {
  const target = elementAt(side === 'before' ? frame.targetBefore : frame.targetAfter);
  target?.setAttribute('data-limelight-target', '');
  outline(target ? [target] : [], TARGET);
  if (!frame.point || side !== 'before') return;
  const dot = document.documentElement.appendChild(document.createElement('limelight-point'));
  dot.popover = 'manual';
  dot.style.cssText = `all: initial; position: fixed; left: ${frame.point[0] - 7}px; top: ${frame.point[1] - 7}px; width: 10px; height: 10px; border: 2px solid #fff; border-radius: 50%; background: ${TARGET}; pointer-events: none`;
  dot.showPopover();
}

/** A recorded page at its own size, scaled to fit, with the tools to find a locator in it. */
export function Stage({
  trace,
  frames,
  side,
  onKey,
}: {
  trace: Trace;
  frames: TraceFrame[];
  side: Side;
  onKey: (event: KeyboardEvent) => void;
}): JSX.Element {
  const source = snapshots().documentOf(trace, frames[0], side)!;
  const [width, height] = source.viewport.map(Number) as [number, number];
  const box = useRef<HTMLDivElement>(null);
  const [scale, setScale] = useState(1);
  const [shown, setShown] = useState<Restored[]>([]);
  const [locator, setLocator] = useState('');
  const [isPicking, setPicking] = useState(false);
  const [verdict, setVerdict] = useState('');

  useLayoutEffect(() => {
    const fit = (): void => setScale(Math.min(1, box.current!.clientWidth / width, (0.8 * innerHeight) / height));
    const observer = new ResizeObserver(fit);
    observer.observe(box.current!);
    fit();
    return () => observer.disconnect();
  }, [width, height]);

  useLayoutEffect(() => {
    const iframe = Object.assign(document.createElement('iframe'), { title: 'The page at this step' });
    iframe.setAttribute('sandbox', 'allow-same-origin');
    iframe.style.cssText = `width: ${width}px; height: ${height}px; color-scheme: ${source.isDark ? 'dark' : 'light'}`;
    box.current!.replaceChildren(iframe);
    const focused = document.activeElement as HTMLElement | null;
    try {
      const restored = snapshots().restore(iframe, trace, frames, side);
      for (const one of restored) markAction(one, side);
      setShown(restored);
    } catch (error) {
      box.current!.replaceChildren(`This snapshot is damaged: ${String(error)}`);
    }
    // A dialog takes the focus as it opens.
    (focused?.isConnected && focused !== document.body ? focused : box.current!.closest<HTMLElement>('.trace'))?.focus({
      preventScroll: true,
    });
  }, [frames, side]);

  useLayoutEffect(() => {
    const stop = new AbortController();
    const point = (event: Event): void => {
      const element = event
        .composedPath()
        .find((node) => (node as Node).nodeType === 1 && (node as Element).localName !== 'slot');
      if (element) setLocator(snapshots().pick(element as Element, trace.testIdAttribute).locator);
    };
    for (const { document } of shown) {
      const options = { signal: stop.signal, capture: true };
      document.addEventListener('keydown', onKey, options);
      if (!isPicking) continue;
      document.addEventListener('pointerover', point, options);
      document.addEventListener(
        'pointerdown',
        (event) => (event.preventDefault(), point(event), setPicking(false)),
        options,
      );
    }
    return () => stop.abort();
  }, [shown, isPicking, onKey]);

  useEffect(() => {
    if (!locator.trim()) return setVerdict('');
    try {
      const [top = [], ...inFrames] = shown.map(({ document }) =>
        snapshots().find(document, locator, trace.testIdAttribute),
      );
      const framed = inFrames.flat();
      setVerdict(`${count(top.length, 'element')}${framed.length > 0 ? `, and ${framed.length} in frames` : ''}`);
      return outline([...top, ...framed], MATCH);
    } catch {
      return setVerdict('Not CSS, and not a locator');
    }
  }, [shown, locator]);

  return (
    <>
      <div class="locator">
        <button class="quiet" aria-pressed={isPicking} onClick={() => setPicking(!isPicking)}>
          Pick a locator
        </button>
        <input
          aria-label="Locator"
          placeholder="Or type one: by.role('button'), .css"
          spellcheck={false}
          value={locator}
          onInput={(event) => setLocator(event.currentTarget.value)}
        />
        <span class="soft" role="status">
          {verdict}
        </span>
        {locator && <CopyButton text={locator}>Copy</CopyButton>}
      </div>
      <div class="stage" ref={box} style={{ height: `${height * scale + 2}px`, '--scale': scale }} />
    </>
  );
}
