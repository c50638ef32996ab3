import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { node, root, setUp } from './setup.mjs';

const FAIL_ON_PURPOSE = [
  'the counter leaves out what is done',
  'the list can be exported',
  'the profile shows what was saved',
];

setUp();
const cwd = join(root, 'e2e/demo');
const scratch = mkdtempSync(join(tmpdir(), 'limelight-demo-'));
const verdicts = join(scratch, 'jest.json');
console.log(`\n${FAIL_ON_PURPOSE.length} tests of the demo fail on purpose, to show the evidence.\n`);
node([join(root, 'node_modules/jest/bin/jest.js'), '--json', `--outputFile=${verdicts}`], { cwd });

let failed;
try {
  const { testResults } = JSON.parse(readFileSync(verdicts, 'utf8'));
  failed = testResults.flatMap(({ name, status, assertionResults }) => {
    const titles = assertionResults.filter((test) => test.status === 'failed').map(({ title }) => title);
    return status === 'failed' && titles.length === 0 ? [name] : titles;
  });
} catch {
  failed = ['Jest itself'];
}
rmSync(scratch, { recursive: true });

const list = (titles) => titles.map((title) => `\n  - ${title}`).join('');
if (failed.toSorted().join() === FAIL_ON_PURPOSE.toSorted().join()) {
  console.log(
    `\nExactly the tests that are meant to fail have failed:${list(failed)}\n\nOpen the report: ${join(cwd, 'limelight-report/index.html')}`,
  );
} else {
  console.error(`\nThe demo went wrong. Meant to fail:${list(FAIL_ON_PURPOSE)}\nFailed:${list(failed)}`);
  process.exitCode = 1;
}
