import { join } from 'node:path';
import { plural } from '@limelight/model';
import { holdsResults } from '@limelight/report';
import { ResultsFolder } from '@limelight/results';
import { newSession } from '@limelight/session';
import { fs, listFolder, warn } from '@limelight/system';

/** Folds what a killed run left behind. */
export function recover(dir: string): void {
  const folder = new ResultsFolder(dir, newSession());
  const recovered = folder.recover({ fromOtherMachines: true });
  if (recovered === 0) return;
  folder.close();
  warn(`recovered the results of ${plural(recovered, 'test file')} that a killed run left in ${dir}.`);
}

export const isFolder = (dir: string): boolean => fs.statSync(dir, { throwIfNoEntry: false })?.isDirectory() ?? false;

export function whyEmpty(dir: string): string {
  if (!isFolder(dir)) return `there is no results folder at ${dir}, and no such file.`;
  const inner = listFolder(dir).find((name) => holdsResults(join(dir, name)));
  return `${dir} holds no Allure results, and no JUnit XML.${inner ? ` Name the folders in it, such as ${join(dir, inner)}.` : ' Run the tests first.'}`;
}
