/** What is in the way. It reaches Node as a `NotYet`. */
export class Miss extends Error {
  constructor(
    seen: string,
    /** Waiting is unlikely to help. */
    readonly isFinal = false,
  ) {
    super(seen);
  }
}

export const REMOVED = 'it was removed from the page';
