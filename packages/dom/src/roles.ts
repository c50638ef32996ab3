import {
  beginAriaCaches,
  endAriaCaches,
  getAriaChecked,
  getAriaExpanded,
  getAriaLevel,
  getAriaPressed,
  getAriaRole,
  getAriaSelected,
  getElementAccessibleName,
} from 'ivya/utils';

/** What assistive technology makes of an element. */
export interface Roles {
  roleOf(element: Element): string | null;
  nameOf(element: Element, includeHidden: boolean): string;
  states: Record<'checked' | 'selected' | 'expanded' | 'pressed' | 'level', (element: Element) => unknown>;
  /** Runs a look at the page, during which the page does not change. */
  during<T>(look: () => T): T;
}

/** The library makes a plain cell of a `<th>` with no `scope`, and knows no roles but ARIA's core. Browsers do better. */
function roleOf(element: Element): string | null {
  const given = element.getAttribute('role');
  if (given && /^(doc-\S+|graphics-\S+|mark)$/.test(given)) return given;
  const role = getAriaRole(element);
  if (given || element.localName !== 'th' || !role?.endsWith('cell')) return role;
  return element.closest('thead') || !element.parentElement?.querySelector(':scope > td')
    ? 'columnheader'
    : 'rowheader';
}

/** The library is large, so the code that needs it is given it, and a page gets it only on first use. */
export const roles: Roles = {
  roleOf,
  nameOf: getElementAccessibleName,
  states: {
    checked: getAriaChecked,
    selected: getAriaSelected,
    expanded: getAriaExpanded,
    pressed: getAriaPressed,
    level: getAriaLevel,
  },
  during(look) {
    beginAriaCaches();
    try {
      return look();
    } finally {
      endAriaCaches();
    }
  },
};
