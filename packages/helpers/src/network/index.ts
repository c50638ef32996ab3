import type { HTTPRequest, HTTPResponse, Page } from 'puppeteer-core';
import type { Scope } from '@limelight/lifecycle';
import { UsageError, checkOptions, type Network, type RouteAnswer } from '@limelight/model';
import { ignore, sleep } from '@limelight/system';
import type { Kit } from '../kit';
import { matcherOf } from './matching';
import { replayRoute } from './replay';
import { checkAnswer, replyOf } from './replies';
import { Router, type Route } from './router';

const LISTED = 15;
const POLL_MS = 10;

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

export function createNetwork(kit: Kit): Network {
  const router = new Router(kit);
  const { wording, settings } = kit.testFile.recorder;
  const shown = (url: unknown): string =>
    typeof url === 'string' ? wording.quote(url) : typeof url === 'function' ? '' : String(url);
  return {
    route: (url, answer, ...rest: unknown[]) =>
      kit.step('route', { url: shown(url) || '…' }, (scope) => {
        if (rest.length > 0)
          throw new UsageError(
            'network.route takes no options. To answer only some requests, give a function that returns undefined for the rest.',
          );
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
