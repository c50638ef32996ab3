import type { ElementHandle } from 'puppeteer-core';
import { UsageError, toArray } from '@limelight/model';
import { drag } from './actions/drag';
import { select, setChecked, upload } from './actions/forms';
import { enter, focus } from './actions/keyboard';
import { click, custom, hover, scroll } from './actions/pointer';
import { glance, read } from './actions/tasks';
import { wantedBy, type Selector } from './by';
import { setDollar, withUnseenDollar } from './dollarProperty';
import { NotYet } from './engine/dom';
import type {
  ActionOptions,
  CheckOptions,
  ClickOptions,
  DragOptions,
  HoverOptions,
  KeyOptions,
  WaitOptions,
} from './options';
import { childPath, pathOf, setPath, type Path } from './path';

/** Where an element or widget is. The factories under `this.$` make it; pass it on to `super` as it is. */
export type Place = { readonly limelightPlace: unique symbol };

export function placeAt(path: Path): Place {
  return path as unknown as Place;
}

export function pathAt(place: Place | Selector, kind: Path['kind']): Path {
  return typeof place === 'object' && !wantedBy(place) ? (place as unknown as Path) : childPath(undefined, kind, place);
}

/** An element of a page. It is looked up on each use, and each action waits until it can be done. */
export class PageElement {
  /** In a subclass, the word for this kind of element in steps, such as `'rating'`. */
  static kind: string | undefined;

  /** An element inside this one, or inside this frame. */
  declare readonly $: (selector: Selector, name?: string) => PageElement;

  constructor(place: Place | Selector) {
    const path = pathAt(place, 'element');
    path.kindName = (this.constructor as typeof PageElement).kind;
    setPath(this, path);
    setDollar(
      this,
      (selector: Selector, name?: string) => new PageElement(placeAt(childPath(path, 'element', selector, name))),
    );
  }

  click(options?: ClickOptions): Promise<void> {
    return click(pathOf(this), 'click', options);
  }

  doubleClick(options?: ClickOptions): Promise<void> {
    return click(pathOf(this), 'doubleClick', options);
  }

  rightClick(options?: ClickOptions): Promise<void> {
    return click(pathOf(this), 'rightClick', options);
  }

  hover(options?: HoverOptions): Promise<void> {
    return hover(pathOf(this), options);
  }

  focus(options?: WaitOptions): Promise<void> {
    return focus(pathOf(this), options);
  }

  /** Replaces the field's content, in one edit. */
  fill(text: string | number, options?: ActionOptions): Promise<void> {
    return enter(pathOf(this), 'fill', text, options);
  }

  /** Adds to the field's content, key by key. */
  type(text: string | number, options?: KeyOptions): Promise<void> {
    return enter(pathOf(this), 'type', text, options);
  }

  clear(options?: ActionOptions): Promise<void> {
    return enter(pathOf(this), 'clear', '', options);
  }

  /** Presses a key, such as `'Enter'` or `'Shift+Tab'`. */
  press(key: string, options?: KeyOptions): Promise<void> {
    return enter(pathOf(this), 'press', key, options);
  }

  /** Clicks a checkbox or radio button, unless it is checked already, and waits until it is. */
  check(options?: CheckOptions): Promise<void> {
    return setChecked(pathOf(this), true, options);
  }

  uncheck(options?: CheckOptions): Promise<void> {
    return setChecked(pathOf(this), false, options);
  }

  /** Chooses options of a `<select>`, by label or else by value. */
  select(choice: string | readonly string[], options?: ActionOptions): Promise<void> {
    return select(pathOf(this), toArray(choice), options);
  }

  /** Relative paths resolve from Jest's `rootDir`. */
  upload(files: string | readonly string[], options?: WaitOptions): Promise<void> {
    return upload(pathOf(this), toArray(files), options);
  }

  /** `target` is an element or a widget. */
  dragTo(target: PageElement | { readonly $: { readonly root: PageElement } }, options?: DragOptions): Promise<void> {
    const goal = pathOf(target);
    return goal
      ? drag(pathOf(this), goal, options)
      : Promise.reject(new UsageError('dragTo() takes an element or a widget.'));
  }

  scrollIntoView(options?: WaitOptions): Promise<void> {
    return scroll(pathOf(this), options);
  }

  /** The text that a user sees, with its spaces tidied. */
  text(options?: WaitOptions): Promise<string> {
    return read(pathOf(this), async (search) => (await search.state(pathOf(this), { text: true })).texts[0]!, options);
  }

  value(options?: WaitOptions): Promise<string> {
    const path = pathOf(this);
    return read(
      path,
      async (search) => {
        const { value } = await search.state(path);
        if (value === null)
          throw new NotYet('an element that has no value', {
            patience: 0,
            fix: 'Use text() for anything but a field.',
          });
        return value;
      },
      options,
    );
  }

  /** `null` when the element has no such attribute. */
  attribute(name: string, options?: WaitOptions): Promise<string | null> {
    return read(
      pathOf(this),
      async (search) => (await search.state(pathOf(this), { attribute: name })).attribute,
      options,
    );
  }

  /** Whether it is visible now. To wait for that, use `expect(element).toBeVisible()`. */
  isVisible(): Promise<boolean> {
    const path = pathOf(this);
    return glance(path, async (search) => (await search.all(path)).length > 0 && (await search.state(path)).visible);
  }

  isChecked(options?: WaitOptions): Promise<boolean> {
    return read(pathOf(this), async (search) => (await search.state(pathOf(this))).checked === true, options);
  }

  /**
   * An action of your own, as one step: waits as a click does, then calls `action` with Puppeteer's handle.
   * It is called once. `{element}` in the title stands for the element's name.
   */
  perform<T>(title: string, action: (handle: ElementHandle) => Promise<T>, options?: WaitOptions): Promise<T> {
    return custom(pathOf(this), title, action, options);
  }
}

withUnseenDollar(PageElement);
