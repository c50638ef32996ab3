import { offTheClock } from '@limelight/lifecycle';
import { print, warn } from '@limelight/system';
import type { Kit } from './kit';

function untilEnter(): Promise<void> {
  const { stdin } = process;
  print('\nThe test is paused. Press Enter to go on.\n');
  return new Promise((resolve) => {
    const resume = (): void => {
      stdin.off('data', resume).off('end', resume).pause();
      stdin.unref();
      resolve();
    };
    stdin.ref();
    stdin.on('data', resume).on('end', resume).resume();
  });
}

export function pause(kit: Kit): Promise<void> {
  return kit.step('pause', {}, async ({ invocation }) => {
    if (process.env.CI && process.env.CI !== 'false') return warn('pause() does not wait on CI. Remove it.');
    if (!process.stdin.isTTY)
      return warn('pause() does not wait here: it needs a terminal, and Jest run with --runInBand.');
    await offTheClock(invocation, untilEnter());
  });
}
