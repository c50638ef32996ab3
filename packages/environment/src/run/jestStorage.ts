import { AsyncLocalStorage } from 'node:async_hooks';
import type { JestGlobals } from '@limelight/lifecycle';

/**
 * jest-circus makes an AsyncLocalStorage for each file and leaves it on. Before Node 24 every promise pays for each one
 * that is on, so a worker gets slower with every file. This turns off the one of a file that has ended.
 */
export function releaseJestStorage(expect: JestGlobals['expect']): void {
  const { currentConcurrentTestName } = expect.getState() as { currentConcurrentTestName?: () => unknown };
  if (typeof currentConcurrentTestName !== 'function') return;
  // Jest does not export it, but that function reads it. No other code runs while the method is replaced.
  const { prototype } = AsyncLocalStorage;
  const { getStore } = prototype;
  prototype.getStore = function (this: AsyncLocalStorage<unknown>): undefined {
    this.disable();
  };
  try {
    currentConcurrentTestName();
  } finally {
    prototype.getStore = getStore;
  }
}
