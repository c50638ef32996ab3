// Runs in the page. Everything that we ask of an element, or do to it there, is one call of a function here.

export interface ElementState {
  visible: boolean;
  enabled: boolean;
  editable: boolean;
  /** `null` for what cannot be checked. */
  checked: boolean | null;
  focused: boolean;
  inViewport: boolean;
  isPassword: boolean;
  text: string;
  /** `null` for what has no value. */
  value: string | null;
  attribute: string | null;
  style: string;
}

type Control = HTMLInputElement;
export type Miss = { miss: string };
export type Aim = Miss | { x: number; y: number; box: string };

const tidy = (text: string): string => text.replace(/\s+/g, ' ').trim();
const textOf = (element: Element): string => tidy((element as HTMLElement).innerText ?? element.textContent ?? '');
const boxOf = (element: Element): string => JSON.stringify(element.getBoundingClientRect());
const nextFrame = (): Promise<unknown> =>
  new Promise((resolve) => (requestAnimationFrame(resolve), setTimeout(resolve, 100)));

function isVisible(element: Element): boolean {
  const { visibility, display } = getComputedStyle(element);
  if (display === 'contents') return [...element.children].some(isVisible) || textOf(element) !== '';
  const { width, height } = element.getBoundingClientRect();
  return visibility === 'visible' && width > 0 && height > 0 && element.checkVisibility();
}

const isEnabled = (element: Element): boolean =>
  !element.matches(':disabled') && !element.closest('[aria-disabled="true"], [inert]');
const isEditable = (element: Element): boolean =>
  isEnabled(element) &&
  ((element as HTMLElement).isContentEditable ||
    (element.matches('input, textarea, select') && !(element as Control).readOnly));

function isFocused(element: Element): boolean {
  return (element.getRootNode() as Document).activeElement === element;
}

function isInside(node: Node | null, element: Element): boolean {
  return (
    node !== null &&
    (node === element ||
      isInside((node as Element).assignedSlot ?? node.parentNode ?? (node as ShadowRoot).host ?? null, element))
  );
}

function tagOf({ localName, id, classList }: Element): string {
  return `<${localName}${id ? ` id="${id}"` : ''}${classList.length > 0 ? ` class="${classList.value.slice(0, 60)}"` : ''}>`;
}

function hitAt(x: number, y: number): Element | null {
  let hit = document.elementFromPoint(x, y);
  for (let inner = hit; inner?.shadowRoot && (inner = inner.shadowRoot.elementFromPoint(x, y)) && inner !== hit;)
    hit = inner;
  return hit;
}

function unready(element: Element, needs: { enabled?: boolean; editable?: boolean }): Miss | undefined {
  if (!element.isConnected) return { miss: 'it was removed from the page' };
  if (!isVisible(element)) return { miss: 'hidden' };
  if (needs.enabled && !isEnabled(element)) return { miss: 'disabled' };
  return needs.editable && !isEditable(element)
    ? { miss: element.matches('input, textarea') ? 'read-only' : `${tagOf(element)}, which takes no text` }
    : undefined;
}

/** A label stands for its control, as it does for a user: a styled checkbox often hides the real one. */
function reaches(node: Node | null, element: Element): boolean {
  return [element, ...((element as Control).labels ?? [])].some((target) => isInside(node, target));
}

/** Waits until the element could take a click, and says where. `lastBox` is where the previous try saw it. */
async function aim(
  given: Element,
  needs: Parameters<typeof unready>[1],
  lastBox?: string,
): Promise<Aim | (Miss & { box: string })> {
  const label =
    given.matches('[type=checkbox], [type=radio]') && !isVisible(given) && isEnabled(given)
      ? (given as Control).labels?.[0]
      : undefined;
  const element = label ?? given;
  const problem = unready(element, needs);
  if (problem) return problem;
  const centre = (): { x: number; y: number } => {
    const rect =
      [...element.getClientRects()].find(({ width, height }) => width > 0 && height > 0) ??
      element.getBoundingClientRect();
    return {
      x: (Math.max(0, rect.left) + Math.min(innerWidth, rect.right)) / 2,
      y: (Math.max(0, rect.top) + Math.min(innerHeight, rect.bottom)) / 2,
    };
  };
  if (!reaches(hitAt(centre().x, centre().y), given))
    element.scrollIntoView({ block: 'center', inline: 'center', behavior: 'instant' });
  const box = boxOf(element);
  // What is where the last try saw it has been still for longer than a frame, even if it was rendered anew.
  for (let frames = box === lastBox ? 0 : 2; frames > 0; frames--) {
    await nextFrame();
    if (!element.isConnected || boxOf(element) !== box)
      return { miss: element.isConnected ? 'moving' : 'it was removed from the page', box };
  }
  const { x, y } = centre();
  const hit = hitAt(x, y);
  return reaches(hit, given) ? { x, y, box } : { miss: hit ? `covered by ${tagOf(hit)}` : 'outside the viewport', box };
}

const GUARD = Symbol.for('jest-limelight.guard');
const GESTURE = ['pointerdown', 'mousedown', 'pointerup', 'mouseup', 'click', 'auxclick', 'contextmenu', 'dblclick'];

/**
 * Watches the click that is about to come. The page can change between our look and the click, or between the press and
 * the release; such a click is held back from whatever it hit, and reported, so that it can be tried again.
 */
function guard(element: Element): void {
  let [press, lost, landed]: [Event | undefined, boolean, boolean] = [undefined, false, false];
  // An element that its own press handler removes has had its click.
  const observer = new MutationObserver(() => (landed ||= !element.isConnected && Boolean(press?.eventPhase)));
  const listener = (event: Event): void => {
    if (!event.isTrusted || landed) return;
    const isOnTarget =
      reaches(event.composedPath()[0] as Node, element) ||
      element.contains(event.target as Node) ||
      (isInside(element, event.target as Element) && !!(event.target as Element).shadowRoot);
    if (event.type.endsWith('down')) press = event;
    lost ||= !isOnTarget && (event.type === 'pointerdown' || !element.isConnected);
    landed = !lost && /click|contextmenu/.test(event.type);
    if (!lost) return;
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  const release = (): boolean => {
    observer.disconnect();
    for (const type of GESTURE) removeEventListener(type, listener, true);
    return lost;
  };
  (Reflect.get(window, GUARD) as typeof release | undefined)?.();
  Reflect.set(window, GUARD, release);
  observer.observe(element.getRootNode(), { childList: true, subtree: true });
  for (const type of GESTURE) addEventListener(type, listener, true);
}

function announce(element: Element): void {
  for (const type of ['input', 'change']) element.dispatchEvent(new Event(type, { bubbles: true, composed: true }));
}

function moveCaretToEnd(element: Element): void {
  if ((element as HTMLElement).isContentEditable) return getSelection()?.collapse(element, element.childNodes.length);
  const input = element as Control;
  const { type, value } = input;
  // These two have a caret, but no way to move it.
  const isDisguised = element.matches('input[type=email], input[type=number]');
  if (isDisguised) input.type = 'text';
  if (typeof input.selectionStart === 'number') input.setSelectionRange(value.length, value.length);
  if (isDisguised) input.type = type;
}

function focus(element: Element): Miss | undefined {
  const wasFocused = isFocused(element);
  (element as HTMLElement).focus();
  if (!isFocused(element)) return { miss: `${tagOf(element)}, which cannot take the focus` };
  if (!wasFocused) moveCaretToEnd(element);
  return undefined;
}

const dom = {
  texts: (...elements: Element[]): string[] => elements.map(textOf),

  /** For each element, whether something in it has exactly this text. */
  holdsText: (key: string, ...elements: Element[]): boolean[] =>
    elements.map((element) => [...element.querySelectorAll('*')].some((inner) => textOf(inner) === key)),

  state(element: Element, attribute = '', property = ''): ElementState | Miss {
    if (!element.isConnected) return { miss: 'it was removed from the page' };
    const { top, left, bottom, right } = element.getBoundingClientRect();
    const aria = element.getAttribute('aria-checked');
    const visible = isVisible(element);
    return {
      visible,
      enabled: isEnabled(element),
      editable: isEditable(element),
      checked: element.matches('input[type=checkbox], input[type=radio]')
        ? (element as Control).checked
        : aria === null
          ? null
          : aria === 'true',
      focused: isFocused(element),
      inViewport: visible && bottom > 0 && right > 0 && top < innerHeight && left < innerWidth,
      isPassword:
        (element as Control).type === 'password' || /-password\b/.test(element.getAttribute('autocomplete') ?? ''),
      text:
        element.localName === 'select'
          ? [...(element as HTMLSelectElement).selectedOptions].map(({ label }) => label).join(', ')
          : textOf(element),
      value: element.matches('input, textarea, select, output') ? (element as Control).value : null,
      attribute: attribute ? element.getAttribute(attribute) : null,
      style: property && getComputedStyle(element).getPropertyValue(property),
    };
  },

  async aim(element: Element, needs: Parameters<typeof unready>[1], lastBox: string | undefined, guarded: boolean) {
    const result = await aim(element, needs, lastBox);
    if (guarded && !('miss' in result)) guard(element);
    return result;
  },

  /** Whether the guarded click went astray. */
  wasLost: (): boolean => (Reflect.get(window, GUARD) as (() => boolean) | undefined)?.() ?? false,

  focus: (element: Element): Miss | undefined => unready(element, { enabled: true }) ?? focus(element),

  /** In one go with its checks, so that nothing can come between them. The page gets the input event of a real edit. */
  fill(element: Element, text: string): Miss | undefined {
    const problem = unready(element, { enabled: true, editable: true }) ?? focus(element);
    if (problem) return problem;
    const input = element as Control;
    if (element.matches('select, [type=checkbox], [type=radio], [type=file]'))
      return { miss: `${tagOf(element)}, which takes no text` };
    if (/^(date|time|datetime-local|month|week|color|range)$/.test(input.type)) {
      Reflect.set(HTMLInputElement.prototype, 'value', text, input);
      if (input.value !== text.toLowerCase() && input.value !== text)
        return { miss: `a ${input.type} field, which refuses this value` };
      return void announce(element);
    }
    if (element.matches('input, textarea')) input.select();
    else getSelection()?.selectAllChildren(element);
    document.execCommand(text === '' ? 'delete' : 'insertText', false, text);
    return undefined;
  },

  select(element: Element, wanted: string[]): Miss | undefined {
    const problem = unready(element, { enabled: true });
    if (problem || !(element instanceof HTMLSelectElement))
      return problem ?? { miss: `${tagOf(element)}, which is no <select>` };
    if (wanted.length > 1 && !element.multiple) return { miss: 'a <select> that takes one choice' };
    const options = [...element.options].filter((option) => !option.matches(':disabled'));
    const chosen = wanted.map(
      (text) => options.find(({ label }) => tidy(label) === text) ?? options.find(({ value }) => value === text),
    );
    if (chosen.includes(undefined))
      return {
        miss: `the options ${options
          .slice(0, 20)
          .map(({ label }) => JSON.stringify(label))
          .join(', ')}`,
      };
    element.focus();
    for (const option of element.options) option.selected = chosen.includes(option);
    return void announce(element);
  },

  scroll(element: Element): Miss | undefined {
    return (
      unready(element, {}) ?? void element.scrollIntoView({ block: 'center', inline: 'center', behavior: 'instant' })
    );
  },

  /** Draws a frame around elements, over whatever covers them. With none, removes the frames. */
  outline(...elements: Element[]): void {
    for (const old of document.querySelectorAll('limelight-outline')) old.remove();
    elements[0]?.scrollIntoView({ block: 'nearest', inline: 'nearest', behavior: 'instant' });
    for (const element of elements) {
      const { top, left, width, height } = element.getBoundingClientRect();
      const frame = document.documentElement.appendChild(document.createElement('limelight-outline'));
      frame.popover = 'manual';
      frame.style.cssText = `all: initial; position: fixed; pointer-events: none; top: ${top - 2}px; left: ${left - 2}px; width: ${width + 4}px; height: ${height + 4}px; outline: 3px solid #f0f; box-shadow: 0 0 0 5px #fff`;
      frame.showPopover();
    }
  },
};

export type Dom = typeof dom;

export default function call(name: keyof Dom, ...args: unknown[]): unknown {
  return (dom[name] as (...given: unknown[]) => unknown)(...args);
}
