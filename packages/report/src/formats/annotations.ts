import { resolve } from 'node:path';
import { bounded } from '@limelight/model';
import { posixRelative } from '@limelight/system';
import type { Case } from '../build/cases';
import { isFailure } from '../wording';

/** GitHub shows no more for a job. */
const MOST = 50;

const escaped = (text: string, special: RegExp): string => text.replace(special, encodeURIComponent);

/** The commands that have GitHub Actions show each failure at its line. */
export function renderAnnotations(cases: Case[], rootDir: string): string {
  const top = process.env.GITHUB_WORKSPACE || rootDir;
  const lines = cases
    .filter(isFailure)
    .slice(0, MOST)
    .map(({ last, place }) => {
      const { source, file: testFile } = last.own ?? {};
      const file = source?.file ?? testFile;
      const fields = Object.entries({
        file: file && posixRelative(top, resolve(rootDir, file)),
        line: source?.line,
        title: bounded([...place.suites, last.name].join(' › '), 200),
      });
      const given = fields.flatMap(([name, value]) => (value ? `${name}=${escaped(String(value), /[%\r\n:,]/g)}` : []));
      return `::error ${given.join(',')}::${escaped(bounded(last.message ?? 'The test failed.', 2_000), /[%\r\n]/g)}\n`;
    });
  return lines.join('');
}
