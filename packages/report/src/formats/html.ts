import { createHash } from 'node:crypto';
import { bounded, escapeHtml } from '@limelight/model';
import type { PutBeside } from '../build/media';
import type { ReportData } from '../data';
import viewerScript from '../viewer/main?source';
import snapshotScript from '../viewer/trace/snapshots?source';
import viewerStyles from '../viewer/styles/index.css?source';
import { RESULT_NAMES, count, formatDuration, fullTitle, isFailure, totalsLine, verdictOf } from '../wording';

const MOST_PLAIN_FAILURES = 500;

/** What a reader gets where scripts are blocked. It needs no styles either, since Jenkins blocks those too. */
function plainSummary(data: ReportData): string {
  const failures = data.tests.filter(isFailure);
  const paragraph = (text: string | undefined): string => (text ? `<p>${escapeHtml(text)}</p>` : '');
  return [
    `<main class="plain"><h1>${escapeHtml(data.title)}</h1>`,
    paragraph(data.summary.before),
    `<h2>${verdictOf(data).text}</h2>`,
    paragraph(`${totalsLine(data.counts) || 'No tests'} in ${data.durationText ?? formatDuration(data.duration)}`),
    paragraph(data.summary.after),
    ...data.notices.map(({ text }) => paragraph(text)),
    ...failures
      .slice(0, MOST_PLAIN_FAILURES)
      .map(
        (test) =>
          `<h3>${RESULT_NAMES[test.result]}: ${escapeHtml(fullTitle(data, test))}</h3><pre>${escapeHtml(bounded(test.error?.message ?? '', 2_000))}</pre>`,
      ),
    failures.length > MOST_PLAIN_FAILURES
      ? paragraph(`And ${count(failures.length - MOST_PLAIN_FAILURES, 'more failure')}.`)
      : '',
    paragraph('Steps, screenshots and videos need scripts. Save this file and open it from disk to see them.'),
    '</main>',
  ].join('');
}

/** The report as a page. With `putBeside`, its script and styles go in files of their own. */
export function renderHtml(data: ReportData, userCss: string, putBeside?: PutBeside): string {
  const css = `${viewerStyles}\n${userCss}`.replace(/<\//g, '<\\/');
  const hasTraces = data.media.some(({ kind, base64 }) => kind === 'trace' && base64);
  const script = `${hasTraces ? snapshotScript : ''}${viewerScript}`.replace(/<(?=\/script|!--)/gi, '\\x3c');
  const beside = "'self' file:";
  const policy = [
    "default-src 'none'",
    `script-src ${putBeside ? beside : `'sha256-${createHash('sha256').update(script).digest('base64')}'`}`,
    `style-src 'unsafe-inline'${putBeside ? ` ${beside}` : ''}`,
    `img-src data: blob: ${beside}`,
    `media-src blob: ${beside}`,
    'font-src data:',
    "base-uri 'none'",
    "form-action 'none'",
  ];
  return [
    '<!doctype html><html lang="en"><head><meta charset="utf-8">',
    `<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">`,
    '<meta name="viewport" content="width=device-width, initial-scale=1"><meta name="color-scheme" content="light dark">',
    `<title>${escapeHtml(data.title)}</title><link rel="icon" href="data:,">`,
    putBeside
      ? `<link rel="stylesheet" href="${putBeside({ bytes: Buffer.from(css) }, 'css')}">`
      : `<style>${css}</style>`,
    `</head><body><div id="app">${plainSummary(data)}</div>`,
    `<script type="application/json" id="data">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>`,
    putBeside
      ? `<script src="${putBeside({ bytes: Buffer.from(script) }, 'js')}"></script>`
      : `<script>${script}</script>`,
    '</body></html>\n',
  ].join('\n');
}
