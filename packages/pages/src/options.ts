import { isRecord, oneOf, type OptionRule, type OptionRules } from '@limelight/model';

export interface WaitOptions {
  /** Milliseconds to wait. Default: the option `elements.timeout`. */
  timeout?: number;
}

export interface ActionOptions extends WaitOptions {
  /** Acts without waiting for the element to be enabled, still or free. */
  force?: boolean;
}

/** Pixels from the top left corner of an element, inside its border. */
export interface Position {
  x: number;
  y: number;
}

export interface CheckOptions extends ActionOptions {
  position?: Position;
}

export interface HoverOptions extends CheckOptions {
  /** Keys to hold. `ControlOrMeta` is Meta on macOS, and Control elsewhere. */
  modifiers?: readonly ('Alt' | 'Control' | 'ControlOrMeta' | 'Meta' | 'Shift')[];
}

export interface ClickOptions extends HoverOptions {
  button?: 'left' | 'middle' | 'right';
  /** Milliseconds to hold the button down. */
  delay?: number;
}

export interface KeyOptions extends WaitOptions {
  /** Milliseconds to hold each key down. */
  delay?: number;
}

export interface DragOptions extends ActionOptions {
  sourcePosition?: Position;
  targetPosition?: Position;
}

const position: OptionRule = [
  'a point, as in { x: 10, y: 5 }',
  (value) => isRecord(value) && Number.isFinite(value.x) && Number.isFinite(value.y),
];
const [modifierNames, isModifier] = oneOf('Alt', 'Control', 'ControlOrMeta', 'Meta', 'Shift');

const wait: OptionRules = { timeout: 'number' };
const action: OptionRules = { ...wait, force: 'boolean' };
const check: OptionRules = { ...action, position };
const hover: OptionRules = {
  ...check,
  modifiers: [`a list, each ${modifierNames}`, (value) => Array.isArray(value) && value.every(isModifier)],
};

/** The options of each kind of call. */
export const RULES = {
  wait,
  action,
  check,
  hover,
  click: { ...hover, button: oneOf('left', 'middle', 'right'), delay: 'number' },
  key: { ...wait, delay: 'number' },
  drag: { ...action, sourcePosition: position, targetPosition: position },
} satisfies Record<string, OptionRules>;
