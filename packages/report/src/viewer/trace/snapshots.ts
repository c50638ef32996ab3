// The part of the viewer that only a report with a trace carries, since the rules for roles and names are large.
import {
  bestMatches,
  closest,
  descendantsOf,
  documentOf,
  findAll,
  locatorFor,
  parseLocator,
  restore,
  roles,
  textOf,
} from '@limelight/dom';

const CONTROLS =
  'button, a[href], select, [role=button], [role=link], [role=tab], [role=option], [role=menuitem], [role=checkbox]';

/** As `list.get` picks, by the whole text or that of a part. */
function withKey(items: Element[], key: string | RegExp): Element[] {
  const whole = bestMatches(items, textOf, key, { exact: true }).found;
  const holding = items.filter((item) => descendantsOf(item).some((part) => textOf(part).includes(String(key))));
  return (
    [whole, holding].find(({ length }) => length > 0) ?? bestMatches(items, textOf, key, { caseFirst: true }).found
  );
}

const snapshots = {
  documentOf,
  restore,

  /** The element that a test would mean by pointing here, and its locator. */
  pick(pointedAt: Element, testIdAttribute: string): { element: Element; locator: string } {
    const element = closest(pointedAt, CONTROLS) ?? pointedAt;
    return { element, locator: locatorFor(element, roles, testIdAttribute) };
  },

  /** Throws if `source` is neither CSS nor a locator. */
  find(document: Document, source: string, testIdAttribute: string): Element[] {
    let found: ParentNode[] = [document];
    for (const link of parseLocator(source, testIdAttribute)) {
      if (link.by === 'index') found = found.slice(link.index, link.index + 1 || undefined);
      else if (link.by === 'key') found = withKey(found as Element[], link.text);
      else found = [...new Set(found.flatMap((root) => findAll(root, link, roles).found))];
    }
    return found as Element[];
  },
};

export type Snapshots = typeof snapshots;

Object.assign(globalThis, { limelightSnapshots: snapshots });
