import { inScope, lineage, type Owner, type Work } from '@limelight/lifecycle';
import { ignore } from '@limelight/system';
import { closeQuietly } from './contextPages';

/** The owners whose page this one may share, from itself outwards. A concurrent test, and page settings, end the line. */
export function sharersOf(owner: Owner): Owner[] {
  const line = lineage(owner);
  const end = line.findIndex((link) => link.browser !== undefined || (link.kind === 'test' && link.concurrent));
  return end < 0 ? line : line.slice(0, end + 1);
}

/** What is to be undone when a test or block ends. */
export class Endings {
  readonly #all = new Map<Owner, (() => Promise<unknown>)[]>();

  add(owner: Owner, undo: () => Promise<unknown>): void {
    this.#all.set(owner, [...(this.#all.get(owner) ?? []), undo]);
  }

  /** With no owner, for all. */
  run(owner?: Owner): Work {
    const owners = owner ? [owner] : [...this.#all.keys()];
    const endings = owners.flatMap((one) => this.#all.get(one) ?? []);
    for (const one of owners) this.#all.delete(one);
    return endings.length > 0
      ? inScope(undefined, () => Promise.all(endings.map(closeQuietly))).then(ignore)
      : undefined;
  }
}
