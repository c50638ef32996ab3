// Tests fake the timers of their sandbox, not these.

export function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

/** Rejects when `work` takes longer than `ms`. The work itself is left to settle unobserved. */
export async function withinTime<T>(
  ms: number,
  work: PromiseLike<T> | T,
  late: () => Error = () => new Error(`no answer in ${ms} ms`),
): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const limit = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(late()), ms);
  });
  try {
    return await Promise.race([work, limit]);
  } finally {
    clearTimeout(timer);
  }
}

/** For work whose failure changes nothing, such as closing what may already be closed. */
export function ignore(): undefined {
  return undefined;
}
