import type { MediaData } from './data';

export interface Line {
  at: number;
  level: string;
  text: string;
}

interface HarEntry {
  startedDateTime: string;
  time: number;
  request: { method: string; url: string };
  response: { status: number; _error?: string; content?: { text?: string } };
  _faked?: boolean;
}

/** The lines of a console or network log. */
export function linesOf({ role, text = '' }: MediaData): Line[] {
  if (role === 'console') {
    return text.split(/\n(?=\S)/).map((entry) => {
      const [, time = '', level = '', rest = entry] = /^(\S+Z) \[([\w-]+)\] ([\s\S]*)$/.exec(entry) ?? [];
      return { at: Date.parse(time), level, text: rest.replaceAll('\n    ', '\n').trimEnd() };
    });
  }
  try {
    return (JSON.parse(text) as { log: { entries: HarEntry[] } }).log.entries.map(
      ({ startedDateTime, time, request, response, _faked }) => ({
        at: Date.parse(startedDateTime),
        level: response._error || response.status >= 400 ? 'error' : '',
        text: `${response._error ?? response.status} ${request.method} ${request.url} (${_faked ? 'faked, ' : ''}${time} ms)${response.content?.text ? `\n${response.content.text}` : ''}`,
      }),
    );
  } catch {
    return [{ at: NaN, level: '', text: 'This log is too long to show here. Download it.' }];
  }
}
