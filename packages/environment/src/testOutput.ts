import { format } from 'node:util';
import { Log, type Owner, type Participant, type Recorder } from '@limelight/lifecycle';
import { keeps } from '@limelight/model';

const METHODS = ['log', 'info', 'debug', 'warn', 'error'] as const;

/** Jest says where each line was logged from, by counting frames. This keeps ours out of the count. */
function withoutOurFrames(call: () => void): void {
  const prepare = Object.getOwnPropertyDescriptor(Error, 'prepareStackTrace')?.value as
    typeof Error.prepareStackTrace | undefined;
  if (!prepare) return call();
  Error.prepareStackTrace = (error, frames): unknown =>
    prepare(
      error,
      frames.filter((frame) => frame.getFileName() !== __filename),
    );
  try {
    call();
  } finally {
    Error.prepareStackTrace = prepare;
  }
}

/** Keeps what each test writes to its console. Jest still prints it as before. */
export function captureTestOutput(recorder: Recorder, console: Console): Participant {
  const logs = new Map<Owner, Log>();
  let isInside = false;
  for (const method of METHODS) {
    const original = console[method].bind(console);
    console[method] = (...args: unknown[]) => {
      // Some of a console's methods call the others.
      const owner = isInside ? undefined : recorder.current()?.owner;
      isInside = true;
      try {
        withoutOurFrames(() => original(...args));
      } finally {
        isInside = false;
      }
      if (!owner?.open) return;
      if (!logs.has(owner)) logs.set(owner, new Log());
      logs.get(owner)?.add(method, format(...args));
    };
  }
  return {
    ended(scope, failed): undefined {
      if (keeps(recorder.settings.console, failed)) logs.get(scope.owner)?.attachTo(scope, 'Test output');
      logs.delete(scope.owner);
    },
  };
}
