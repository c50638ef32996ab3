import { causeOf } from '@limelight/model';

/** Bound now: tests spy on `stderr`, and Jest silences it as it exits after `--bail`. */
export const print: (text: string) => unknown = process.stderr.write.bind(process.stderr);
const said = new Set<string>();

/** Prints a warning, once per process for each `topic`. */
export function warn(message: string, topic = message): void {
  if (said.has(topic)) return;
  said.add(topic);
  print(`jest-limelight: ${causeOf(message)}\n`);
}

/** Runs reporting work that must not change a verdict: a failure is a warning that begins "could not `what`". */
export function orWarn<T>(what: string, work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    warn(`could not ${what}: ${causeOf(error)}`, what);
    return undefined;
  }
}
