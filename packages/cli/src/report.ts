import { basename, dirname, extname, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import {
  DEFAULT_REPORT_FILE,
  UsageError,
  fromRoot,
  mergePortable,
  suggestion,
  type ReportOptions,
} from '@limelight/model';
import { holdsResults, makeReport } from '@limelight/report';
import { reportOptionsOf } from '@limelight/reporter';
import { fs, makeTempFolder, removeTempFolder, warn } from '@limelight/system';
import { readProject } from './project';
import { isFolder, recover, whyEmpty } from './resultsFolders';

const OUTPUTS = { html: 'file', md: 'markdown', csv: 'csv', junit: 'junit' } as const;
const PROGRESS_MS = 1_000;

function formatOf(given: string | undefined, output: string | undefined): keyof typeof OUTPUTS {
  const format =
    given ??
    (extname(output ?? '')
      .slice(1)
      .toLowerCase()
      .replace(/^htm$/, 'html')
      .replace(/^xml$/, 'junit') ||
      'html');
  if (Object.hasOwn(OUTPUTS, format)) return format as keyof typeof OUTPUTS;
  throw new UsageError(
    `${given ? '--format' : 'without --format, the extension of --output'} must be html, md or csv, or junit for XML, not "${format}".${suggestion(format, Object.keys(OUTPUTS))}`,
  );
}

function progress(): (done: number, total: number) => void {
  let next = Date.now() + PROGRESS_MS;
  let hasSpoken = false;
  return (done, total) => {
    if (Date.now() < next && !(hasSpoken && done === total)) return;
    [next, hasSpoken] = [Date.now() + PROGRESS_MS, true];
    process.stderr.write(`Read ${done} of ${total} files\n`);
  };
}

export async function report(args: string[]): Promise<number> {
  const text = { type: 'string' } as const;
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      output: { ...text, short: 'o' },
      format: { ...text, short: 'f' },
      title: text,
      history: text,
      check: { type: 'boolean' },
      config: { ...text, short: 'c' },
    },
  });
  const format = formatOf(values.format, values.output);
  if (values.output === '-' && format === 'html')
    throw new UsageError('only md, csv and junit can go to standard output. Add --format md.');
  const { rootDir, projects, reporterOptions } = await readProject(values.config);
  const named = [
    ...new Set(
      positionals.length > 0 ? positionals.map((path) => resolve(path)) : projects.map(({ resultsDir }) => resultsDir),
    ),
  ];
  const files = named.filter((path) => fs.statSync(path, { throwIfNoEntry: false })?.isFile());
  named.filter(isFolder).forEach(recover);
  const empty = named.filter((dir) => !files.includes(dir) && !holdsResults(dir));
  for (const dir of empty) {
    // For --check, results that never arrived are a finding rather than a misuse.
    if (!values.check && (!isFolder(dir) || empty.length === named.length)) throw new UsageError(whyEmpty(dir));
    warn(whyEmpty(dir));
  }

  const configured = reportOptionsOf(projects, reporterOptions) ?? {};
  const scratch = values.output === '-' ? makeTempFolder() : undefined;
  const html = fromRoot(rootDir, configured.file ?? DEFAULT_REPORT_FILE);
  const byDefault =
    format === 'html'
      ? html
      : (configured[OUTPUTS[format]] ?? html.replace(/(\.html?)?$/i, `.${format === 'junit' ? 'xml' : format}`));
  const output = scratch ? join(scratch, 'report') : values.output === undefined ? byDefault : resolve(values.output);
  const options = Object.assign(
    mergePortable<ReportOptions>(configured, {
      title: values.title,
      history: values.history && resolve(values.history),
    }),
    {
      file: undefined,
      markdown: undefined,
      csv: undefined,
      junit: undefined,
      [OUTPUTS[format]]: output,
    },
  );
  const sources = [
    ...named.filter(isFolder).map((dir) => ({ dir })),
    ...files.map((path) => ({ dir: dirname(path), files: [basename(path)], areNamed: true })),
  ];
  const outcome = makeReport({
    sources,
    options,
    rootDir,
    redact: projects.flatMap(({ redact }) => redact),
    // A project's own folder is empty whenever that project was not selected.
    expected: { runId: process.env.LIMELIGHT_RUN_ID || undefined, emptyFolders: positionals.length > 0 ? empty : [] },
    wasAnnotated: format !== 'junit',
    onProgress: progress(),
  });
  for (const warning of outcome.warnings) warn(warning);
  // Standard output may be the report itself, and GitHub reads both.
  (scratch ? process.stderr : process.stdout).write(outcome.annotations ?? '');
  if (outcome.failed) return 1;
  process.stdout.write(
    scratch
      ? fs.readFileSync(output)
      : `${outcome.errors}${outcome.table ?? ''}${outcome.totals}\nReport: ${outcome.written[0]}\n`,
  );
  if (scratch) removeTempFolder(scratch);
  return values.check && outcome.isRed ? 3 : 0;
}
