// Runs in the page: what an element has that its HTML does not say.
import { MASK, isPasswordField, type TraceMark } from '@limelight/model';

const LONGEST_SIDE = 1_000;
/** A canvas may take this share of the time. Until then, its last picture stands for it. */
const CANVAS_SHARE = 0.03;

/** A field stays one even when the page shows its password. */
const passwords = new WeakSet<Element>();
const pictures = new WeakMap<Element, { data: string | undefined; until: number }>();

export function isConcealed(field: Element): boolean {
  if (isPasswordField(field)) passwords.add(field);
  return passwords.has(field) || (field as HTMLInputElement).type === 'hidden';
}

/** Through a copy, since reading a canvas itself can change how the browser draws it. */
function pictureOf(canvas: HTMLCanvasElement, isThorough: boolean): string | undefined {
  const started = performance.now();
  const known = pictures.get(canvas);
  if (known && !isThorough && started < known.until) return known.data;
  let data: string | undefined;
  try {
    const shrink = Math.min(1, LONGEST_SIDE / Math.max(canvas.width, canvas.height));
    const copy = document.createElement('canvas');
    [copy.width, copy.height] = [canvas.width * shrink, canvas.height * shrink];
    copy.getContext('2d', { willReadFrequently: true })!.drawImage(canvas, 0, 0, copy.width, copy.height);
    data = copy.toDataURL();
  } catch {
    // It is empty, or has another site's picture in it.
  }
  const took = performance.now() - started;
  pictures.set(canvas, { data, until: took < 8 ? 0 : started + took / CANVAS_SHARE });
  return data;
}

export function indexAmong(parent: Window, frame: Window | null): number {
  for (let index = 0; index < parent.length; index++) if (parent[index] === frame) return index;
  return -1;
}

function fieldMark(field: HTMLInputElement): TraceMark | undefined {
  if (field.type === 'checkbox' || field.type === 'radio')
    return { checked: field.checked, indeterminate: field.indeterminate || undefined };
  if (field.type === 'file' || field.type === 'hidden') return undefined;
  if (isConcealed(field)) return { value: field.value && MASK };
  return field.value === field.defaultValue ? undefined : { value: field.value };
}

export function markOf(element: Element, isThorough: boolean): TraceMark | undefined {
  switch (element.localName) {
    case 'input':
    case 'textarea':
      return fieldMark(element as HTMLInputElement);
    case 'select':
      return { selected: Array.from((element as HTMLSelectElement).selectedOptions, ({ index }) => index) };
    case 'img':
      return { src: (element as HTMLImageElement).currentSrc.replace(/^data:[^]*/, '') || undefined };
    case 'canvas':
      return { picture: pictureOf(element as HTMLCanvasElement, isThorough) };
    case 'iframe':
    case 'frame':
      return { frame: indexAmong(window, (element as HTMLIFrameElement).contentWindow) };
    default:
      return undefined;
  }
}
