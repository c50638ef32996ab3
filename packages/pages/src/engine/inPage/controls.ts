// Runs in the page: which control an element stands for, and what state that is in.
import { ancestorsOf, closest, descendantsOf, isInside, isText, isVisible, tagOf, textOf } from '@limelight/dom';
import { isPasswordField } from '@limelight/model';
import { Miss, REMOVED } from './miss';

export type Field = HTMLInputElement;

const withRole = (roles: string): string => roles.replace(/\w+/g, '[role~=$&]');
const FIELDS = 'input, textarea, select';
export const TOGGLES = 'input[type=checkbox], input[type=radio]';
const CHECKABLE = withRole('checkbox, radio, switch, menuitemcheckbox, menuitemradio');
/** What acts as one, whatever part of it is hit. */
export const CONTROLS = `${FIELDS}, button, a[href], summary, option, ${CHECKABLE}, ${withRole('button, link, tab, option, menuitem')}`;

export const isRich = (element: Element): boolean => (element as HTMLElement).isContentEditable === true;

/** The slot that shows a host's own text. */
function slotOfText(host: Element): Element | undefined {
  const text = host.shadowRoot && [...host.childNodes].find((child) => isText(child) && child.data.trim() !== '');
  return (text as Text | undefined)?.assignedSlot ?? undefined;
}

/** Text in a button stands for the button, and a label for its control. */
export function controlOf(element: Element): Element {
  if (isRich(element) || element.matches(CONTROLS)) return element;
  const around = closest(slotOfText(element) ?? element, `${CONTROLS}, label`);
  return (around?.localName === 'label' ? (around as HTMLLabelElement).control : around) ?? element;
}

/** For what only a field can do. A web component also stands for the one field that it draws. */
export function fieldOf(element: Element): Element {
  if (element.matches('output, [aria-checked]')) return element;
  const control = controlOf(element);
  if (control !== element || !element.shadowRoot || element.matches(CONTROLS)) return control;
  const fields = descendantsOf(element.shadowRoot).filter((inner) => inner.matches(FIELDS) && !element.contains(inner));
  return fields.length === 1 ? fields[0]! : element;
}

export function isEnabled(element: Element): boolean {
  const control = controlOf(element);
  const around = ancestorsOf(control);
  const disables = (outer: Element): boolean =>
    outer.localName === 'fieldset'
      ? outer.hasAttribute('disabled') &&
        control.matches(`${FIELDS}, button, fieldset`) &&
        !around.includes(outer.querySelector(':scope > legend')!)
      : outer.matches(':disabled') || (Boolean(outer.shadowRoot) && outer.matches('[disabled]:not([disabled=false])'));
  const saying = around.find((outer) => outer.matches('[aria-disabled=true], [aria-disabled=false]'));
  return (
    saying?.getAttribute('aria-disabled') !== 'true' &&
    !around.some((outer) => outer.hasAttribute('inert') || disables(outer))
  );
}

function isReadOnly(field: Element): boolean {
  const saying = ancestorsOf(field).filter((outer) => outer === field || outer.shadowRoot || isRich(outer));
  return (field as Field).readOnly || saying.some((outer) => outer.getAttribute('aria-readonly') === 'true');
}

export const takesInput = (field: Element): boolean => isRich(field) || field.matches(FIELDS);

/** `null` for what cannot be checked. */
export function checkedState(field: Element): boolean | null {
  if (field.matches(TOGGLES)) return (field as Field).checked;
  return field.matches(`[aria-checked], ${CHECKABLE}`) ? field.getAttribute('aria-checked') === 'true' : null;
}

function isFocused(element: Element): boolean {
  return (element.getRootNode() as Document).activeElement === element;
}

export function hasFocusWithin(element: Element): boolean {
  let active = document.activeElement;
  while (active?.shadowRoot?.activeElement) active = active.shadowRoot.activeElement;
  return isInside(active, element);
}

/** What an action needs of its element. */
export interface Needs {
  visible?: boolean;
  enabled?: boolean;
  editable?: boolean;
}

export function demand(element: Element, needs: Needs = {}): void {
  if (!element.isConnected) throw new Miss(REMOVED);
  if (needs.visible && !isVisible(element)) throw new Miss('hidden');
  if (needs.enabled && !isEnabled(element)) throw new Miss('disabled');
  if (needs.editable && !takesInput(element)) throw new Miss(`${tagOf(element)}, which takes no text`);
  if (needs.editable && isReadOnly(element)) throw new Miss('read-only');
}

export interface ElementState {
  visible: boolean;
  enabled: boolean;
  editable: boolean;
  /** `null` for what cannot be checked. */
  checked: boolean | null;
  focused: boolean;
  isPassword: boolean;
  /** As it is shown, and then as it is written, if that differs. Empty unless it was asked for. */
  texts: string[];
  /** `null` for what has no value. */
  value: string | null;
  attribute: string | null;
  style: string;
}

export interface StateRequest {
  text?: boolean;
  attribute?: string;
  property?: string;
  /** The element stands for no other. */
  itself?: boolean;
}

export function textsOf(element: Element): string[] {
  if (element.localName !== 'select') return textOf(element);
  return [[...(element as HTMLSelectElement).selectedOptions].map(({ label }) => label).join(', ')];
}

export const valueOf = (field: Element): string | null =>
  field.matches(`${FIELDS}, output`) ? (field as Field).value : null;

export function stateOf(element: Element, { text, attribute, property, itself }: StateRequest): ElementState {
  demand(element);
  const field = itself ? element : fieldOf(element);
  const enabled = isEnabled(element);
  return {
    visible: isVisible(element),
    enabled,
    editable: enabled && takesInput(field) && !isReadOnly(field),
    checked: checkedState(field),
    focused: isFocused(element) || isFocused(field),
    isPassword: isPasswordField(field),
    texts: text ? textsOf(element) : [],
    value: valueOf(field),
    attribute: attribute ? element.getAttribute(attribute) : null,
    style: property ? getComputedStyle(element).getPropertyValue(property) : '',
  };
}
