import type { HTTPRequest } from 'puppeteer-core';
import { addAttachment, recorderOf, type Scope } from '@limelight/lifecycle';
import { LIMITS, MASK, bounded, isCredentialName, keeps } from '@limelight/model';
import type { CollectorFactory } from '../collector';

const NO_BODY = { cookies: [], httpVersion: '', headersSize: -1, bodySize: -1 };

/** The last requests of a test. It keeps only references until the log is wanted. */
class NetworkLog {
  readonly #requests = new Map<HTTPRequest, { start: number; stop?: number }>();
  #dropped = 0;

  started(request: HTTPRequest): void {
    if (request.url().startsWith('data:')) return;
    this.#requests.set(request, { start: Date.now() });
    if (this.#requests.size <= LIMITS.requests) return;
    this.#requests.delete(this.#requests.keys().next().value!);
    this.#dropped += 1;
  }

  finished(request: HTTPRequest): void {
    const times = this.#requests.get(request);
    if (times) times.stop = Date.now();
  }

  attachTo(scope: Scope): void {
    if (this.#requests.size === 0) return;
    const { redaction } = recorderOf(scope);
    const requests = [...this.#requests.keys()];
    redaction.addAddresses(
      requests.flatMap((request) => [request.url(), request.response()?.headers().location ?? '']),
    );
    const headers = (values: Record<string, string> = {}): object[] =>
      Object.entries(values).map(([name, value]) => ({
        name,
        value: isCredentialName(name) || redaction.isSecretName(name) ? MASK : bounded(value, LIMITS.valueLength),
      }));
    const entries = [...this.#requests].map(([request, { start, stop }]) => {
      const response = request.response();
      const url = redaction.masker.text(bounded(request.url(), LIMITS.valueLength));
      const queryString = [...new URLSearchParams(/\?([^#]*)/.exec(url)?.[1])].map(([name, value]) => ({
        name,
        value,
      }));
      const time = (stop ?? Date.now()) - start;
      return {
        startedDateTime: new Date(start).toISOString(),
        time,
        request: { ...NO_BODY, method: request.method(), url, queryString, headers: headers(request.headers()) },
        response: {
          ...NO_BODY,
          status: response?.status() ?? 0,
          statusText: response?.statusText() ?? '',
          headers: headers(response?.headers()),
          content: { size: -1, mimeType: response?.headers()['content-type'] ?? '' },
          redirectURL: response?.headers().location ?? '',
          _error: request.failure()?.errorText ?? (stop === undefined && !response ? 'no answer yet' : undefined),
        },
        cache: {},
        timings: { send: 0, wait: time, receive: 0 },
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

export const network: CollectorFactory = ({ testFile, pages }) => {
  const mode = testFile.recorder.settings.network;
  if (mode === 'off') return undefined;
  const log = new NetworkLog();
  return {
    watch(page) {
      pages.on(page, 'request', (request) => log.started(request));
      pages.on(page, 'requestfinished', (request) => log.finished(request));
      pages.on(page, 'requestfailed', (request) => log.finished(request));
    },
    end(scope, failed) {
      if (keeps(mode, failed)) log.attachTo(scope);
    },
  };
};
