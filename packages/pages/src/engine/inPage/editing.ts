// Runs in the page: the focus, the selection, and the fields that no keyboard can set.
import { ancestorsOf, isVisible, listed, tagOf, tidy } from '@limelight/dom';
import { demand, hasFocusWithin, isRich, type Field, type Needs } from './controls';
import { guardKeys } from './guard';
import { Miss } from './miss';

const TAKES_NO_TEXT = /^(button|checkbox|file|hidden|image|radio|reset|submit|select-one|select-multiple)$/;
const HAS_PICKER = /^(date|time|datetime-local|month|week|color|range)$/;

function announce(element: Element): void {
  element.dispatchEvent(new Event('input', { bubbles: true, composed: true }));
  element.dispatchEvent(new Event('change', { bubbles: true }));
}

/** In an editor, the focus is that of its outermost editable element. */
function focusHolderOf(element: Element): Element {
  const around = ancestorsOf(element);
  return isRich(element) ? (around[around.findIndex((outer) => !isRich(outer)) - 1] ?? around.at(-1)!) : element;
}

function moveCaretToEnd(element: Element): void {
  if (isRich(element)) return getSelection()?.collapse(element, element.childNodes.length);
  if (!element.matches('input, textarea')) return;
  const input = element as Field;
  const { type, value } = input;
  // These two have a caret, but no way to move it.
  const isDisguised = element.matches('input[type=email], input[type=number]');
  if (isDisguised) input.type = 'text';
  if (typeof input.selectionStart === 'number') input.setSelectionRange(value.length, value.length);
  if (isDisguised) input.type = type;
}

/** Gives an element the focus, and says whether that moved it. */
export function focus(element: Element, needs: Needs): boolean {
  demand(element, needs);
  const holder = focusHolderOf(element) as HTMLElement;
  const hadFocus = hasFocusWithin(holder) && (window === top || document.hasFocus());
  if (!hadFocus && window !== top) window.focus();
  holder.focus();
  if (!hasFocusWithin(holder))
    throw new Miss(isVisible(element) ? `${tagOf(element)}, which cannot take the focus` : 'hidden');
  if (!hadFocus) moveCaretToEnd(element);
  return !hadFocus;
}

/** The last check before keys are sent, which it then guards. */
export function awaitKeys(element: Element, needs: Needs): void {
  demand(element, needs);
  const holder = focusHolderOf(element);
  if (!hasFocusWithin(holder)) throw new Miss('the page moved the focus away from it');
  if (!holder.matches('body, html')) guardKeys(holder);
}

/** How a field takes this text. One that would refuse it is left as it is. */
export function wayToFill(element: Element, text: string): 'picker' | 'field' | 'editor' {
  if (!element.matches('input, textarea, select')) return 'editor';
  const { type } = element as Field;
  if (TAKES_NO_TEXT.test(type)) throw new Miss(`${tagOf(element)} of the type ${type}, which takes no text`, true);
  if (type !== 'number' && !HAS_PICKER.test(type)) return 'field';
  const trial = document.createElement('input');
  for (const name of ['type', 'min', 'max', 'step', 'value'])
    if (element.hasAttribute(name)) trial.setAttribute(name, element.getAttribute(name)!);
  trial.value = text.trim();
  const isTaken =
    type === 'range'
      ? text !== '' && Number(trial.value) === Number(text)
      : type === 'color'
        ? trial.value === text.trim().toLowerCase()
        : trial.value !== '' || text === '';
  // A number can be typed in more ways than it can be set, such as with a comma.
  if (!isTaken && !(type === 'number' && /^[+-]?\d+([.,]\d*)?$/.test(text.trim())))
    throw new Miss(`a ${type} field, which refuses this value`, true);
  return type === 'number' ? 'field' : 'picker';
}

export function pick(element: Element, text: string): void {
  demand(element);
  (element as Field).value = text.trim();
  announce(element);
}

export function selectContent(element: Element): void {
  demand(element);
  if (element.matches('input, textarea')) (element as Field).select();
  else getSelection()?.selectAllChildren(element);
}

/** For a browser whose protocol cannot insert a text as one edit. */
export function insertText(element: Element, data: string): void {
  const init = { inputType: 'insertText', data, bubbles: true, cancelable: true, composed: true };
  if (focusHolderOf(element).dispatchEvent(new InputEvent('beforeinput', init)))
    document.execCommand('insertText', false, data);
}

/** The options of a `<select>` that have these labels, or else these values. */
export function optionsFor(element: Element, wanted: string[], needs: Needs): Element[] {
  demand(element, needs);
  if (!(element instanceof HTMLSelectElement))
    throw new Miss(`${tagOf(element)}, which is no <select>. Click it, and then its option`, true);
  if (wanted.length > 1 && !element.multiple) throw new Miss('a <select> that takes one choice', true);
  const options = [...element.options].filter((option) => !option.matches(':disabled'));
  const chosen = wanted.map(
    (text) => options.find(({ label }) => tidy(label) === tidy(text)) ?? options.find(({ value }) => value === text),
  );
  if (chosen.includes(undefined)) throw new Miss(`the options ${listed(options.map(({ label }) => label))}`);
  return chosen as Element[];
}

export function select(element: Element, chosen: Element[]): void {
  for (const one of [element, ...chosen]) demand(one);
  const field = element as HTMLSelectElement;
  field.focus();
  field.selectedIndex = -1;
  for (const option of chosen) (option as HTMLOptionElement).selected = true;
  announce(element);
}
