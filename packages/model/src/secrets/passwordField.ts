/**
 * Runs in the page. A field that shows its password on request still says what it is for. Drop-downs and search boxes
 * say `new-password` only to turn autofill off.
 */
export function isPasswordField(element: Element | null): boolean {
  if (!element) return false;
  return (
    (element as HTMLInputElement).type === 'password' ||
    (/-password\b/.test(element.getAttribute('autocomplete') ?? '') &&
      !element.matches('[role=combobox], [role=searchbox], [list], [type=search], [type=email]'))
  );
}
