import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { JOURNAL_VERSION, type FileEvent, type Label, type Settings } from '@limelight/model';
import { fs, posixRelative } from '@limelight/system';
import type { Session } from './session';

const LABEL_PREFIX = 'ALLURE_LABEL_';

function nearestPackageName(folder: string): string | undefined {
  const path = join(folder, 'package.json');
  if (!fs.existsSync(path)) return dirname(folder) === folder ? undefined : nearestPackageName(dirname(folder));
  try {
    const { name } = JSON.parse(fs.readFileSync(path, 'utf8')) as { name?: unknown };
    return typeof name === 'string' && name ? name : undefined;
  } catch {
    return undefined;
  }
}

// Read at load: a test in band may change the working directory.
export const packageName: string | undefined = nearestPackageName(process.cwd());

function variableLabels(): Label[] {
  return Object.keys(process.env)
    .filter((key) => key.startsWith(LABEL_PREFIX) && key.length > LABEL_PREFIX.length)
    .map((key) => ({ name: key.slice(LABEL_PREFIX.length).trim(), value: process.env[key] ?? '' }));
}

export interface FileFacts {
  testPath: string;
  session: Session;
  framework?: string;
  project?: string;
  twin?: string;
}

/** The event that opens a file's journal, with allure-jest's default labels. */
export function fileEventOf(
  settings: Settings,
  { testPath, session, framework = 'jest', project, twin }: FileFacts,
): FileEvent {
  const path = posixRelative(settings.rootDir, testPath);
  const { ALLURE_HOST_NAME, ALLURE_THREAD_NAME, JEST_WORKER_ID } = process.env;
  const labels = [
    { name: 'language', value: 'javascript' },
    { name: 'framework', value: framework },
    { name: 'package', value: [packageName, ...path.split('/')].filter(Boolean).join('.') },
    { name: 'host', value: ALLURE_HOST_NAME ?? hostname() },
    { name: 'thread', value: ALLURE_THREAD_NAME ?? JEST_WORKER_ID ?? 'main' },
    ...variableLabels(),
    ...settings.globalLabels,
  ];
  const { links } = settings;
  return {
    type: 'file',
    version: JOURNAL_VERSION,
    uuid: randomUUID(),
    runId: session.runId,
    session: session.id,
    redact: settings.redact,
    at: Date.now(),
    packageName,
    path,
    labels,
    links,
    project,
    twin,
  };
}
