import { parseArgs } from 'node:util';
import { UsageError } from '@limelight/model';
import { explainFailures, holdsResults } from '@limelight/report';
import { readProject } from './project';
import { recover, whyEmpty } from './resultsFolders';

export async function explain(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { config: { type: 'string', short: 'c' } },
  });
  const { rootDir, projects } = await readProject(values.config);
  const named = [...new Set(projects.map(({ resultsDir }) => resultsDir))];
  named.forEach(recover);
  const sources = named.filter(holdsResults).map((dir) => ({ dir }));
  if (sources.length === 0) throw new UsageError(whyEmpty(named[0]!));
  const redact = projects.flatMap((project) => project.redact);
  process.stdout.write(
    explainFailures({ sources, rootDir, redact, runId: process.env.LIMELIGHT_RUN_ID || undefined, words: positionals }),
  );
  return 0;
}
