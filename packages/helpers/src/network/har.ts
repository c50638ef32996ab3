import { basename, dirname, join } from 'node:path';
import {
  LIMITS,
  MASK,
  UsageError,
  escapeRegExp,
  isCredentialName,
  isRecord,
  isTextType,
  parseJsonFile,
  type Masker,
  type RoutedRequest,
} from '@limelight/model';
import { fs, readIfPresent, writeWhole } from '@limelight/system';
import type { Reply } from './interception';

type Header = { name: string; value: string };

export interface Entry {
  request: { method: string; url: string; postData?: { text?: string } };
  response: {
    status: number;
    headers?: Header[];
    content?: { text?: string; encoding?: string; size?: number; _file?: string };
  };
}

/** A body is stored as it was after decoding, and HTTP/2's own headers are none to a page. */
const OF_TRANSPORT = /^(:|(content-(encoding|length)|transfer-encoding|connection|keep-alive)$)/i;
const withoutHash = (url: string): string => url.split('#')[0]!;

/** A HAR of ours, Chrome's or Playwright's, whose bodies may be in files beside it, or with it in a zip. */
export class Har {
  readonly entries: Entry[];
  readonly #used = new Set<Entry>();
  readonly #fileNamed: (name: string) => Uint8Array | undefined;

  constructor(readonly path: string) {
    if (fs.statSync(path).size > LIMITS.resultFileBytes)
      throw new UsageError(`${path} is over the limit of 256 MiB. Record fewer requests.`);
    let bytes: Uint8Array = fs.readFileSync(path);
    this.#fileNamed = (name) => readIfPresent(join(dirname(path), basename(name)));
    if (bytes[0] === 0x50 && bytes[1] === 0x4b) {
      let room: number = LIMITS.resultFileBytes;
      const files = (require('fflate') as typeof import('fflate')).unzipSync(bytes, {
        filter: ({ originalSize }) => (room -= originalSize) >= 0,
      });
      if (room < 0) throw new UsageError(`${path} unpacks to over the limit of 256 MiB. Record fewer requests.`);
      bytes = files[Object.keys(files).find((name) => name.endsWith('.har')) ?? ''] ?? new Uint8Array();
      this.#fileNamed = (name) => files[name];
    }
    const parsed = parseJsonFile(bytes, path);
    const entries = isRecord(parsed) && isRecord(parsed.log) ? parsed.log.entries : undefined;
    const isEntry = (entry: unknown): boolean =>
      isRecord(entry) && isRecord(entry.request) && typeof entry.request.url === 'string' && isRecord(entry.response);
    if (!Array.isArray(entries) || !entries.every(isEntry))
      throw new UsageError(
        `${path} is not a HAR file: it needs the list "log.entries", each with a request and a response. Record it with { update: true }.`,
      );
    this.entries = entries as Entry[];
  }

  /** Equal requests get their answers in order, and then the last again. A masked value stands for any. */
  entryFor(request: RoutedRequest): Entry | undefined {
    const isLike = (stored = '', sent = ''): boolean =>
      stored === sent ||
      (stored.includes(MASK) && new RegExp(`^${stored.split(MASK).map(escapeRegExp).join('.*')}$`, 's').test(sent));
    const alike = this.entries.filter(
      ({ request: { method, url }, response }) =>
        method === request.method() && response.status !== 304 && isLike(withoutHash(url), withoutHash(request.url())),
    );
    const same = alike.filter(({ request: { postData } }) => isLike(postData?.text, request.postData()));
    const fitting = same.length > 0 ? same : alike;
    const entry = fitting.find((one) => !this.#used.has(one)) ?? fitting.at(-1);
    if (entry) this.#used.add(entry);
    return entry;
  }

  replyOf({ request, response: { status, headers = [], content = {} } }: Entry): Reply | 'abort' {
    if (!(status > 0)) return 'abort';
    const body = content._file
      ? this.#fileNamed(content._file)
      : content.text === undefined
        ? undefined
        : Buffer.from(content.text, content.encoding === 'base64' ? 'base64' : 'utf8');
    if (
      !body &&
      content.size !== 0 &&
      status >= 200 &&
      status < 300 &&
      status !== 204 &&
      !/^(HEAD|OPTIONS)$/.test(request.method)
    )
      throw new UsageError(
        `${this.path} has no body for ${request.method} ${request.url}. Save it with its content, or record it with { update: true }.`,
      );
    const kept = headers.filter(({ name, value }) => !OF_TRANSPORT.test(name) && value !== MASK);
    // Text is stored as UTF-8, whatever it came in.
    const asStored = (value: string): string =>
      content.text !== undefined && !content.encoding ? value.replace(/charset=[\w-]+/i, 'charset=utf-8') : value;
    return {
      status,
      headers: kept.flatMap(({ name, value }) =>
        value.split('\n').map((line): [string, string] => [name, asStored(line)]),
      ),
      body: Buffer.from(body ?? []),
    };
  }
}

export function entryOf(
  request: RoutedRequest,
  { status, headers, body }: Reply,
  conceal: (body: string) => string,
): Entry {
  const headerNamed = (wanted: string): string => headers.find(([name]) => name === wanted)?.[1] ?? '';
  const [type, postData] = [headerNamed('content-type'), request.postData()];
  const isText = isTextType(type) && Buffer.from(body.toString()).equals(body);
  const listed = (pairs: Reply['headers']): Header[] =>
    pairs.map(([name, value]) => ({ name, value: isCredentialName(name) ? MASK : value }));
  const sizes = { httpVersion: '', cookies: [], headersSize: -1, bodySize: -1 };
  const content = {
    size: body.length,
    mimeType: type,
    text: body.toString(isText ? 'utf8' : 'base64'),
    encoding: isText ? undefined : 'base64',
  };
  const entry = {
    startedDateTime: new Date().toISOString(),
    time: 0,
    request: {
      ...sizes,
      method: request.method(),
      url: request.url(),
      queryString: [],
      headers: listed(Object.entries(request.headers())),
      postData:
        postData === undefined
          ? undefined
          : { mimeType: request.headers()['content-type'] ?? '', text: conceal(postData) },
    },
    response: {
      ...sizes,
      status,
      statusText: '',
      headers: listed(headers),
      redirectURL: headerNamed('location'),
      content,
    },
    cache: {},
    timings: { send: 0, wait: 0, receive: 0 },
  };
  return entry;
}

/** Requests are masked. Answers' bodies are kept whole, since the page needs them. */
export function writeHar(path: string, entries: Entry[], masker: Masker): void {
  const masked = entries.map((entry) => ({ ...entry, request: JSON.parse(masker.json(entry.request)) as unknown }));
  writeWhole(
    path,
    JSON.stringify(
      { log: { version: '1.2', creator: { name: 'jest-limelight', version: '1' }, entries: masked } },
      null,
      1,
    ),
  );
}
