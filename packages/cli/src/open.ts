import { spawn } from 'node:child_process';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { DEFAULT_REPORT_FILE, UsageError, fromRoot } from '@limelight/model';
import { reportOptionsOf } from '@limelight/reporter';
import { fs } from '@limelight/system';
import { readProject } from './project';

/** An opener that has not failed by now has become the browser. */
const STARTED_MS = 1_500;

async function configuredFile(): Promise<string> {
  const { rootDir, projects, reporterOptions } = await readProject();
  return fromRoot(rootDir, reportOptionsOf(projects, reporterOptions)?.file ?? DEFAULT_REPORT_FILE);
}

export async function open(args: string[]): Promise<number> {
  const [given] = parseArgs({ args, allowPositionals: true }).positionals;
  const path = given === undefined ? await configuredFile() : resolve(given);
  if (!fs.statSync(path, { throwIfNoEntry: false })?.isFile())
    throw new UsageError(`there is no report at ${path}. Run the tests, or "jest-limelight report".`);
  const program = { darwin: 'open', win32: 'explorer.exe' }[process.platform as string] ?? 'xdg-open';
  // Explorer splits a path at "," and "=" unless it is in quotes, which Node adds only for a space.
  const argument = process.platform === 'win32' ? `"${path}"` : path;
  const child = spawn(program, [argument], { detached: true, stdio: 'ignore', windowsVerbatimArguments: true });
  let timer: NodeJS.Timeout | undefined;
  const opened = await new Promise<boolean>((done) => {
    timer = setTimeout(done, STARTED_MS, true);
    // Explorer exits with 1 when it succeeds.
    child.on('error', () => done(false)).on('exit', (code) => done(code === 0 || process.platform === 'win32'));
  });
  clearTimeout(timer);
  child.unref();
  (opened ? process.stdout : process.stderr).write(
    opened ? `Opened ${path}\n` : `jest-limelight: ${program} could not show the report. Open ${path} in a browser.\n`,
  );
  return opened ? 0 : 1;
}
