import { join } from 'node:path';
import type { BrowserContext, Page, Protocol } from 'puppeteer-core';
import { sessionOf } from '@limelight/browser';
import { addAttachment, type Owner } from '@limelight/lifecycle';
import { UsageError, checkOptions, decodeText, type Download, type Helpers } from '@limelight/model';
import { fs, ignore, listFolder, makeTempFolder, moveFile, removeTempFolder, sleep } from '@limelight/system';
import { holderOf, type Kit } from './kit';

const POLL_MS = 20;

/** The downloads of one test or block. The browser names each file by its id. */
class Inbox {
  readonly folder = makeTempFolder();
  readonly downloads = new Map<string, { name: string; state: string; isTaken?: boolean }>();
  readonly #contexts = new Set<BrowserContext>();
  readonly #undo: (() => unknown)[] = [];

  constructor(private readonly usual: Partial<Protocol.Browser.SetDownloadBehaviorRequest>) {}

  async open(page: Page): Promise<void> {
    const [context, connection] = [page.browserContext(), sessionOf(page)?.connection()];
    if (!connection) throw new UsageError('download() needs Chrome: Firefox does not tell of its downloads.');
    if (this.#contexts.has(context)) return;
    const begun = (event: unknown): void => {
      const { guid, suggestedFilename: name } = event as Protocol.Browser.DownloadWillBeginEvent;
      if (!this.downloads.has(guid)) this.downloads.set(guid, { name, state: 'inProgress' });
    };
    const progressed = (event: unknown): void => {
      const { guid, state } = event as Protocol.Browser.DownloadProgressEvent;
      Object.assign(this.downloads.get(guid) ?? {}, { state });
    };
    const behave = (how: Partial<Protocol.Browser.SetDownloadBehaviorRequest>): Promise<unknown> =>
      // The events are the connection's, which another test may be using.
      connection.send('Browser.setDownloadBehavior', {
        behavior: 'default',
        browserContextId: context.id,
        eventsEnabled: true,
        ...how,
      });
    this.#contexts.add(context);
    connection.on('Browser.downloadWillBegin', begun).on('Browser.downloadProgress', progressed);
    this.#undo.push(
      () => connection.off('Browser.downloadWillBegin', begun).off('Browser.downloadProgress', progressed),
      () => behave(this.usual).catch(ignore),
    );
    await behave({ behavior: 'allowAndName', downloadPath: this.folder });
  }

  /** Another test's downloads are told of too, but go to another folder. */
  has(guid: string): boolean {
    return listFolder(this.folder).some((name) => name.startsWith(guid));
  }

  async close(): Promise<void> {
    await Promise.all(this.#undo.map((undo) => undo()));
    removeTempFolder(this.folder);
  }
}

function keep({ folder }: Inbox, guid: string, name: string): Download {
  const path = join(folder, `kept-${guid}`, name.replace(/[\\/:*?"<>|\p{Cc}]|^\.+$/gu, '_') || 'download');
  fs.mkdirSync(join(path, '..'));
  moveFile(join(folder, guid), path);
  const bytes = (): Promise<Buffer> => new Promise((resolve) => resolve(fs.readFileSync(path)));
  return { name, path, bytes, text: async () => decodeText(await bytes(), 'windows-1252') };
}

export function createDownload(kit: Kit): Helpers['download'] {
  const inboxes = new WeakMap<Owner, Inbox>();
  const { recorder } = kit.testFile;

  function inboxOf(owner: Owner): Inbox {
    if (inboxes.has(owner)) return inboxes.get(owner)!;
    const { launch, connect } = recorder.settings.browser || {};
    const usual = connect?.downloadBehavior ?? launch?.downloadBehavior;
    const inbox = new Inbox(usual ? { behavior: usual.policy, downloadPath: usual.downloadPath } : {});
    kit.atEnd(owner, () => inbox.close());
    return inboxes.set(owner, inbox).get(owner)!;
  }

  return (trigger, options) =>
    kit.step('download', {}, async (scope) => {
      if (typeof trigger !== 'function')
        throw new UsageError('download takes a function that starts the download: download(() => link.click()).');
      checkOptions('download()', options, { timeout: 'number' });
      const pages = kit.pagesOf(scope.owner);
      const inbox = inboxOf(holderOf(scope.owner));
      await Promise.all((pages.length > 0 ? pages : [kit.testFile.pages.page()]).map((page) => inbox.open(page)));
      const earlier = new Set(inbox.downloads.keys());
      const fresh = (): [string, { name: string; state: string; isTaken?: boolean }][] =>
        [...inbox.downloads].filter(([guid, { isTaken }]) => !earlier.has(guid) && !isTaken);
      // Going to a file's address is a navigation that the browser gives up for the download.
      await Promise.resolve(trigger()).catch((error: unknown) =>
        /net::ERR_ABORTED/.test(String(error)) ? undefined : Promise.reject(error),
      );
      const started = Date.now();
      const [beginBy, endBy] = [
        kit.deadlineIn(options?.timeout ?? recorder.settings.elements.timeout),
        kit.deadlineIn(options?.timeout ?? Infinity),
      ];
      for (; ; await sleep(POLL_MS)) {
        const [guid, found] = fresh().find(([id]) => inbox.has(id)) ?? [];
        if (found?.state === 'completed') {
          found.isTaken = true;
          const file = keep(inbox, guid!, found.name);
          if (!scope.quiet)
            recorder.rename(scope, recorder.wording.say('download', { file: recorder.wording.quote(file.name) }));
          kit.onFailure(scope.owner, () =>
            addAttachment(recorder, { path: file.path }, { name: file.name, on: scope }),
          );
          return file;
        }
        if (Date.now() < (found ? endBy : beginBy)) continue;
        const [, other] = fresh()[0] ?? [];
        const remote = (recorder.settings.browser || undefined)?.connect
          ? ' A browser on another machine keeps its files there.'
          : '';
        const what = other
          ? `The download of "${other.name}" ${other.state === 'canceled' ? 'broke off' : 'did not arrive'}`
          : 'No download began';
        throw new Error(
          `${what} in ${Date.now() - started} ms.${other ? remote : ' The browser downloads a link with "download", or an answer that is an attachment.'}`,
        );
      }
    });
}
