import { isAbsolute } from 'node:path';
import { MASK, bounded, isCredentialName, nameMatcher, type Settings, type SourceExcerpt } from '@limelight/model';
import { fs, posixRelative } from '@limelight/system';
import type { Place } from './stacks';

const CONTEXT_LINES = 3;
const LINE_LENGTH = 300;
const SEARCHED_LENGTH = 10_000;
/** A string in quotes, a word, or the end of a statement. */
const PIECE = /(["'`])(?:\\.|(?!\1)[^\\])*\1|[\p{L}\d_$]+|;/gu;

/**
 * Masks the first string after `secret(` or a secret name in each statement, as in `$('#password').fill('x')`. A test
 * that fails early never runs those lines, so the values are known as secrets nowhere else.
 */
function withoutSecrets(lines: string[], isSecretName: (name: string) => boolean): string[] {
  let named = false;
  return lines.map((line) => {
    const masked = line.replace(PIECE, (piece, quote: string | undefined, at: number) => {
      const isKey = /[{,]\s*$|^\s*$/.test(line.slice(0, at)) && /^\s*:/.test(line.slice(at + piece.length));
      if (quote && named) {
        named = isSecretName(piece) || (isKey && isCredentialName(piece.slice(1, -1)));
        return isKey ? piece : quote + MASK + quote;
      }
      if (piece === ';' || piece === 'require' || piece === 'from') named = false;
      // A sentence in quotes, such as a title, names no value.
      else if (!quote || /[#=[]/.test(piece) || !/\s/.test(piece))
        named ||=
          line.startsWith('secret(', at) ||
          isSecretName(piece) ||
          (isKey && isCredentialName(quote ? piece.slice(1, -1) : piece));
      return piece;
    });
    named &&= /[(,:=]\s*$/.test(line);
    return masked;
  });
}

/** The source lines around a place. Only for code inside the project: a stack is text that anyone can write. */
export function excerptAt(
  { file, line }: Place,
  { rootDir, redact }: Pick<Settings, 'rootDir' | 'redact'>,
): SourceExcerpt | undefined {
  const path = posixRelative(rootDir, file);
  if (path.startsWith('../') || isAbsolute(path) || !/\.[cm]?[jt]sx?$/.test(path)) return undefined;
  try {
    const firstLine = Math.max(1, line - CONTEXT_LINES);
    // The line above the first may name the value that the first holds.
    const source = ['', ...fs.readFileSync(file, 'utf8').split(/\r?\n/)].slice(firstLine - 1, line + CONTEXT_LINES + 1);
    const lines = withoutSecrets(
      source.map((text) => text.slice(0, SEARCHED_LENGTH)),
      nameMatcher(redact),
    ).slice(1);
    return { file: path, line, firstLine, lines: lines.map((text) => bounded(text, LINE_LENGTH)) };
  } catch {
    return undefined;
  }
}
