import { basename } from 'node:path';
import { UsageError, fromRoot, isRecord, isTextType, type RequestOptions } from '@limelight/model';
import { fs, ignore } from '@limelight/system';

/** How much of a body is kept, to attach it if the test fails. */
export const KEPT_LENGTH = 20_000;

export interface Body {
  content?: RequestOptions['body'];
  type?: string;
  /** As text, for the report. */
  shown?: string;
}

function formData(fields: NonNullable<RequestOptions['multipart']>, rootDir: string): FormData {
  const data = new FormData();
  for (const [name, value] of Object.entries(fields)) {
    if (value === undefined) continue;
    if (value instanceof Blob) data.append(name, value);
    else if (!isRecord(value)) data.append(name, String(value));
    else {
      const path = typeof value.path === 'string' ? fromRoot(rootDir, value.path) : undefined;
      if (!path || !fs.existsSync(path))
        throw new UsageError(
          `the multipart field "${name}" needs a text, a Blob, or { path } of a file${path ? `, and there is none at ${path}` : ''}.`,
        );
      const type = value.type ?? ((require('mime-types') as typeof import('mime-types')).lookup(path) || '');
      data.append(name, new Blob([new Uint8Array(fs.readFileSync(path))], { type }), value.name ?? basename(path));
    }
  }
  return data;
}

/** A list repeats its name, and a field with no value is left out. */
export const asTexts = (fields: Record<string, unknown>): [string, string][] =>
  Object.entries(fields).flatMap(([name, given]) =>
    ([given].flat() as (string | number | boolean | null | undefined)[]).flatMap((value): [string, string][] =>
      value === undefined || value === null ? [] : [[name, String(value)]],
    ),
  );

export function bodyOf(options: RequestOptions, rootDir: string): Body {
  const given = (['json', 'form', 'multipart', 'body'] as const).filter((name) => options[name] !== undefined);
  if (given.length > 1)
    throw new UsageError(`a request has one body, but was given "${given.join('" and "')}". Keep one.`);
  const { json, form, multipart, body } = options;
  if (json !== undefined)
    return { content: JSON.stringify(json), type: 'application/json', shown: JSON.stringify(json) };
  const content = form ? new URLSearchParams(asTexts(form)) : multipart ? formData(multipart, rootDir) : body;
  if (content instanceof FormData || content instanceof URLSearchParams) {
    const fields = [...content].map(([name, value]) => [
      name,
      typeof value === 'string' ? value : `${value.name}, ${value.size} bytes`,
    ]);
    return { content, shown: JSON.stringify(Object.fromEntries(fields)) };
  }
  if (isRecord(content) && !ArrayBuffer.isView(content) && !(content instanceof Blob))
    throw new UsageError('the option "body" takes text or bytes. For an object, use "json" or "form".');
  return { content, shown: typeof content === 'string' ? content : undefined };
}

/** Reads the start of an answer beside the test, which may never read it. Gives what has come so far. */
export function overhear(response: Response): () => string | undefined {
  const type = response.headers.get('content-type') ?? 'text/plain';
  if (!response.body || !isTextType(type) || type.includes('event-stream')) return () => undefined;
  const reader = response.clone().body!.pipeThrough(new TextDecoderStream()).getReader();
  let text = '';
  const read = async (): Promise<void> => {
    for (let piece; text.length < KEPT_LENGTH * 4 && !(piece = await reader.read()).done;) text += piece.value;
    await reader.cancel();
  };
  read().catch(ignore);
  return () => text;
}
