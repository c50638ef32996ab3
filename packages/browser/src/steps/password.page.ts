import { isPasswordField } from '@limelight/model';

/** Whether the focused element is a password field, and holds `value` if one is given; `'frame'` when the focus is in a frame. */
export default function focusedPassword(value?: string): boolean | 'frame' {
  let element = document.activeElement as HTMLInputElement | null;
  while (element?.shadowRoot?.activeElement) element = element.shadowRoot.activeElement as HTMLInputElement;
  if (element?.localName === 'iframe' || element?.localName === 'frame') return 'frame';
  if (value !== undefined && element?.value !== value) return false;
  return isPasswordField(element);
}
