import { withGlobal, type Clock } from '@sinonjs/fake-timers';

const KEY = Symbol.for('jest-limelight.clock');

/** Runs among the page's own globals. With no time, gives the page its real clock back. */
export default async function setClock(now: number | null, advance = 0): Promise<void> {
  const holder = globalThis as { [KEY]?: Clock };
  if (now === null) return void (holder[KEY]?.uninstall(), delete holder[KEY]);
  // Frames still come, so that the page draws and Puppeteer's waits go on.
  const toFake = ['Date', 'Intl', 'performance', 'setTimeout', 'clearTimeout', 'setInterval', 'clearInterval'] as const;
  const clock = (holder[KEY] ??= withGlobal(globalThis).install({
    now,
    toFake: [...toFake],
    shouldClearNativeTimers: true,
  }));
  if (clock.now !== now) clock.setSystemTime(now);
  if (advance > 0) await clock.tickAsync(advance);
}
