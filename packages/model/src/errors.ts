/** A mistake in set-up or input. Its message names the cause and the fix, so it prints without a stack. */
export class UsageError extends Error {
  override name = 'UsageError';
  /** The stack that it would have had, for a test to show the line of the mistake. */
  declare readonly site: { stack: string | undefined };

  constructor(message: string) {
    super(`jest-limelight: ${message}`);
    Object.defineProperty(this, 'site', { value: { stack: this.stack } });
    this.stack = this.message;
  }
}

/** The message of anything thrown, from any realm. */
export function messageOf(error: unknown): string {
  const message = (error as { message?: unknown } | null | undefined)?.message;
  return typeof message === 'string' ? message : String(error);
}

/** The message without our prefix, to go inside another message. */
export function causeOf(error: unknown): string {
  return messageOf(error).replace(/^jest-limelight: /, '');
}

/** Node's error code, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return (error as { code?: string } | null | undefined)?.code;
}
