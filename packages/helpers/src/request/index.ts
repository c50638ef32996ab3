import type { CookieData } from 'puppeteer-core';
import { readState } from '@limelight/browser';
import {
  addAttachment,
  addStepParameter,
  pageSettingsOf,
  signInLine,
  type Owner,
  type Scope,
} from '@limelight/lifecycle';
import {
  UsageError,
  checkOptions,
  fromRoot,
  isRecord,
  messageOf,
  oneOf,
  type ApiRequest,
  type OptionRules,
  type PageSettings,
  type RequestOptions,
} from '@limelight/model';
import { fs } from '@limelight/system';
import { holderOf, type Kit } from '../kit';
import { KEPT_LENGTH, asTexts, bodyOf, overhear, type Body } from './bodies';
import { cookiesOf, headerFor, merged } from './cookies';

const MOST_REDIRECTS = 20;
const TIMEOUT_MS = 30_000;
const AN_OBJECT = ['an object', isRecord] as const;
const ANYTHING = ['anything', () => true] as const;
const RULES: OptionRules = {
  headers: AN_OBJECT,
  query: AN_OBJECT,
  json: ANYTHING,
  form: AN_OBJECT,
  multipart: AN_OBJECT,
  body: ANYTHING,
  redirect: oneOf('follow', 'manual'),
  timeout: 'number',
};

interface Jar {
  read(): Promise<CookieData[]>;
  write(cookies: CookieData[]): Promise<unknown>;
}

interface Call {
  url: URL;
  method: string;
  headers: Headers;
  body: Body;
  /** Sent to a server that asks for them. */
  credentials?: PageSettings['httpCredentials'];
}

/** Redirects are followed here, since each answer on the way may set a cookie for the next request. */
async function send(first: Call, jar: Jar, follows: boolean, signal: AbortSignal): Promise<Response> {
  let { url, method, body } = first;
  const headers = new Headers(first.headers);
  for (let hops = 0; hops <= MOST_REDIRECTS; hops++) {
    const sent = new Headers(headers);
    const cookie = headerFor(url, await jar.read());
    if (cookie && !sent.has('cookie')) sent.set('cookie', cookie);
    if (body.type && !sent.has('content-type')) sent.set('content-type', body.type);
    const response = await fetch(url, {
      method,
      headers: sent,
      body: body.content as BodyInit,
      redirect: 'manual',
      signal,
    });
    const cookies = cookiesOf(response, url);
    if (cookies.length > 0) await jar.write(cookies);
    if (
      response.status === 401 &&
      first.credentials &&
      !headers.has('authorization') &&
      /^basic/i.test(response.headers.get('www-authenticate') ?? '')
    ) {
      const { username, password } = first.credentials;
      headers.set('authorization', `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`);
      await response.body?.cancel();
      continue;
    }
    const location = follows && [301, 302, 303, 307, 308].includes(response.status) && response.headers.get('location');
    if (!location) return Object.defineProperty(response, 'redirected', { value: url !== first.url });
    await response.body?.cancel();
    const next = new URL(location, url);
    if (next.origin !== url.origin) for (const name of ['authorization', 'cookie']) headers.delete(name);
    if (response.status === 303 ? method !== 'HEAD' : response.status < 303 && method === 'POST') {
      [method, body] = ['GET', {}];
      headers.delete('content-type');
    }
    url = next;
  }
  throw new Error(`it was redirected more than ${MOST_REDIRECTS} times`);
}

export function createRequest(kit: Kit): ApiRequest {
  const { recorder } = kit.testFile;
  const jars = new WeakMap<Owner, CookieData[]>();

  /** As for a page, the config's file need not be there yet. */
  function savedFor(owner: Owner): CookieData[] {
    const { browser, rootDir } = recorder.settings;
    const { storageState } = pageSettingsOf(owner, browser || {});
    const path = storageState && fromRoot(rootDir, storageState);
    return path && (fs.existsSync(path) || storageState !== (browser || {}).storageState)
      ? readState(path).cookies
      : [];
  }

  /** The page's cookies. With no page, the owner's own, which its tests and their pages then start from. */
  function jarOf(given: Owner): Jar {
    const { pages } = kit.testFile;
    const owner = holderOf(given);
    const context = (
      recorder.settings.browser && owner.kind === 'test' ? pages.page() : pages.ownedPage()
    )?.browserContext();
    if (context) return { read: () => context.cookies(), write: (cookies) => context.setCookie(...cookies) };
    const held = (): CookieData[] =>
      signInLine(owner)
        .map((link) => jars.get(link))
        .find(Boolean) ?? savedFor(owner);
    return {
      read: () => Promise.resolve(held()),
      async write(cookies) {
        jars.set(owner, merged(held(), cookies));
        if (recorder.settings.browser) await pages.share(owner, ['setCookie', cookies]);
      },
    };
  }

  function addressOf(given: unknown, query: RequestOptions['query'] = {}): URL {
    const { baseURL } = recorder.settings;
    if (typeof given !== 'string' && !(given instanceof URL))
      throw new UsageError(`a request takes an address first, but got ${String(given)}.`);
    if (!URL.canParse(String(given), baseURL))
      throw new UsageError(`"${String(given)}" is a relative address. Set the option "baseURL", or give a full one.`);
    const url = new URL(given, baseURL);
    for (const [name, value] of asTexts(query)) url.searchParams.append(name, value);
    return url;
  }

  function attachOnFailure(scope: Scope, name: string, text: () => string | undefined): void {
    kit.onFailure(scope.owner, () => {
      const body = text();
      if (body) addAttachment(recorder, recorder.redaction.body(body, KEPT_LENGTH), { name, on: scope });
    });
  }

  function call(method: string, address: string, options: RequestOptions = {}, rules = RULES): Promise<Response> {
    recorder.redaction.addAddresses([String(address)]);
    return kit.step('request', { method, url: String(address) }, async (scope) => {
      checkOptions(`request.${rules === RULES ? method.toLowerCase() : 'fetch'}()`, options, rules);
      const [url, body] = [addressOf(address, options.query), bodyOf(options, recorder.settings.rootDir)];
      if (body.content !== undefined && /^(GET|HEAD)$/.test(method))
        throw new UsageError(`a ${method} request has no body. Use "query".`);
      for (const fields of [options.json, options.form, options.headers, options.query])
        recorder.redaction.note(fields);
      attachOnFailure(scope, 'Request body', () => body.shown);
      const [stop, ms] = [
        new AbortController(),
        Math.max(0, kit.deadlineIn(options.timeout ?? TIMEOUT_MS) - Date.now()),
      ];
      const timer = setTimeout(() => stop.abort(new Error(`there was no answer in ${ms} ms`)), ms);
      const jar = jarOf(scope.owner);
      const {
        headers: usual,
        userAgent,
        httpCredentials: credentials,
      } = pageSettingsOf(scope.owner, recorder.settings.browser || {});
      try {
        const headers = new Headers({ ...(userAgent && { 'user-agent': userAgent }), ...usual });
        new Headers(options.headers).forEach((value, name) => headers.set(name, value));
        const response = await send(
          { url, method, headers, body, credentials },
          jar,
          options.redirect !== 'manual',
          stop.signal,
        );
        if (!scope.quiet) addStepParameter(scope, 'status', response.status);
        attachOnFailure(scope, 'Response body', overhear(response));
        return response;
      } catch (error) {
        const { cause } = error as { cause?: { code?: string; message?: string } };
        throw new Error(`${method} ${url.href} failed: ${cause?.message || (cause?.code ?? messageOf(error))}.`, {
          cause: error,
        });
      } finally {
        clearTimeout(timer);
      }
    });
  }

  return {
    get: (url, options) => call('GET', url, options),
    post: (url, options) => call('POST', url, options),
    put: (url, options) => call('PUT', url, options),
    patch: (url, options) => call('PATCH', url, options),
    delete: (url, options) => call('DELETE', url, options),
    fetch: (url, options) =>
      call(String(options?.method ?? 'GET').toUpperCase(), url, options, { ...RULES, method: 'string' }),
  };
}
