import { join } from 'node:path';

/** Absolute, since Jest resolves a preset's paths from the user's `rootDir`. */
export function entryPath(
  name: 'environment' | 'reporter' | 'global-setup' | 'global-teardown' | 'supervisor',
): string {
  return join(__dirname, `${name}.cjs`);
}
