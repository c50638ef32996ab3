import { basename } from 'node:path';
import type { Phrase } from '@limelight/lifecycle';

/** What a step says. `text` and a `key` of one character may be going into a password field. */
export interface Call {
  phrase: Phrase;
  selector?: unknown;
  text?: unknown;
  key?: unknown;
  value?: unknown;
  files?: unknown;
  url?: unknown;
  target?: unknown;
  /** Numbers, which go in without quotation marks. */
  plain?: Record<string, unknown>;
}

type Describe = (...args: unknown[]) => Call;
export type Calls = Record<string, Describe>;

const only =
  (phrase: Phrase): Describe =>
  () => ({ phrase });
const at =
  (phrase: Phrase): Describe =>
  (x, y) => ({ phrase, plain: { x, y } });
const address =
  (phrase: Phrase): Describe =>
  (url) => ({ phrase, url: typeof url === 'string' ? url : undefined });
const key =
  (phrase: Phrase): Describe =>
  (name) => ({ phrase, key: name });

function click(options: unknown): Call {
  const { button, count, clickCount } = (options ?? {}) as { button?: string; count?: number; clickCount?: number };
  return { phrase: button === 'right' ? 'rightClick' : (count ?? clickCount) === 2 ? 'doubleClick' : 'click' };
}

const ON_ELEMENT: Calls = {
  click,
  hover: only('hover'),
  focus: only('focus'),
  tap: only('tap'),
  type: (text) => ({ phrase: 'type', text }),
  select: (...values) => ({ phrase: 'select', value: values.join(', ') }),
};

const waitForSelector: Describe = (selector) => ({ phrase: 'waitFor', selector });

export const FRAME_CALLS: Calls = {
  ...Object.fromEntries(
    Object.entries(ON_ELEMENT).map(([name, describe]): [string, Describe] => [
      name,
      (selector, ...rest) => ({ ...describe(...rest), selector }),
    ]),
  ),
  goto: address('goto'),
  setContent: only('setContent'),
  waitForSelector,
  waitForFunction: only('waitForFunction'),
  waitForNavigation: only('waitForNavigation'),
};

export const PAGE_CALLS: Calls = {
  ...FRAME_CALLS,
  reload: only('reload'),
  goBack: only('back'),
  goForward: only('forward'),
  waitForNetworkIdle: only('waitForNetworkIdle'),
  waitForRequest: address('waitForRequest'),
  waitForResponse: address('waitForResponse'),
  waitForFrame: address('waitForFrame'),
  waitForFileChooser: only('waitForFileChooser'),
};

export const HANDLE_CALLS: Calls = {
  ...ON_ELEMENT,
  press: key('press'),
  uploadFile: (...paths) => ({ phrase: 'upload', files: paths.map((path) => basename(String(path))).join(', ') }),
  scrollIntoView: only('scroll'),
  dragAndDrop: (target) => ({ phrase: 'drag', target }),
  waitForSelector,
};

export const LOCATOR_CALLS: Calls = {
  click,
  hover: only('hover'),
  fill: (text) => ({ phrase: 'fill', text }),
  scroll: only('scroll'),
  wait: only('waitFor'),
  waitHandle: only('waitFor'),
};

export const KEYBOARD_CALLS: Calls = {
  type: (text) => ({ phrase: 'keyboardType', text }),
  sendCharacter: (text) => ({ phrase: 'keyboardType', text }),
  press: key('keyPress'),
  down: key('keyDown'),
  up: key('keyUp'),
};

export const MOUSE_CALLS: Calls = {
  click: at('mouseClick'),
  move: at('mouseMove'),
  down: only('mouseDown'),
  up: only('mouseUp'),
  wheel: only('mouseWheel'),
};
