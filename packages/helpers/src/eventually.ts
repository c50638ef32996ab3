import { Skip, addStepParameter, inScope, type Scope } from '@limelight/lifecycle';
import { UsageError, checkOptions, type Helpers } from '@limelight/model';
import { ignore, sleep, withinTime } from '@limelight/system';
import type { Kit } from './kit';

const PAUSES_MS = [20, 50, 100, 250];
const LAST_TRY_MS = 100;
/** How long after a try's time its waits end, so that an error of theirs is known to come from being cut short. */
const OVERTIME_MS = 10;
/** How long a wait that was cut short has to say what it saw, and how much of the test's time that must leave. */
const LAST_WORD_MS = 500;
const MARGIN_MS = 75;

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

/** The error with which a try that ran out of time ends, if it does so soon. */
function lastWordOf(attempt: Promise<unknown>, { invocation }: Scope): Promise<unknown> {
  const word = attempt.then(ignore, (error: unknown) => error);
  return withinTime(Math.max(0, Math.min(LAST_WORD_MS, invocation.deadline - MARGIN_MS - Date.now())), word).catch(
    ignore,
  );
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
    const late = new Error('The block did not come back.');
    let last: unknown = late;
    for (let tries = 1; ; tries++) {
      const ms = Math.max(deadline - Date.now(), LAST_TRY_MS);
      const quiet = Object.create(scope, { quiet: { value: true } }) as Scope;
      quiet.waitsEnd = Date.now() + ms + OVERTIME_MS;
      // The timer is set before the block can set any of its own.
      const attempt = Promise.resolve()
        .then(() => inScope(quiet, block))
        // What it has set up, such as a route's handler, may run much later.
        .finally(() => delete quiet.waitsEnd);
      try {
        const value = await withinTime(ms, attempt, () => late);
        if (value === false) throw new Error('The block returned false.');
        if (tries > 1 && !scope.quiet) addStepParameter(scope, 'tries', tries);
        return value;
      } catch (error) {
        if (error instanceof UsageError || error instanceof Skip) throw error;
        if (error === late) {
          const word = await lastWordOf(attempt, scope);
          // A try that was cut short may have been anywhere, so a whole one says more.
          if (last === late) last = word ?? late;
        } else last = error;
        if (error === late || Date.now() >= deadline || scope.invocation.isOver)
          throw withNote(
            last,
            `eventually gave up after ${tries} ${tries === 1 ? 'try' : 'tries'} in ${Date.now() - started} ms.`,
          );
        await sleep(Math.min(options?.interval ?? PAUSES_MS[tries - 1] ?? PAUSES_MS.at(-1)!, deadline - Date.now()));
      }
    }
  });
}
