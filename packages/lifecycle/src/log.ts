import { LIMITS, bounded } from '@limelight/model';
import { addAttachment } from './attachments';
import { recorderOf } from './recorder';
import type { Scope } from './scope';

/** The last lines of a console, each with its time. */
export class Log {
  #lines: { at: number; level: string; text: string }[] = [];
  #total = 0;

  /** Returns the way to replace the text with a fuller one. */
  add(level: string, text: string): (fuller: string) => void {
    this.#total += 1;
    const line = { at: Date.now(), level, text: bounded(text, LIMITS.valueLength) };
    this.#lines.push(line);
    if (this.#lines.length >= 2 * LIMITS.logLines) this.#lines = this.#lines.slice(-LIMITS.logLines);
    return (fuller) => void (line.text = bounded(fuller, LIMITS.valueLength));
  }

  attachTo(scope: Scope, name: string): void {
    if (this.#total === 0) return;
    const lines = this.#lines
      .slice(-LIMITS.logLines)
      .map(({ at, level, text }) => `${new Date(at).toISOString()} [${level}] ${text.replaceAll('\n', '\n    ')}\n`);
    if (this.#total > lines.length) lines.unshift(`[${this.#total - lines.length} earlier lines were left out]\n`);
    addAttachment(recorderOf(scope), lines.join(''), { name, on: scope, note: { role: 'console' } });
  }
}
