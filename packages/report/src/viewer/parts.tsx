import Anser from 'anser';
import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Mark, Pair } from '../data';
import { isSafeLink } from '../wording';

export const MARK_NAMES: Record<Mark, string> = {
  new: 'New failure',
  fixed: 'Fixed',
  flaky: 'Flaky',
  known: 'Known',
  muted: 'Muted',
};

export function SafeLink({ url, children }: { url: string | undefined; children: ComponentChildren }): JSX.Element {
  if (!url || !isSafeLink(url)) return <span title={url}>{children}</span>;
  return (
    <a href={url} target="_blank" rel="noopener noreferrer">
      {children}
    </a>
  );
}

export function Pairs({ pairs }: { pairs: Pair[] }): JSX.Element {
  return (
    <dl class="pairs">
      {pairs.map(([name, value]) => (
        <div>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

/** Text with its terminal colours. The sixteen named ones come from the theme, so that they can be read on it. */
export function Ansi({ text }: { text: string }): JSX.Element {
  if (!text.includes('\u001b')) return <>{text}</>;
  const runs = Anser.ansiToJson(text, { use_classes: true, remove_empty: true });
  return (
    <>
      {runs.map(({ content, fg, fg_truecolor: exact, decorations }) => (
        <span
          class={[fg?.replace('bright-', ''), ...decorations.map((name) => `ansi-${name}`)].join(' ')}
          style={exact ? { color: `rgb(${exact})` } : undefined}
        >
          {content}
        </span>
      ))}
    </>
  );
}

/** Scrolls, so it must be reachable by keyboard. */
export function Code({ children, class: name = '' }: { children: ComponentChildren; class?: string }): JSX.Element {
  return (
    <pre class={`code ${name}`} tabIndex={0}>
      {children}
    </pre>
  );
}

/** A `<details>` whose content is made only when it is open. */
export function Fold({
  title,
  open = false,
  children,
}: {
  title: ComponentChildren;
  open?: boolean;
  children: () => ComponentChildren;
}): JSX.Element {
  const [isOpen, setOpen] = useState(open);
  return (
    <details class="fold" open={isOpen} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>{title}</summary>
      {isOpen && children()}
    </details>
  );
}

export function CopyButton({ text, children }: { text: string | (() => string); children: string }): JSX.Element {
  const [state, setState] = useState('');
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(typeof text === 'string' ? text : text());
      setState('Copied');
    } catch {
      setState('Select it to copy');
    }
    setTimeout(() => setState(''), 1_500);
  };
  return (
    <button class="quiet" aria-live="polite" onClick={() => void copy()}>
      {state || children}
    </button>
  );
}

/** Calls back when the element comes near the screen. It looks again whenever `again` changes. */
export function useNearScreen<E extends Element>(onNear: () => void, again?: unknown): { current: E | null } {
  const ref = useRef<E>(null);
  useEffect(() => {
    const observer = new IntersectionObserver(
      (entries) => entries.some(({ isIntersecting }) => isIntersecting) && onNear(),
      { rootMargin: '1200px' },
    );
    if (ref.current) observer.observe(ref.current);
    return () => observer.disconnect();
  }, [again]);
  return ref;
}
