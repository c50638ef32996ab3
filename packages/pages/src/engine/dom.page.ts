// Runs in the page. Everything that we ask of an element, or do to it there, is one call of a function here.
import { isPasswordField } from '@limelight/model';
import { GUARD, aim, guard } from './inPage/aiming';
import {
  hitAt,
  isEditable,
  isEnabled,
  isFocused,
  isInViewport,
  isVisible,
  tagOf,
  textOf,
  tidy,
  unready,
  type Control,
  type Miss,
} from './inPage/looking';

export interface ElementState {
  visible: boolean;
  enabled: boolean;
  editable: boolean;
  /** `null` for what cannot be checked. */
  checked: boolean | null;
  focused: boolean;
  isPassword: boolean;
  text: string;
  /** `null` for what has no value. */
  value: string | null;
  attribute: string | null;
  style: string;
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
      isPassword: isPasswordField(element),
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

  inViewport: async (element: Element): Promise<boolean> => isVisible(element) && isInViewport(element),

  /** What is over a frame at a point of the page, if anything is. */
  coverOf(frame: Element, x: number, y: number): Miss | undefined {
    const hit = hitAt(x, y);
    return hit === frame
      ? undefined
      : { miss: hit ? `its frame is covered by ${tagOf(hit)}` : 'its frame is not in view' };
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
    return input.type === 'number' && text !== '' && input.value === ''
      ? { miss: 'a number field, which refuses this value' }
      : undefined;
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

  /** Draws a frame around elements, over whatever covers them. With none, removes the frames and scrolls back. */
  outline(...elements: Element[]): void {
    for (const old of document.querySelectorAll('limelight-outline')) {
      old.dispatchEvent(new Event('unscroll'));
      old.remove();
    }
    const boxes: [Element, number, number][] = [];
    for (let box = elements[0]?.parentNode; box; box = box.parentNode ?? (box as ShadowRoot).host)
      if (box instanceof Element) boxes.push([box, box.scrollLeft, box.scrollTop]);
    elements[0]?.scrollIntoView({ block: 'nearest', inline: 'nearest', behavior: 'instant' });
    for (const element of elements) {
      const { top, left, width, height } = element.getBoundingClientRect();
      const frame = document.documentElement.appendChild(document.createElement('limelight-outline'));
      frame.addEventListener('unscroll', () =>
        boxes.forEach(([box, x, y]) => box.scrollTo({ left: x, top: y, behavior: 'instant' })),
      );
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
