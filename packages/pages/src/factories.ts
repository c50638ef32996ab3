import type { Page } from 'puppeteer-core';
import type { Selector } from './by';
import { PageElement, placeAt, type Place } from './element';
import { ElementList, type ItemClass } from './list';
import { childPath, humanized, pageOf, pathOf, type Kind, type Path } from './path';

/** A name for steps. By default it is made from the property's: `newTask` is "New task". */
export type Naming = string;

type PartClass<Part> = new (place: Place) => Part;

/** `this.$`: declares the parts of a page object or widget. */
export class Factories {
  readonly #owner: object;

  constructor(owner: object) {
    this.#owner = owner;
  }

  /** Puppeteer's page: the one that the page object was given, or else the current test's. */
  get page(): Page {
    return pageOf(pathOf(this.#owner));
  }

  /** The element that a widget stands on; for a page object, the body. */
  get root(): PageElement {
    const path = pathOf(this.#owner);
    return new PageElement(placeAt(path.kind === 'page' ? childPath(path, 'element', 'body') : { ...path }));
  }

  element(selector: Selector, name?: Naming): PageElement {
    return this.#make('element', selector, name, PageElement);
  }

  text(selector: Selector, name?: Naming): PageElement {
    return this.#make('text', selector, name, PageElement);
  }

  button(selector: Selector, name?: Naming): PageElement {
    return this.#make('button', selector, name, PageElement);
  }

  link(selector: Selector, name?: Naming): PageElement {
    return this.#make('link', selector, name, PageElement);
  }

  image(selector: Selector, name?: Naming): PageElement {
    return this.#make('image', selector, name, PageElement);
  }

  field(selector: Selector, name?: Naming): PageElement {
    return this.#make('field', selector, name, PageElement);
  }

  checkbox(selector: Selector, name?: Naming): PageElement {
    return this.#make('checkbox', selector, name, PageElement);
  }

  radio(selector: Selector, name?: Naming): PageElement {
    return this.#make('radio', selector, name, PageElement);
  }

  select(selector: Selector, name?: Naming): PageElement {
    return this.#make('select', selector, name, PageElement);
  }

  upload(selector: Selector, name?: Naming): PageElement {
    return this.#make('upload', selector, name, PageElement);
  }

  /** An `<iframe>`. The parts of the widget, or what `$` finds from the element, are in its document. */
  frame(selector: Selector, name?: Naming): PageElement;
  frame<Part>(selector: Selector, Content: PartClass<Part>, name?: Naming): Part;
  frame(selector: Selector, second?: Naming | PartClass<unknown>, name?: Naming): unknown {
    return typeof second === 'function'
      ? this.#make('frame', selector, name, second)
      : this.#make('frame', selector, second, PageElement);
  }

  /** A widget, or an element of your own kind: a subclass of `PageElement`. */
  widget<Part>(selector: Selector, Class: PartClass<Part>, name?: Naming): Part {
    return this.#make(Class.prototype instanceof PageElement ? 'element' : 'widget', selector, name, Class);
  }

  /** All that the selector matches, as elements or as widgets. */
  list(selector: Selector, name?: Naming): ElementList;
  list<Item>(selector: Selector, Item: ItemClass<Item>, name?: Naming): ElementList<Item>;
  list(selector: Selector, second?: Naming | ItemClass<unknown>, name?: Naming): unknown {
    const [Item, naming] = typeof second === 'function' ? [second, name] : [PageElement, second];
    return this.#declare('list', selector, naming, (place) => new ElementList<unknown>(place, Item));
  }

  #make<Part>(kind: Kind, selector: Selector, naming: Naming | undefined, Class: PartClass<Part>): Part {
    return this.#declare(kind, selector, naming, (place) => new Class(place));
  }

  #declare<Part>(kind: Kind, selector: Selector, naming: Naming | undefined, make: (place: Place) => Part): Part {
    const owner = this.#owner;
    let name = naming;
    // The property is assigned only after this returns, so it is looked for when the name is first needed.
    const propertyName = (): string | undefined => {
      const [key] =
        Object.entries(Object.getOwnPropertyDescriptors(owner)).find(([, { value }]) => value === part) ?? [];
      return key && humanized(key).replace(new RegExp(`(?<=.) ${kind}$`), '');
    };
    const path: Path = { ...childPath(pathOf(owner), kind, selector), name: () => (name ??= propertyName()) };
    const part = make(placeAt(path));
    return part;
  }
}
