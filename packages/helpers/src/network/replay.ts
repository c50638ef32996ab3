import { basename } from 'node:path';
import { sessionOf } from '@limelight/browser';
import { addAttachment, type Scope } from '@limelight/lifecycle';
import { UsageError, checkOptions, fromRoot, oneOf, type ReplayOptions, type RoutedRequest } from '@limelight/model';
import { fs, warn } from '@limelight/system';
import { holderOf, type Kit } from '../kit';
import { Har, entryOf, writeHar, type Entry } from './har';
import { overhear } from './interception';
import { matcherOf } from './matching';
import type { Route } from './router';

/** What each file's tests have recorded, by path: several that record one HAR all go into it. */
const recordings = new WeakMap<Kit, Map<string, Entry[]>>();

export function replayRoute(kit: Kit, scope: Scope, given: string, options: ReplayOptions = {}): Route {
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
  const passed = new Set<string>();
  if (!recordings.has(kit)) recordings.set(kit, new Map());
  const ofFile = recordings.get(kit)!;
  const recorded = ofFile.get(path) ?? [];
  const nameOf = (request: RoutedRequest): string => `${request.method()} ${request.url().split('#')[0]}`;
  if (update) {
    if (kit.pagesOf(scope.owner).some((page) => !sessionOf(page)))
      throw new UsageError('recording a HAR needs Chrome: Firefox does not tell of bodies.');
    ofFile.set(path, recorded);
    const before = recorded.length;
    kit.atEnd(holderOf(scope.owner), () => {
      const kept = update === 'missing' && fs.existsSync(path) ? new Har(path).entries : undefined;
      // A test that got nowhere must not empty the file.
      if (recorded.length > before)
        writeHar(path, kept ? [...kept, ...recorded.splice(before)] : recorded, redaction.masker);
    });
  }
  return {
    matches,
    decide(request) {
      const entry = har?.entryFor(request);
      if (entry) return Promise.resolve(har!.replyOf(entry));
      if (update)
        overhear(request, (reply) => recorded.push(entryOf(request, reply, (body) => redaction.body(body, Infinity))));
      if (update || notFound === 'fallback') return Promise.resolve(undefined);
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
