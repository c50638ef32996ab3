// Gives Playwright's calls jest-limelight's names. It must not wait or try again.
const { expect: baseExpect } = require('@playwright/test');
const { TIMEOUT } = require('../perform');

const expect = baseExpect.configure({ timeout: TIMEOUT });

const same = (names) => Object.fromEntries(names.map((name) => [name, name]));
const renamed = (target, names) =>
  Object.fromEntries(Object.entries(names).map(([ours, theirs]) => [ours, (...args) => target[theirs](...args)]));

const CALLS = {
  ...same(['click', 'hover', 'focus', 'fill', 'clear', 'press', 'check', 'uncheck', 'isChecked', 'isVisible']),
  doubleClick: 'dblclick',
  type: 'pressSequentially',
  select: 'selectOption',
  upload: 'setInputFiles',
  scrollIntoView: 'scrollIntoViewIfNeeded',
  text: 'innerText',
  value: 'inputValue',
  attribute: 'getAttribute',
};
const MATCHERS = {
  ...same(['toBeVisible', 'toBeHidden', 'toBeEnabled', 'toBeDisabled', 'toBeEditable', 'toBeChecked', 'toBeFocused']),
  ...same(['toBeInViewport', 'toHaveText', 'toContainText', 'toHaveValue', 'toHaveAttribute', 'toHaveCSS']),
  ...same(['toHaveCount', 'toHaveURL', 'toHaveTitle']),
  toExist: 'toBeAttached',
  toHaveClass: 'toContainClass',
  toHaveTexts: 'toHaveText',
};
const LOOKUPS = {
  role: 'getByRole',
  label: 'getByLabel',
  placeholder: 'getByPlaceholder',
  text: 'getByText',
  altText: 'getByAltText',
  title: 'getByTitle',
  testId: 'getByTestId',
};

const by = Object.fromEntries(Object.entries(LOOKUPS).map(([ours, method]) => [ours, (...args) => ({ method, args })]));
const find = (scope, what) => (typeof what === 'string' ? scope.locator(what) : scope[what.method](...what.args));

const element = (locator) => ({
  ...renamed(locator, CALLS),
  locator,
  $: (what) => element(find(locator, what)),
  rightClick: (options) => locator.click({ ...options, button: 'right' }),
  dragTo: (target, options) => locator.dragTo(target.locator, options),
});

const list = (locator) => ({
  locator,
  get: (hasText) => element(locator.filter({ hasText })),
  at: (index) => element(locator.nth(index)),
  first: () => element(locator.first()),
  last: () => element(locator.last()),
  filter: (hasText) => list(locator.filter({ hasText })),
  count: () => locator.count(),
});

module.exports = (page) => ({
  page,
  by,
  $: (what) => element(find(page, what)),
  $$: (what) => list(find(page, what)),
  frame(...selectors) {
    const inside = selectors.reduce((scope, selector) => find(scope, selector).contentFrame(), page);
    return { $: (what) => element(find(inside, what)) };
  },
  expect(subject) {
    const matchers = expect(subject === page ? page : subject.locator);
    return { ...renamed(matchers, MATCHERS), not: renamed(matchers.not, MATCHERS) };
  },
});
