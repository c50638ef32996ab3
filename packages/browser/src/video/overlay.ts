// Runs in the encoder's page.
import type { Overlay } from './frames';

export const CAPTION_HEIGHT = 30;
const MARGIN = 10;
const ARROW = 'M0 0 V16 L4 12.5 L7 19 L10 17.5 L7 11.5 H12 Z';

/** Draws the pointer on the picture in `box`, and the caption in a bar from `top` down. */
export function drawOverlay(
  paint: OffscreenCanvasRenderingContext2D,
  { caption, isFailure, pointer, isPressed }: Overlay,
  box: DOMRect,
  top: number,
): void {
  const { width } = paint.canvas;
  paint.save();
  if (pointer) {
    paint.translate(box.x + pointer[0] * box.width, box.y + pointer[1] * box.height);
    paint.fillStyle = 'rgb(230 0 160 / 45%)';
    paint.beginPath();
    paint.arc(0, 0, isPressed ? 14 : 0, 0, 2 * Math.PI);
    paint.fill();
    Object.assign(paint, { fillStyle: '#000', strokeStyle: '#fff', lineWidth: 2 });
    paint.stroke(new Path2D(ARROW));
    paint.fill(new Path2D(ARROW));
    paint.resetTransform();
  }
  paint.fillStyle = isFailure ? '#b3202a' : '#1c1f26';
  paint.fillRect(0, top, width, CAPTION_HEIGHT);
  Object.assign(paint, { fillStyle: '#fff', font: '15px system-ui, sans-serif', textBaseline: 'middle' });
  let text = (isFailure ? ['Failed', caption].filter(Boolean).join(': ') : caption).replace(/\s+/g, ' ').slice(0, 300);
  while (text.length > 2 && paint.measureText(text).width > width - 2 * MARGIN) text = `${text.slice(0, -2)}…`;
  paint.fillText(text, MARGIN, top + CAPTION_HEIGHT / 2);
  paint.restore();
}
