import { dirname, join } from 'node:path';
import { UsageError, codeOf, messageOf, suggestion } from '@limelight/model';
import { fs } from '@limelight/system';
import { doctor } from './doctor';
import { explain } from './explain';
import { init } from './init';
import { open } from './open';
import { report } from './report';

const HELP = `Usage: jest-limelight <command>

  init                   Add a Jest config and a first test to this project. Overwrites nothing.
  doctor                 Say which Jest, Puppeteer and browser are found, and whether video works.
  report [results…]      Merge Allure results and JUnit XML into one report. Default: allure-results.
    -o, --output FILE      Default: limelight-report/index.html. With "-", all but html go to standard output.
    -f, --format FORMAT    html, md, csv or junit. By default told from the file's extension.
    --title TEXT
    --history FILE         The history file to compare with and add to.
    --check                Exit with 3 if a test is red, or the run or a part of it is missing.
    -c, --config FILE      The Jest config to take the "report" options from. By default, this folder's.
  explain [words…]       Print the last run's failures as text, or those whose names have these words.
    -c, --config FILE      The Jest config that names the results folders.
  open [FILE]            Show a report in your browser.

  --help, --version
`;

const COMMANDS: Record<string, (args: string[]) => Promise<number>> = { init, doctor, report, explain, open };

async function main([name, ...args]: string[]): Promise<number> {
  if (name === undefined || name === 'help' || [name, ...args].some((arg) => arg === '--help' || arg === '-h')) {
    process.stdout.write(HELP);
    return name === undefined ? 2 : 0;
  }
  if (name === '--version' || name === '-v') {
    const { version } = JSON.parse(fs.readFileSync(join(dirname(__dirname), 'package.json'), 'utf8')) as {
      version: string;
    };
    process.stdout.write(`${version}\n`);
    return 0;
  }
  if (Object.hasOwn(COMMANDS, name)) return COMMANDS[name]!(args);
  throw new UsageError(
    `there is no command "${name}".${suggestion(name, Object.keys(COMMANDS))} See jest-limelight --help.`,
  );
}

main(process.argv.slice(2)).then(
  (code) => (process.exitCode = code),
  (error: unknown) => {
    const isMisuse = codeOf(error)?.startsWith('ERR_PARSE_ARGS');
    const text = isMisuse
      ? `jest-limelight: ${messageOf(error).split('. ')[0]}. See jest-limelight --help.`
      : ((error as Error).stack ?? messageOf(error));
    process.stderr.write(`${text}\n`);
    process.exitCode = isMisuse || error instanceof UsageError ? 2 : 1;
  },
);
