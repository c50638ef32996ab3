import type { Phrase, Scope } from '@limelight/lifecycle';
import { MASK } from '@limelight/model';
import { currentFile } from '../currentFile';
import { perform, watched, type Task } from '../engine/perform';
import type { Search } from '../engine/search';
import type { WaitOptions } from '../options';
import { describe, type Path } from '../path';

export const READY = 'visible, enabled, still and not covered';

export function titleOf(phrase: Phrase, path: Path, values: Record<string, unknown> = {}): string {
  return currentFile().recorder.wording.say(phrase, { element: describe(path), ...values });
}

/**
 * Performs a task whose title holds `text`, which is masked until the element is known to be no password field.
 * The task's `attempt` calls `learn` once it knows.
 */
export function withText<T>(
  text: unknown,
  title: (shown: (value: unknown) => string) => string,
  build: (learn: (isPassword: boolean, step: Scope | undefined) => void) => Task<T>,
): Promise<T> {
  const { recorder } = currentFile();
  const learn = (isPassword: boolean, step: Scope | undefined): void => {
    const isSecret = isPassword || recorder.redaction.isSecretName(task.path?.name() ?? '');
    if (isSecret) return recorder.redaction.add(text, 'typed');
    const open = title((value) => recorder.redaction.show(value));
    if (task.title !== open) recorder.rename(step, (task.title = open));
  };
  const task: Task<T> = Object.assign(build(learn), { title: title(() => MASK) });
  const masking = perform(task).catch((error: unknown) => {
    // If the field was never seen, only its name and selector can say what it is.
    const isMasked = task.title === title(() => MASK);
    if (isMasked && recorder.redaction.isSecretName(`${task.path?.name()} ${task.path?.selector?.toString()}`))
      recorder.redaction.add(text, 'typed');
    throw error;
  });
  return watched(masking);
}

/** Waits for what `look` needs, and writes no step. */
export function read<T>(path: Path, look: (search: Search) => Promise<T>, options?: WaitOptions): Promise<T> {
  return perform({ ...reading(path, look), options });
}

/** Reads what is there now, for which a partial match need not wait. */
export function glance<T>(path: Path, look: (search: Search) => Promise<T>): Promise<T> {
  return perform({ ...reading(path, look), takesPartial: true });
}

function reading<T>(path: Path, look: (search: Search) => Promise<T>): Task<T> {
  return {
    path,
    failure: () => `Could not read ${describe(path, 'full')}`,
    expected: 'exactly one such element',
    attempt: ({ search }) => look(search),
  };
}
