import { hash } from 'node:crypto';

/** Where a test file is, in the terms that its tests' ids are made from. */
export interface FileIdentity {
  /** The `name` of the nearest package.json at or above the working directory. */
  packageName?: string;
  /** POSIX path from the project's `rootDir`. */
  path: string;
}

export function md5(text: string): string {
  return hash('md5', text);
}

/** allure-jest's `fullName`. `titles` are the describe names that are not empty, then the cleaned title. */
export function fullNameOf(file: FileIdentity, titles: readonly string[]): string {
  return `${file.packageName ? `${file.packageName}:` : ''}${file.path}#${titles.join(' ')}`;
}
