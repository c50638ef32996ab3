import { bounded, stripAnsi } from '@limelight/model';
import type { ColumnData, ReportData, TestData } from '../data';
import {
  RESULT_NAMES,
  cellText,
  cellValue,
  count,
  errorsOf,
  formatDuration,
  fullTitle,
  isFailure,
  isSafeLink,
  sorted,
  totalsLine,
  verdictOf,
} from '../wording';

const oneLine = (text: string): string => stripAnsi(text).replace(/[\p{Cc}\u2028\u2029]+/gu, ' ');

/** Text that stays text in Markdown: no markup, HTML, table cell, mention or automatic link comes of it. */
function markdownText(text: string): string {
  return oneLine(text)
    .replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`)
    .replace(
      /[\\`*_[\]|~!$@]|^\s*[-+=#]|(?<=\w):(?=\/\/)|(?<=www)\.|(?<=^\d+)[.)]/g,
      (sign) => `${sign.slice(0, -1)}\\${sign.slice(-1)}`,
    );
}

function markdownCell(data: ReportData, test: TestData, column: ColumnData): string {
  if (column.builtIn !== 'links') return markdownText(cellText(data, test, column));
  const address = (url: string): string =>
    url.replace(/[\s()<>|\\"`]/g, (sign) => (sign === '(' ? '%28' : sign === ')' ? '%29' : encodeURIComponent(sign)));
  return (test.links ?? [])
    .map(({ url, name }) =>
      isSafeLink(url) ? `[${markdownText(name ?? url)}](${address(url)})` : markdownText(name ?? url),
    )
    .join(', ');
}

/** The summary, the causes of failures and the table. Rows past `maxBytes` are counted rather than listed. */
export function renderMarkdown(data: ReportData, maxBytes = Infinity): string {
  const { summary, notices, columns } = data;
  const failures = data.tests.filter(isFailure);
  const paragraphs = [
    `# ${markdownText(data.title)}`,
    summary.before && markdownText(summary.before),
    `**${verdictOf(data).text}**: ${totalsLine(data.counts) || 'nothing'} in ${markdownText(data.durationText ?? formatDuration(data.duration))}`,
    summary.after && markdownText(summary.after),
    ...notices.map(({ text }) => `> ${markdownText(text.slice(0, 2_000))}`),
    failures
      .slice(0, 50)
      .map(
        (test) =>
          `- ${markdownText(fullTitle(data, test))}${test.marks?.includes('new') ? ' (new)' : ''}: ${markdownText(data.causes[test.cause!]!)}`,
      )
      .join('\n'),
  ];
  const line = (cells: string[]): string => `| ${cells.join(' | ')} |\n`;
  let text = `${paragraphs.filter(Boolean).join('\n\n')}\n\n${line(columns.map(({ title }) => markdownText(title)))}${line(columns.map(() => '---'))}`;
  let bytes = Buffer.byteLength(text);
  const tests = sorted(data, data.view.sort);
  for (const [index, test] of tests.entries()) {
    const row = line(columns.map((column) => markdownCell(data, test, column)));
    if ((bytes += Buffer.byteLength(row)) > maxBytes)
      return `${text}\nAnd ${count(tests.length - index, 'more test')}, in the HTML report.\n`;
    text += row;
  }
  return text;
}

function csvCell(value: string | number): string {
  if (typeof value === 'number') return String(value);
  // A spreadsheet would run a cell that begins like a formula. One that splits at semicolons makes cells of the parts.
  const text = value.replace(/(^|;)(?=\s*[=+\-@＝＋－＠]|[\t\r])/g, "$1'");
  return /[",;\r\n\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** With a byte-order mark, without which Excel misreads UTF-8. Durations are in seconds unless they have a format. */
export function renderCsv(data: ReportData): string {
  const cell = (test: TestData, column: ColumnData): string | number => {
    if (column.builtIn === 'duration') return test.durationText ?? test.duration / 1000;
    const value = column.builtIn ? undefined : cellValue(data, test, column);
    return typeof value === 'number' ? value : cellText(data, test, column);
  };
  // The run's own errors are the first rows, so that the header stays where programs expect it.
  const textAt = Math.max(
    0,
    data.columns.findIndex(({ builtIn }) => builtIn !== 'result'),
  );
  const errorRow = (text: string): string[] =>
    data.columns.map(({ builtIn }, index) =>
      index === textAt ? text : builtIn === 'result' ? RESULT_NAMES.error : '',
    );
  const rows = [
    data.columns.map(({ title }) => title),
    ...errorsOf(data).map(errorRow),
    ...sorted(data, data.view.sort).map((test) => data.columns.map((column) => cell(test, column))),
  ];
  return `\uFEFF${rows.map((row) => `${row.map(csvCell).join(',')}\r\n`).join('')}`;
}

export function renderTerminal(data: ReportData): string {
  const cut = (text: string): string => (text.length > 100 ? `…${text.slice(-99)}` : text);
  const body = sorted(data, data.view.sort).map((test) => data.columns.map((column) => cellText(data, test, column)));
  const rows = [data.columns.map(({ title }) => title), ...body].map((row) => row.map((text) => cut(oneLine(text))));
  const widths = data.columns.map((_, index) => rows.reduce((widest, row) => Math.max(widest, row[index]!.length), 0));
  rows.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  return rows
    .map(
      (row) =>
        `${row
          .map((text, index) => text.padEnd(widths[index]!))
          .join('  ')
          .trimEnd()}\n`,
    )
    .join('');
}

/** The run's own errors, a line each. */
export function renderErrors(data: ReportData): string {
  return errorsOf(data)
    .map((text) => `${bounded(oneLine(text.split('\n')[0]!), 300)}\n`)
    .join('');
}
