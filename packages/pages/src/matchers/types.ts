import type { TextMatch } from '@limelight/dom';
import type { WaitOptions } from '../options';

interface LetterCaseOptions extends WaitOptions {
  ignoreCase?: boolean;
}

/** Matchers that try again until they hold, or until their timeout. Each works with `.not`, and must be awaited. */
export interface ElementMatchers {
  toBeVisible(options?: WaitOptions): Promise<void>;
  /** Also holds when the element is not in the page. */
  toBeHidden(options?: WaitOptions): Promise<void>;
  toExist(options?: WaitOptions): Promise<void>;
  toBeEnabled(options?: WaitOptions): Promise<void>;
  toBeDisabled(options?: WaitOptions): Promise<void>;
  toBeEditable(options?: WaitOptions): Promise<void>;
  toBeChecked(options?: WaitOptions & { checked?: boolean }): Promise<void>;
  toBeFocused(options?: WaitOptions): Promise<void>;
  toBeInViewport(options?: WaitOptions): Promise<void>;
  /** A string is the whole text, with its spaces tidied. */
  toHaveText(text: TextMatch, options?: LetterCaseOptions): Promise<void>;
  toContainText(text: TextMatch, options?: LetterCaseOptions): Promise<void>;
  toHaveValue(value: TextMatch | number, options?: WaitOptions): Promise<void>;
  toHaveAttribute(name: string, value?: TextMatch, options?: LetterCaseOptions): Promise<void>;
  /** Holds when it has these classes, whatever others it has. */
  toHaveClass(names: TextMatch, options?: WaitOptions): Promise<void>;
  /** Compares the computed value, such as `'rgb(255, 0, 0)'`. */
  toHaveCSS(property: string, value: TextMatch, options?: WaitOptions): Promise<void>;
  toHaveCount(count: number, options?: WaitOptions): Promise<void>;
  /** The keys, or texts, of all the list's items. */
  toHaveTexts(texts: readonly TextMatch[], options?: LetterCaseOptions & { anyOrder?: boolean }): Promise<void>;
  /** An item has exactly this key or text, or holds an element with exactly this text. */
  toHaveItem(key: TextMatch, options?: WaitOptions): Promise<void>;
  /** For a page or page object. A relative address resolves against `baseURL`. */
  toHaveURL(url: TextMatch, options?: LetterCaseOptions): Promise<void>;
  toHaveTitle(title: TextMatch, options?: WaitOptions): Promise<void>;
  /** Compares the elements of a widget or page object with the fields of the same names, and reports every difference. */
  toMatchData(data: Record<string, unknown>, options?: WaitOptions): Promise<void>;
}
