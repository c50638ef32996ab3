import { LIMITS } from '@limelight/model';

/** A JPEG, as base64, and when it was on the screen. */
export interface Frame {
  at: number;
  data: string;
  overlay?: Overlay;
}

/** What is drawn on a frame of a drawn video. */
export interface Overlay {
  caption: string;
  isFailure?: boolean;
  /** As shares of the picture's width and height. */
  pointer?: [x: number, y: number];
  isPressed?: boolean;
}

/** One frame of the video: which picture, from when and for how long, in milliseconds. */
export interface Slot {
  frame: number;
  time: number;
  duration: number;
  key: boolean;
}

/** A still picture is repeated this often, and a key frame comes this often, so that players can seek anywhere. */
const REPEAT_MS = 500;
const KEY_MS = 2_000;
/** How long the last picture stays. */
const HOLD_MS = 200;

/** The frames of the last `maxSeconds`, within a limit of memory. */
export class FrameBuffer {
  readonly frames: Frame[] = [];
  #bytes = 0;

  constructor(
    private readonly maxSeconds: number,
    private readonly maxBytes: number = LIMITS.frameBytes,
  ) {}

  add(frame: Frame): void {
    this.frames.push(frame);
    this.#bytes += frame.data.length;
    this.trim(frame.at);
  }

  /** Drops what is too old at `now`, except the frame that was on the screen when the window opened. */
  trim(now: number): void {
    const { frames } = this;
    while (frames[1] && (frames[1].at <= now - this.maxSeconds * 1000 || this.#bytes > this.maxBytes)) {
      this.#bytes -= frames.shift()!.data.length;
    }
  }

  /** When a video that ends at `end` begins, and its frames at true speed. */
  timeline(end: number): { start: number; slots: Slot[] } {
    this.trim(end);
    const start = Math.max(this.frames[0]?.at ?? end, end - this.maxSeconds * 1000);
    const slots: Slot[] = [];
    let lastKey = -Infinity;
    this.frames.forEach(({ at }, frame) => {
      const until = (this.frames[frame + 1]?.at ?? Math.max(end, at) + HOLD_MS) - start;
      for (let time = Math.max(0, at - start); time < until; time += REPEAT_MS) {
        const key = time - lastKey >= KEY_MS;
        if (key) lastKey = time;
        slots.push({ frame, time, duration: Math.min(REPEAT_MS, until - time), key });
      }
    });
    return { start, slots };
  }
}
