import { wantedBy, type Selector } from './by';
import { setDollar, withUnseenDollar } from './dollarProperty';
import { pathAt, type Place } from './element';
import { Factories } from './factories';
import { humanized, setPath } from './path';

/** A part of a page with parts of its own, such as a form or a row. Its only member is `$`; the other names are yours. */
export class Widget {
  /** What `list.get` finds an item by, if not its text: the name of one of its elements, or a function of the item. */
  static key: string | ((item: never) => string | Promise<string>) | undefined;

  declare readonly $: Factories;

  /** Made by `this.$.widget` and lists. Given a selector, it stands alone on the current page. */
  constructor(place: Place | Selector) {
    const path = pathAt(place, 'widget');
    if (typeof place === 'string' || wantedBy(place)) path.name = () => humanized(this.constructor.name);
    setPath(this, path);
    setDollar(this, new Factories(this));
  }
}

withUnseenDollar(Widget);
