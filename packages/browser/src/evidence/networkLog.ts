import { addAttachment, recorderOf, type Scope } from '@limelight/lifecycle';
import { LIMITS, MASK, bounded, isCredentialName } from '@limelight/model';

const NO_SIZES = { cookies: [], httpVersion: '', headersSize: -1, bodySize: -1 };

type Headers = Record<string, string>;

/** A request and its answer, as far as that has come. */
export interface Exchange {
  method: string;
  url: string;
  headers: Headers;
  response?: { status: number; statusText: string; headers: Headers };
  error?: string;
  /** A route answered it, and not its server. */
  isFaked?: boolean;
}

export interface Logged {
  start: number;
  stop?: number;
  /** Called only if the log is kept. */
  read(): Exchange;
  /** The text of an answer that tells of a failure. */
  body?: string;
  /** What went over a WebSocket. */
  messages?: { type: 'send' | 'receive'; time: number; opcode: number; data: string }[];
}

/** The browser's ids of the last requests that a route answered. */
const faked = new Set<string>();

export function markFaked(id: string): void {
  if (faked.add(id).size > 5 * LIMITS.requests) faked.delete(faked.values().next().value!);
}

export const isFaked = (id: string): true | undefined => faked.has(id) || undefined;

/** The last requests of a test. It keeps only references until the log is wanted. */
export class NetworkLog {
  readonly #entries = new Map<unknown, Logged>();
  #dropped = 0;

  add(key: unknown, read: () => Exchange): Logged {
    const entry = { start: Date.now(), read };
    this.#entries.set(key, entry);
    if (this.#entries.size > LIMITS.requests) {
      this.#entries.delete(this.#entries.keys().next().value);
      this.#dropped += 1;
    }
    return entry;
  }

  get(key: unknown): Logged | undefined {
    return this.#entries.get(key);
  }

  attachTo(scope: Scope): void {
    if (this.#entries.size === 0) return;
    const { redaction } = recorderOf(scope);
    const all = [...this.#entries.values()].map((entry) => ({ ...entry, ...entry.read() }));
    redaction.addAddresses(all.flatMap(({ url, response }) => [url, response?.headers.location ?? '']));
    const listed = (values: Headers = {}): object[] =>
      Object.entries(values).map(([name, value]) => ({
        name,
        value: isCredentialName(name) || redaction.isSecretName(name) ? MASK : bounded(value, LIMITS.valueLength),
      }));
    const entries = all.map(({ start, stop, method, headers, response, error, body, messages, ...rest }) => {
      const url = redaction.masker.text(bounded(rest.url, LIMITS.valueLength));
      const queryString = [...new URLSearchParams(/\?([^#]*)/.exec(url)?.[1])].map(([name, value]) => ({
        name,
        value,
      }));
      const time = (stop ?? Date.now()) - start;
      return {
        startedDateTime: new Date(start).toISOString(),
        time,
        request: { ...NO_SIZES, method, url, queryString, headers: listed(headers) },
        response: {
          ...NO_SIZES,
          status: response?.status ?? 0,
          statusText: response?.statusText ?? '',
          headers: listed(response?.headers),
          content: {
            size: -1,
            mimeType: response?.headers['content-type'] ?? '',
            text: body && redaction.body(body, LIMITS.responseLength),
          },
          redirectURL: response?.headers.location ?? '',
          _error: error ?? (stop === undefined && !response ? 'no answer yet' : undefined),
        },
        cache: {},
        timings: { send: 0, wait: time, receive: 0 },
        _faked: rest.isFaked,
        ...(messages && {
          _resourceType: 'websocket',
          _webSocketMessages: messages.map((message) => ({
            ...message,
            data: redaction.body(message.data, LIMITS.responseLength),
          })),
        }),
      };
    });
    const comment = this.#dropped > 0 ? `${this.#dropped} earlier requests were left out.` : undefined;
    const har = { log: { version: '1.2', creator: { name: 'jest-limelight', version: '1' }, comment, entries } };
    const request = {
      name: 'Network',
      type: 'application/json',
      extension: 'har',
      on: scope,
      note: { role: 'network' },
    } as const;
    addAttachment(recorderOf(scope), JSON.stringify(har, null, 1), request);
  }
}
