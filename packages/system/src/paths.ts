import { relative, sep } from 'node:path';

export function posixRelative(from: string, to: string): string {
  return relative(from, to).split(sep).join('/');
}
