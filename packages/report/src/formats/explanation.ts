import { stripAnsi } from '@limelight/model';
import type { ReportData, TestData } from '../data';
import { linesOf, type Line } from '../logLines';
import { isRedStep, survey } from '../moments';
import { RESULT_NAMES, formatDuration, fullTitle, rerunCommand } from '../wording';

const WIDTH = 200;

/** The first lines of a text, each cut to a width, and how many more there are. */
function firstOf(text: string, most: number): string[] {
  const lines = stripAnsi(text).trimEnd().split('\n');
  const shown = lines.slice(0, most).map((line) => (line.length > WIDTH ? `${line.slice(0, WIDTH)}…` : line));
  return lines.length > most ? [...shown, `… and ${lines.length - most} more lines`] : shown;
}

function lastOf<T>(items: T[], most: number, show: (item: T) => string | string[]): string[] {
  return [...(items.length > most ? [`… ${items.length - most} earlier`] : []), ...items.slice(-most).flatMap(show)];
}

/** One failure as plain text, for a terminal, a chat or a coding agent. The command and the report's button share it. */
export function explanationOf(data: ReportData, test: TestData): string {
  const { moments, media: indexes } = survey(data, test);
  const media = indexes.map((index) => data.media[index]!);
  const logged = (role: string): Line[] => media.filter((item) => item.role === role && item.text).flatMap(linesOf);
  const { message = '', source, trace = '' } = test.error ?? {};
  const failedAt = moments.findLastIndex(({ chain }) => isRedStep(chain.at(-1)!));
  const steps = failedAt < 0 ? moments : moments.slice(0, failedAt + 1);
  const excerpt = source?.lines.map(
    (text, index) => `${source.firstLine + index === source.line ? '>' : ' '} ${source.firstLine + index} | ${text}`,
  );
  const sections: [string, string[]][] = [
    ['Error', firstOf(message, 25)],
    source
      ? [`At ${source.file}:${source.line}`, firstOf(excerpt!.join('\n'), 9)]
      : ['Stack', trace ? firstOf(trace, 6) : []],
    [
      'Last steps',
      lastOf(steps, 8, ({ chain }) => {
        const [name, status, , duration, extras] = chain.at(-1)!;
        const answer = extras?.parameters?.find(([key]) => key === 'status')?.[1];
        return `${'  '.repeat(chain.length - 1)}${status === 'passed' ? 'ok' : status.toUpperCase()} ${firstOf(name, 1)[0]}${answer ? `: ${answer}` : ''} (${formatDuration(duration)})`;
      }),
    ],
    [
      'Console errors',
      lastOf(
        logged('console').filter(({ level }) => /error|crash/.test(level)),
        5,
        ({ text }) => firstOf(text, 2),
      ),
    ],
    [
      'Failed requests',
      lastOf(
        logged('network').filter(({ level }) => level === 'error'),
        5,
        ({ text }) => firstOf(text, 3),
      ),
    ],
    [
      `Page ${media.findLast(({ name }) => name.startsWith('Page URL'))?.text?.slice(0, WIDTH) ?? ''}`.trim(),
      media.flatMap(({ outline }) => (outline ? firstOf(outline, 40) : [])),
    ],
    [
      'Evidence',
      media
        .filter(({ path, kind }) => path && kind !== 'links')
        .slice(0, 10)
        .map(({ name, path }) => `${name}: ${path}`),
    ],
    ['Run it again', [rerunCommand(data, test) ?? '']],
  ];
  const shown = sections
    .filter(([, lines]) => lines.some(Boolean))
    .map(([title, lines]) => [`${title}:`, ...lines.map((line) => `  ${line}`.trimEnd())].join('\n'));
  // What a page logged must not be able to drive a terminal.
  return [`${RESULT_NAMES[test.result]}: ${fullTitle(data, test)}`, ...shown]
    .join('\n\n')
    .replace(/[^\P{Cc}\n\t]/gu, '');
}
