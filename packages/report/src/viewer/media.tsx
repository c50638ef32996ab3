import type { JSX } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { MediaData } from '../data';
import { Ansi, Code, Fold, SafeLink } from './parts';
import { data } from './report';

const NOTHING_LOADS = `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">`;
const EXTENSIONS: Record<string, string> = {
  'application/json': '.json',
  'text/plain': '.txt',
  'text/html': '.html',
  'image/svg+xml': '.svg',
};

function blobOf({ base64, text = '' }: MediaData, type: string): Blob {
  if (base64 === undefined) return new Blob([text], { type });
  const binary = atob(base64);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < binary.length; index++) bytes[index] = binary.charCodeAt(index);
  return new Blob([bytes], { type });
}

/** An address for an image or video. An SVG never gets one of our origin, under which its scripts could run. */
export function useAddress(item: MediaData | undefined): string | undefined {
  const address = useMemo(() => {
    if (!item || item.href) return item?.href;
    return item.kind === 'svg'
      ? `data:image/svg+xml;base64,${item.base64}`
      : URL.createObjectURL(blobOf(item, item.type));
  }, [item]);
  useEffect(() => () => URL.revokeObjectURL(address ?? ''), [address]);
  return address;
}

export function Download({ item }: { item: MediaData }): JSX.Element {
  const extension =
    item.role === 'network'
      ? '.har'
      : (EXTENSIONS[item.type] ?? `.${item.extension ?? /\/(\w{2,4})$/.exec(item.type)?.[1] ?? 'bin'}`);
  const download = /\.\w{1,5}$/.test(item.name) ? item.name : item.name + extension;
  const save = (): void => {
    const href = URL.createObjectURL(blobOf(item, 'application/octet-stream'));
    Object.assign(document.createElement('a'), { href, download }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };
  const label = `Download ${item.name}`;
  return item.href ? (
    <a class="download" href={item.href} download={download} aria-label={label}>
      Download
    </a>
  ) : (
    <button class="quiet download" onClick={save} aria-label={label}>
      Download
    </button>
  );
}

/** A user's HTML in a frame that runs no script and loads nothing. */
export function InertHtml({ title, html }: { title: string; html: string }): JSX.Element {
  const inert = useMemo(() => {
    // A content policy does not stop the connections that some of these ask for.
    const parsed = new DOMParser().parseFromString(html, 'text/html');
    for (const element of parsed.querySelectorAll(
      'script, link, meta, base, iframe, frame, object, embed, template, noscript',
    ))
      element.remove();
    for (const link of parsed.querySelectorAll('a, area')) link.removeAttribute('href');
    return `<!doctype html>${NOTHING_LOADS}${parsed.documentElement.outerHTML}`;
  }, [html]);
  return <iframe title={title} sandbox="" srcdoc={inert} />;
}

function Picture({ item }: { item: MediaData }): JSX.Element {
  const address = useAddress(item);
  return item.kind === 'video' ? (
    <video src={address} aria-label={item.name} controls muted preload="metadata" />
  ) : (
    <img src={address} alt={item.name} />
  );
}

/** Shows pictures at full size, one at a time. The arrow keys go through them. */
function Lightbox({ items, first, onClose }: { items: MediaData[]; first: number; onClose: () => void }): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  const [shown, show] = useState(first);
  useEffect(() => dialog.current?.showModal(), []);
  const move = (by: number): void => show((shown + by + items.length) % items.length);
  const item = items[shown]!;
  return (
    <dialog
      ref={dialog}
      aria-label={item.name}
      onClose={onClose}
      onClick={(event) => event.target === dialog.current && dialog.current?.close()}
      onKeyDown={({ key }) => move({ ArrowLeft: -1, ArrowRight: 1 }[key] ?? 0)}
    >
      <header>
        <b>{item.name}</b>
        {items.length > 1 && (
          <>
            <span class="soft">
              {shown + 1} of {items.length}
            </span>
            <button class="quiet" onClick={() => move(-1)}>
              Previous
            </button>
            <button class="quiet" onClick={() => move(1)}>
              Next
            </button>
          </>
        )}
        <Download item={item} />
        <button class="quiet" onClick={() => dialog.current?.close()}>
          Close
        </button>
      </header>
      <Picture key={shown} item={item} />
    </dialog>
  );
}

function sizeOf({ size = 0 }: MediaData): string {
  return size < 1024
    ? `${size} B`
    : size < 1024 ** 2
      ? `${Math.round(size / 1024)} KB`
      : `${(size / 1024 ** 2).toFixed(1)} MB`;
}

function Document({ item }: { item: MediaData }): JSX.Element {
  const { name, kind, text = '', problem, href } = item;
  if (problem)
    return (
      <p class="notice">
        {name}: {problem}
      </p>
    );
  if (kind === 'links') {
    const addresses = text.split(/\r?\n/).filter((line) => line && !line.startsWith('#'));
    return (
      <p class="line">
        {name}:{' '}
        {addresses.map((url) => (
          <SafeLink url={url}>{url}</SafeLink>
        ))}
      </p>
    );
  }
  if (kind === 'file')
    return (
      <p class="line">
        {name} <span class="soft">{sizeOf(item)}</span> <Download item={item} />
      </p>
    );
  return (
    <Fold
      title={
        <>
          {name} <span class="soft">{sizeOf(item)}</span>
        </>
      }
      open={item.role !== 'source' && text.length < 2_000}
    >
      {() => (
        <>
          {kind === 'html' ? (
            <InertHtml title={name} html={text} />
          ) : (
            <Code>
              <Ansi text={text} />
            </Code>
          )}
          <p class="line">
            {href && 'This is only its start. '}
            <Download item={item} />
          </p>
        </>
      )}
    </Fold>
  );
}

/** Attachments: pictures as thumbnails that open, and the rest as a list. One that is `inPlayer` needs no thumbnail. */
export function Gallery({ media, inPlayer }: { media: number[]; inPlayer?: number }): JSX.Element {
  const [opened, open] = useState<number>();
  const items = useMemo(
    () =>
      media
        .map((index) => data.media[index]!)
        .flatMap((item) => item.parts?.map((part) => ({ ...part, name: `${item.name}: ${part.name}` })) ?? item),
    [media.join()],
  );
  const pictures = items.filter(({ kind, problem }) => !problem && ['image', 'svg', 'video'].includes(kind));
  return (
    <div class="gallery">
      <div class="pictures">
        {pictures.map((item, index) =>
          item === data.media[inPlayer ?? -1] ? (
            <button class="quiet enlarge" onClick={() => open(index)}>
              {item.name}, at full size
            </button>
          ) : (
            <figure>
              {item.kind === 'video' ? (
                <Picture item={item} />
              ) : (
                <button onClick={() => open(index)}>
                  <Picture item={item} />
                </button>
              )}
              <figcaption>{item.name}</figcaption>
            </figure>
          ),
        )}
      </div>
      {items
        .filter((item) => !pictures.includes(item))
        .map((item) => (
          <Document item={item} />
        ))}
      {opened !== undefined && <Lightbox items={pictures} first={opened} onClose={() => open(undefined)} />}
    </div>
  );
}
