/** Runs in the page. A field that shows its password on request still says what it is for. */
export function isPasswordField(element: Element | null): boolean {
  return (
    (element as HTMLInputElement | null)?.type === 'password' ||
    /-password\b/.test(element?.getAttribute('autocomplete') ?? '')
  );
}
