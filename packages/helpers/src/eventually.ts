import { Skip, addStepParameter, inScope, type Scope } from '@limelight/lifecycle';
import { UsageError, checkOptions, type Helpers } from '@limelight/model';
import { sleep, withinTime } from '@limelight/system';
import type { Kit } from './kit';

const PAUSES_MS = [20, 50, 100, 250];
const LAST_TRY_MS = 100;

/** The error keeps its class, which decides between failed and broken. */
function withNote(error: unknown, note: string): unknown {
  const { message, stack, matcherResult } = Object(error) as {
    message?: unknown;
    stack?: string;
    matcherResult?: object;
  };
  if (typeof message !== 'string') return new Error(`${String(error)}\n\n${note}`);
  const noted = `${message}\n\n${note}`;
  if (typeof matcherResult === 'object') Reflect.set(matcherResult, 'message', noted);
  Reflect.set(
    error as object,
    'stack',
    stack?.replace(message, () => noted),
  );
  Reflect.set(error as object, 'message', noted);
  return error;
}

export function eventually<T>(
  kit: Kit,
  block: () => T | Promise<T>,
  options: Parameters<Helpers['eventually']>[1],
): Promise<T> {
  return kit.step('eventually', {}, async (scope) => {
    if (typeof block !== 'function')
      throw new UsageError(
        'eventually takes a function, which it calls again and again: eventually(async () => { … }).',
      );
    checkOptions('eventually()', options, { timeout: 'number', interval: 'number' });
    const started = Date.now();
    const deadline = kit.deadlineIn(options?.timeout ?? kit.testFile.recorder.settings.elements.timeout);
    const quiet = Object.create(scope, { quiet: { value: true } }) as Scope;
    const late = new Error('The block did not come back.');
    let last: unknown = late;
    for (let tries = 1; ; tries++) {
      try {
        const value = await withinTime(Math.max(deadline - Date.now(), LAST_TRY_MS), inScope(quiet, block), () => late);
        if (value === false) throw new Error('The block returned false.');
        if (tries > 1 && !scope.quiet) addStepParameter(scope, 'tries', tries);
        return value;
      } catch (error) {
        if (error instanceof UsageError || error instanceof Skip) throw error;
        if (error !== late) last = error;
        if (Date.now() >= deadline || scope.invocation.isOver)
          throw withNote(
            last,
            `eventually gave up after ${tries} ${tries === 1 ? 'try' : 'tries'} in ${Date.now() - started} ms.`,
          );
        await sleep(Math.min(options?.interval ?? PAUSES_MS[tries - 1] ?? PAUSES_MS.at(-1)!, deadline - Date.now()));
      }
    }
  });
}
