import type { ElementHandle } from 'puppeteer-core';
import { UsageError, toArray } from '@limelight/model';
import { setDollar, withUnseenDollar } from './dollarProperty';
import * as actions from './engine/actions';
import { NotYet } from './engine/dom';
import { perform, type WaitOptions } from './engine/perform';
import { childPath, describe, pathOf, setPath, type Path } from './path';

/** Where an element or widget is. The factories under `this.$` make it; pass it on to `super` as it is. */
export type Place = { readonly limelightPlace: unique symbol };

export function placeAt(path: Path): Place {
  return path as unknown as Place;
}

export function pathAt(place: Place | string, kind: Path['kind']): Path {
  return typeof place === 'object' ? (place as unknown as Path) : childPath(undefined, kind, place);
}

/** An element of a page. It is looked up on each use, and each action waits until it can be done. */
export class PageElement {
  /** In a subclass, the word for this kind of element in steps, such as `'rating'`. */
  static kind: string | undefined;

  /** An element inside this one, or inside this frame. */
  declare readonly $: (selector: string, name?: string) => PageElement;

  constructor(place: Place | string) {
    const path = pathAt(place, 'element');
    path.kindName = (this.constructor as typeof PageElement).kind;
    setPath(this, path);
    setDollar(
      this,
      (selector: string, name?: string) => new PageElement(placeAt(childPath(path, 'element', selector, name))),
    );
  }

  click(options?: WaitOptions): Promise<void> {
    return actions.click(pathOf(this), 'click', options);
  }

  doubleClick(options?: WaitOptions): Promise<void> {
    return actions.click(pathOf(this), 'doubleClick', options);
  }

  rightClick(options?: WaitOptions): Promise<void> {
    return actions.click(pathOf(this), 'rightClick', options);
  }

  hover(options?: WaitOptions): Promise<void> {
    return actions.hover(pathOf(this), options);
  }

  focus(options?: WaitOptions): Promise<void> {
    return actions.inPlace(pathOf(this), 'focus', options);
  }

  /** Replaces the field's content, in one edit. */
  fill(text: string | number, options?: WaitOptions): Promise<void> {
    return actions.enter(pathOf(this), 'fill', text, options);
  }

  /** Adds to the field's content, key by key. */
  type(text: string | number, options?: WaitOptions): Promise<void> {
    return actions.enter(pathOf(this), 'type', text, options);
  }

  clear(options?: WaitOptions): Promise<void> {
    return actions.enter(pathOf(this), 'clear', '', options);
  }

  /** Presses a key, such as `'Enter'` or `'Shift+Tab'`. */
  press(key: string, options?: WaitOptions): Promise<void> {
    return actions.enter(pathOf(this), 'press', key, options);
  }

  /** Clicks a checkbox or radio button, unless it is checked already. */
  check(options?: WaitOptions): Promise<void> {
    return actions.setChecked(pathOf(this), true, options);
  }

  uncheck(options?: WaitOptions): Promise<void> {
    return actions.setChecked(pathOf(this), false, options);
  }

  /** Chooses options of a `<select>`, by label or else by value. */
  select(choice: string | readonly string[], options?: WaitOptions): Promise<void> {
    return actions.select(pathOf(this), toArray(choice).map(String), options);
  }

  /** Relative paths resolve from Jest's `rootDir`. */
  upload(files: string | readonly string[], options?: WaitOptions): Promise<void> {
    return actions.upload(pathOf(this), toArray(files), options);
  }

  /** `target` is an element or a widget. */
  dragTo(target: PageElement | { readonly $: { readonly root: PageElement } }, options?: WaitOptions): Promise<void> {
    const goal = pathOf(target);
    return goal
      ? actions.drag(pathOf(this), goal, options)
      : Promise.reject(new UsageError('dragTo() takes an element or a widget.'));
  }

  scrollIntoView(options?: WaitOptions): Promise<void> {
    return actions.inPlace(pathOf(this), 'scroll', options);
  }

  /** The text that a user sees, with its spaces tidied. */
  text(options?: WaitOptions): Promise<string> {
    return actions.read(pathOf(this), async (search) => (await search.state(pathOf(this))).text, options);
  }

  value(options?: WaitOptions): Promise<string> {
    const path = pathOf(this);
    return actions.read(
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
    return actions.read(pathOf(this), async (search) => (await search.state(pathOf(this), name)).attribute, options);
  }

  /** Whether it is visible now. To wait for that, use `expect(element).toBeVisible()`. */
  isVisible(): Promise<boolean> {
    const path = pathOf(this);
    return actions.read(
      path,
      async (search) => (await search.all(path)).length > 0 && (await search.state(path)).visible,
    );
  }

  isChecked(options?: WaitOptions): Promise<boolean> {
    return actions.read(pathOf(this), async (search) => (await search.state(pathOf(this))).checked === true, options);
  }

  /**
   * An action of your own, as one step: waits as a click does, then calls `action` with Puppeteer's handle.
   * `{element}` in the title stands for the element's name.
   */
  perform<T>(title: string, action: (handle: ElementHandle) => Promise<T>, options?: WaitOptions): Promise<T> {
    const path = pathOf(this);
    const aim = actions.aimer();
    return perform({
      ...options,
      path,
      title: title.replaceAll('{element}', () => describe(path)),
      expected: actions.READY,
      async attempt(search) {
        const handle = await search.one(path);
        await aim(handle);
        return action(handle);
      },
    });
  }
}

withUnseenDollar(PageElement);
