import { UsageError, checkOptions, fromRoot, isRecord, type FakeResponse, type RoutedRequest } from '@limelight/model';
import { fs } from '@limelight/system';
import type { Reply } from './interception';

/** Throws unless this is an answer that a route can give. */
export function checkAnswer(answer: unknown, rootDir: string): void {
  if (answer === 'abort') return;
  if (!isRecord(answer) || Object.keys(answer).length === 0)
    throw new UsageError(
      `a route answers with 'abort' or an object such as { json: [] } or { status: 500 }, but got ${JSON.stringify(answer)}.`,
    );
  checkOptions("a route's answer", answer, {
    status: [
      'a status from 200 to 599',
      (value) => Number.isInteger(value) && Number(value) >= 200 && Number(value) < 600,
    ],
    headers: [
      'an object of strings',
      (value) => isRecord(value) && Object.values(value).every((one) => typeof one === 'string'),
    ],
    json: ['anything', () => true],
    body: [
      'text or bytes; for an object, use "json"',
      (value) => typeof value === 'string' || ArrayBuffer.isView(value),
    ],
    path: 'string',
    delay: 'number',
  });
  const bodies = ['json', 'body', 'path'].filter((name) => answer[name] !== undefined);
  if (bodies.length > 1)
    throw new UsageError(`a route's answer has one body, but was given "${bodies.join('" and "')}". Keep one.`);
  const path = typeof answer.path === 'string' && fromRoot(rootDir, answer.path);
  if (path && !fs.existsSync(path))
    throw new UsageError(`there is no file to answer with at ${path}. A relative path resolves from Jest's rootDir.`);
}

/** Nothing for an answer that only delays. */
export function replyOf(
  { status, headers, json, body, path }: FakeResponse,
  request: RoutedRequest,
  rootDir: string,
): Reply | undefined {
  if ([status, headers, json, body, path].every((part) => part === undefined)) return undefined;
  const plain = `text/${request.resourceType() === 'document' ? 'html' : 'plain'}; charset=utf-8`;
  const [type, content] =
    json !== undefined
      ? ['application/json', JSON.stringify(json)]
      : path !== undefined
        ? [
            (require('mime-types') as typeof import('mime-types')).lookup(path) || 'application/octet-stream',
            fs.readFileSync(fromRoot(rootDir, path)),
          ]
        : [typeof body === 'object' ? 'application/octet-stream' : plain, body ?? ''];
  return withDefaults(
    { status: status ?? 200, headers: Object.entries(headers ?? {}), body: Buffer.from(content) },
    { 'content-type': type },
  );
}

function withDefaults(reply: Reply, defaults: Record<string, string>): Reply {
  const lacking = Object.entries(defaults).filter(
    ([name]) => !reply.headers.some(([own]) => own.toLowerCase() === name),
  );
  return { ...reply, headers: [...reply.headers, ...lacking] };
}

/** A faked answer is for the page that asked, whatever site that is from. */
export function allowingOrigin(reply: Reply, request: RoutedRequest): Reply {
  const { origin } = request.headers();
  if (!origin || origin === new URL(request.url()).origin) return reply;
  return withDefaults(reply, { 'access-control-allow-origin': origin, 'access-control-allow-credentials': 'true' });
}

/** The answer to a browser that asks whether it may send a request, and the request that it asks about. */
export function preflightOf(request: RoutedRequest): { reply: Reply; meant: RoutedRequest } | undefined {
  const { 'access-control-request-method': method, 'access-control-request-headers': names = '*' } = request.headers();
  if (request.method() !== 'OPTIONS' || !method) return undefined;
  const headers = Object.entries({ 'access-control-allow-methods': method, 'access-control-allow-headers': names });
  const meant = {
    url: () => request.url(),
    method: () => method,
    headers: () => request.headers(),
    postData: () => undefined,
    resourceType: () => 'fetch',
  };
  return { reply: { status: 204, headers, body: Buffer.alloc(0) }, meant };
}
