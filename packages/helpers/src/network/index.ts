import { basename } from 'node:path';
import type { HTTPRequest, HTTPResponse, Page } from 'puppeteer-core';
import { addAttachment, type Scope } from '@limelight/lifecycle';
import {
  UsageError,
  checkOptions,
  fromRoot,
  oneOf,
  type Network,
  type ReplayOptions,
  type RouteAnswer,
  type RoutedRequest,
} from '@limelight/model';
import { fs, ignore, sleep, warn, withinTime } from '@limelight/system';
import { holderOf, type Kit } from '../kit';
import { Har, entryOf, writeHar, type Entry } from './har';
import { matcherOf } from './matching';
import { checkAnswer, replyOf } from './replies';
import { Router, type Route } from './router';

const LISTED = 15;
const POLL_MS = 10;
const BODIES_MS = 5_000;

async function waitFor(
  kit: Kit,
  scope: Scope,
  shown: string,
  [url, trigger, options]: Parameters<Network['waitFor']>,
): Promise<HTTPResponse> {
  const { settings } = kit.testFile.recorder;
  if (trigger !== undefined && typeof trigger !== 'function')
    throw new UsageError(
      "network.waitFor takes a function that sends the request, so that it can listen first: waitFor('**/api', () => button.click()).",
    );
  checkOptions('network.waitFor()', options, { timeout: 'number' });
  const matches = matcherOf(url, settings.baseURL);
  const [seen, heard] = [[] as HTTPRequest[], new Set<Page>()];
  let outcome: Promise<HTTPResponse> | undefined;
  const onRequest = (request: HTTPRequest): void => void seen.push(request);
  const judge = async (response: HTTPResponse): Promise<void> => {
    const isPreflight =
      response.request().method() === 'OPTIONS' && 'access-control-request-method' in response.request().headers();
    if (!isPreflight && (await matches(response))) outcome ??= Promise.resolve(response);
  };
  const onResponse = (response: HTTPResponse): void =>
    void judge(response).catch((error: unknown) => (outcome ??= Promise.reject(error)).catch(ignore));
  const hear = (page: Page | null): void => {
    if (page && !heard.has(page)) heard.add(page.on('request', onRequest).on('response', onResponse).on('popup', hear));
  };
  const pages = kit.pagesOf(scope.owner);
  (pages.length > 0 ? pages : [kit.testFile.pages.page()]).forEach(hear);
  try {
    await trigger?.();
    const [started, deadline] = [Date.now(), kit.deadlineIn(options?.timeout ?? settings.elements.timeout)];
    while (!outcome && Date.now() < deadline && !scope.invocation.isOver) await sleep(POLL_MS);
    if (outcome) return await outcome;
    const lines = seen
      .filter((request) => !request.url().startsWith('data:'))
      .map(
        (request) =>
          `  ${request.response()?.status() ?? request.failure()?.errorText ?? 'no answer yet'} ${request.method()} ${request.url().slice(0, 200)}`,
      );
    const rest =
      lines.length > 0
        ? `The requests meanwhile${lines.length > LISTED ? `, the last ${LISTED} of ${lines.length}` : ''}:\n${lines.slice(-LISTED).join('\n')}`
        : 'There was no request meanwhile.';
    throw new Error(`No response matched ${shown || 'the function'} in ${Date.now() - started} ms. ${rest}`);
  } finally {
    for (const page of heard) page.off('request', onRequest).off('response', onResponse).off('popup', hear);
  }
}

function replayRoute(kit: Kit, scope: Scope, given: string, options: ReplayOptions = {}): Route {
  const { recorder } = kit.testFile;
  const { redaction, settings } = recorder;
  if (typeof given !== 'string')
    throw new UsageError("network.replay takes the path of a HAR file, as in replay('./shop.har').");
  checkOptions('network.replay()', options, {
    url: ['a glob, a RegExp or a function', () => true],
    update: ["true, false or 'missing'", (value) => typeof value === 'boolean' || value === 'missing'],
    notFound: oneOf('abort', 'fallback'),
  });
  const { url = '**', update, notFound } = options;
  const path = fromRoot(settings.rootDir, given);
  if (update && path.endsWith('.zip')) throw new UsageError('a HAR is recorded as one JSON file. Name it with ".har".');
  if (!update && !fs.existsSync(path))
    throw new UsageError(
      `there is no HAR file at ${path}. Record it with { update: true }. A relative path resolves from Jest's rootDir.`,
    );
  const har = update !== true && fs.existsSync(path) ? new Har(path) : undefined;
  const matches = matcherOf<RoutedRequest>(url, settings.baseURL);
  const [passed, recorded] = [new Set<string>(), [] as Promise<Entry | undefined>[]];
  const nameOf = (request: RoutedRequest): string => `${request.method()} ${request.url().split('#')[0]}`;
  const onFinished = (request: HTTPRequest): void => {
    if (passed.has(nameOf(request)) && request.response())
      recorded.push(entryOf(request, (body) => redaction.body(body, Infinity)).catch(ignore));
  };
  if (update) {
    kit.atEnd(holderOf(scope.owner), async () => {
      const entries = await Promise.all(recorded.map((entry) => withinTime(BODIES_MS, entry).catch(ignore)));
      // A test that got nowhere must not empty the file.
      if (entries.some(Boolean))
        writeHar(path, [...(har?.entries ?? []), ...entries.filter((entry) => entry !== undefined)], redaction.masker);
    });
  }
  return {
    matches,
    watch: update
      ? (page) => (page.on('requestfinished', onFinished), () => page.off('requestfinished', onFinished))
      : undefined,
    decide(request) {
      const entry = har?.entryFor(request);
      if (entry) return Promise.resolve(har!.replyOf(entry));
      if (update || notFound === 'fallback') return Promise.resolve(void passed.add(nameOf(request)));
      if (!request.url().endsWith('/favicon.ico') && !passed.has(nameOf(request))) {
        const text = redaction.masker.text(
          `${basename(path)} has no entry for ${nameOf(request)}, so it was aborted. Add it with { update: 'missing' }.`,
        );
        warn(text);
        addAttachment(recorder, text, { name: `Not in ${basename(path)}` });
      }
      passed.add(nameOf(request));
      return Promise.resolve('abort');
    },
  };
}

export function createNetwork(kit: Kit): Network {
  const router = new Router(kit);
  const { wording, settings } = kit.testFile.recorder;
  const shown = (url: unknown): string =>
    typeof url === 'string' ? wording.quote(url) : typeof url === 'function' ? '' : String(url);
  return {
    route: (url, answer) =>
      kit.step('route', { url: shown(url) || '…' }, (scope) => {
        if (typeof answer !== 'function') checkAnswer(answer, settings.rootDir);
        const decide: Route['decide'] = async (request) => {
          const given = (typeof answer === 'function' ? await answer(request) : answer) as RouteAnswer | undefined;
          if (given === undefined || given === 'abort') return given;
          checkAnswer(given, settings.rootDir);
          if (given.delay) await sleep(given.delay);
          return replyOf(given, request, settings.rootDir);
        };
        return router.add(scope, { matches: matcherOf(url, settings.baseURL), decide });
      }),
    waitFor: (...args) =>
      kit.step('waitForResponse', { url: shown(args[0]) }, (scope) => waitFor(kit, scope, shown(args[0]), args)),
    replay: (path, options) =>
      kit.step(options?.update === true ? 'record' : 'replay', { file: wording.quote(path) }, (scope) =>
        router.add(scope, replayRoute(kit, scope, path, options)),
      ),
  };
}
