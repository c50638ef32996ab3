import type { Scope } from '@limelight/lifecycle';

const ROUND_MS = 50;

/** The timer that Jest has set last. It sets one for a body or hook just before it calls that. */
let latest: { scope?: Scope } | undefined;

/** Lets the timer that Jest has just set know whose it is. */
export function claimTimer(scope: Scope | undefined): void {
  if (latest) latest.scope = scope;
  latest = undefined;
}

/**
 * Keeps the time that a test waits for our evidence out of its timeout. jest-circus takes the sandbox's `setTimeout`
 * as it loads, so ours need be there only until then. Returns the way to take it away.
 */
export function lendTimers(global: typeof globalThis): () => void {
  const theirs = global.setTimeout;
  const apply = (target: typeof theirs, self: unknown, [callback, ...rest]: unknown[]): unknown => {
    // A set-up file may have taken it too.
    if (typeof callback !== 'function' || !/makeTimeoutMessage/.test(String(callback)))
      return Reflect.apply(target, self, [callback, ...rest]);
    const timer: typeof latest = (latest = {});
    const whenDue = (): void => {
      const { scope } = timer;
      const isOwed =
        scope?.open &&
        (scope.invocation.pausedAt !== undefined ||
          (scope.invocation.wasPaused && Date.now() < scope.invocation.deadline));
      if (isOwed) setTimeout(whenDue, ROUND_MS);
      else (callback as () => void)();
    };
    return Reflect.apply(target, self, [whenDue, ...rest]);
  };
  const ours = (global.setTimeout = new Proxy(theirs, { apply }));
  return () => void (global.setTimeout === ours && (global.setTimeout = theirs));
}
