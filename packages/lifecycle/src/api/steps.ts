import { isThenable, parameterNames, standingFor, type Allure, type AnyFunction, type ParameterMode, type StepContext, type SyncAllure } from '@limelight/model';
import { addAttachment } from '../attachments';
import { recorderOf, type Recorder } from '../recorder';
import { inScope, type Scope } from '../scope';
import { stringify } from '../stringify';
import { asStatus } from './calls';

type StepApi = Pick<
  Allure,
  'step' | 'startStep' | 'wrapStep' | 'wrapAttachment' | 'hook' | 'setUp' | 'tearDown' | 'bind'
>;

/** Wraps a function and keeps what Jest reads from it: its length, name and kind. */
export function around<F extends AnyFunction>(fn: F, wrapper: (call: () => unknown, args: unknown[]) => unknown): F {
  const apply = (target: F, self: unknown, args: unknown[]): unknown =>
    wrapper(() => Reflect.apply(target, self, args), args);
  return standingFor(fn, new Proxy(fn, { apply }));
}

export function addStepParameter(scope: Scope | undefined, name: unknown, value: unknown, mode?: ParameterMode): void {
  if (!scope) return;
  const recorder = recorderOf(scope);
  recorder.emit({ type: 'parameter', on: scope.id, parameter: recorder.redaction.parameter(name, value, { mode }) });
}

/** Makes calls that take effect at once look like the facade's, which return promises. */
export function promising<T extends object>(
  calls: T,
): { [K in keyof T]: T[K] extends (...args: infer A) => void ? (...args: A) => Promise<void> : never } {
  const entries = Object.entries(calls as Record<string, (...args: unknown[]) => void>).map(([name, call]) => [
    name,
    (...args: unknown[]) => Promise.resolve(call(...args)),
  ]);
  return Object.fromEntries(entries) as never;
}

function contextOf(scope: Scope | undefined): StepContext<void> {
  return {
    displayName: (name) => scope && recorderOf(scope).rename(scope, name),
    parameter: (name, value, mode) => addStepParameter(scope, name, value, mode),
  };
}

function fieldOf(value: unknown, path: string[]): unknown {
  try {
    return path.reduce((holder, key) => (holder as Record<string, unknown> | undefined)?.[key], value);
  } catch {
    return undefined;
  }
}

/** Fills `{0}`, `{0.name}` and, where the function's source names its parameters, `{user.name}`. */
function fillTitle(recorder: Recorder, title: string, args: unknown[], names: (string | undefined)[]): string {
  return stringify(title).replace(/\{([\w$]+)((?:\.[\w$]+)*)\}/g, (token, head: string, rest: string) => {
    const index = /^\d+$/.test(head) ? Number(head) : names.indexOf(head);
    if (index < 0) return token;
    const path = rest.split('.').slice(1);
    const name = [names[index], ...path].filter(Boolean).join('.');
    return recorder.redaction.show(fieldOf(args[index], path), name);
  });
}

/** The Allure calls that run a body. */
export function createSteps(recorder: Recorder): { steps: StepApi; syncStep: SyncAllure['step'] } {
  const fixture =
    (phase: 'before' | 'after') =>
    <T>(name: string, body: () => T): T => {
      const parent = recorder.current();
      return recorder.runWatched(parent && recorder.hookScope(parent.owner, phase, name, parent), body);
    };

  const steps: StepApi = {
    // Not an async function, which would add three promises to each step, and every promise costs under async context.
    step(name, body) {
      const scope = recorder.stepScope(name);
      const context: StepContext = {
        displayName: (title) => Promise.resolve(contextOf(scope).displayName(title)),
        parameter: (...args) => Promise.resolve(contextOf(scope).parameter(...args)),
      };
      try {
        const result = recorder.runWatched(scope, () => body(context));
        return (scope && isThenable(result) ? result : Promise.resolve(result)) as Promise<never>;
      } catch (error) {
        return recorder.unawaited.watch(Promise.reject(error), scope);
      }
    },
    startStep(name) {
      const scope = recorder.stepScope(name);
      return {
        ...contextOf(scope),
        run: (body) => (scope ? inScope(scope, body) : body()),
        end: (result) =>
          recorder.close(
            scope,
            result === undefined || asStatus(result) ? { status: asStatus(result) } : { thrown: { error: result } },
          ),
      };
    },
    wrapStep(title, fn) {
      const names = parameterNames(fn);
      return around(fn, (call, args) => {
        const scope = recorder.stepScope(fillTitle(recorder, title, args, names));
        args.forEach((value, index) => addStepParameter(scope, names[index] ?? `arg${index}`, value));
        return recorder.runWatched(scope, call);
      });
    },
    wrapAttachment(name, fn, options) {
      const names = parameterNames(fn);
      return around(fn, (call, args) => {
        const attach = (content: unknown): unknown => {
          addAttachment(recorder, content, { ...options, name: fillTitle(recorder, name, args, names) });
          return content;
        };
        const result = call();
        return isThenable(result) ? result.then(attach) : attach(result);
      });
    },
    hook: (name, fn) =>
      around(fn, (call) => {
        const scope = recorder.current();
        if (scope?.kind === 'hook') recorder.rename(scope, name);
        return call();
      }),
    setUp: fixture('before'),
    tearDown: fixture('after'),
    bind(fn) {
      const scope = recorder.current();
      return around(fn, (call) => inScope(scope, call));
    },
  };

  const syncStep: SyncAllure['step'] = (name, body) => {
    const scope = recorder.stepScope(name);
    return recorder.runWatched(scope, () => body(contextOf(scope)));
  };
  return { steps, syncStep };
}
