import type { CDPSession, ConsoleMessage, Protocol } from 'puppeteer-core';
import { MASK } from '@limelight/model';

type Remote = Protocol.Runtime.RemoteObject;
type Preview = Protocol.Runtime.ObjectPreview;
type IsSecret = (name: string) => boolean;

const MOST_ITEMS = 50;
const DEPTH = 3;

function braced(
  { subtype, description = '' }: Pick<Remote, 'subtype' | 'description'>,
  items: string[],
  isCut: boolean,
): string {
  const inside = [...items, ...(isCut ? ['…'] : [])].join(', ');
  if (subtype === 'array') return `[${inside}]`;
  return `${description === 'Object' ? '' : `${description} `}{${inside && ` ${inside} `}}`;
}

function field(holder: Pick<Remote, 'subtype'>, name: string, text: string, isSecret: IsSecret): string {
  return holder.subtype === 'array' ? text : `${name}: ${isSecret(name) ? MASK : text}`;
}

const isOpaque = ({ type, subtype }: { type: string; subtype?: string }): boolean =>
  type !== 'object' || /^(null|node|regexp|date|error)$/.test(subtype ?? '');

function previewed(preview: Preview, isSecret: IsSecret): string {
  if (isOpaque(preview))
    return preview.type === 'string' ? JSON.stringify(preview.description) : String(preview.description);
  const entries = preview.entries?.map(
    ({ key, value }) => `${key ? `${previewed(key, isSecret)} => ` : ''}${previewed(value, isSecret)}`,
  );
  const fields = preview.properties.map(({ name, type, value = '' }) =>
    field(
      preview,
      name,
      type === 'string' ? JSON.stringify(value) : value === 'Object' ? '{…}' : value || type,
      isSecret,
    ),
  );
  return braced(preview, entries ?? fields, preview.overflow);
}

/** A value as the browser described it when it was logged: one level deep, and its first few fields. */
function glimpsed(remote: Remote, isSecret: IsSecret): string {
  if (remote.preview && !isOpaque(remote)) return previewed(remote.preview, isSecret);
  return (
    remote.description ??
    remote.unserializableValue ??
    (remote.type === 'undefined' ? 'undefined' : String(remote.value))
  );
}

function hasMore(remote: Remote): boolean {
  const { preview, objectId } = remote;
  if (!objectId || isOpaque(remote) || preview?.entries) return false;
  // What a popup logged before anyone listened has no preview.
  if (!preview) return true;
  return (
    preview.overflow || preview.properties.some((property) => !isOpaque(property) || property.value?.includes('…'))
  );
}

/** Asks the browser, which runs none of the page's getters for it. */
async function inFull(remote: Remote, session: CDPSession, isSecret: IsSecret, depth: number): Promise<string> {
  if (remote.type === 'string' && depth > 0) return JSON.stringify(remote.value);
  if (depth >= DEPTH || !hasMore(remote)) return glimpsed(remote, isSecret);
  const { result } = await session.send('Runtime.getProperties', {
    objectId: remote.objectId!,
    ownProperties: true,
    generatePreview: true,
  });
  const own = result.filter(({ enumerable, value }) => enumerable && value);
  const fields = own
    .slice(0, MOST_ITEMS)
    .map(async ({ name, value }) => field(remote, name, await inFull(value!, session, isSecret, depth + 1), isSecret));
  return braced(remote, await Promise.all(fields), own.length > MOST_ITEMS);
}

/** Fills in `%s` and its kind, as a console does. */
function joined([first = '', ...rest]: string[]): string {
  const head = first.replace(/%[sdifoOc]/g, (mark) =>
    rest.length === 0 ? mark : mark === '%c' ? (rest.shift(), '') : rest.shift()!,
  );
  return [head, ...rest].join(' ');
}

/** The text of a console call, and a way to get more of its objects if there is more. */
export function loggedText(
  args: Remote[],
  isSecret: IsSecret,
): { text: string; more?: (session: CDPSession) => Promise<string> } {
  const more = async (session: CDPSession): Promise<string> =>
    joined(await Promise.all(args.map((arg) => inFull(arg, session, isSecret, 0))));
  return { text: joined(args.map((arg) => glimpsed(arg, isSecret))), more: args.some(hasMore) ? more : undefined };
}

interface BidiValue {
  type: string;
  value?: unknown;
}

function bidiText({ type, value }: BidiValue, isSecret: IsSecret, isTop = false): string {
  if (type === 'string') return isTop ? String(value) : JSON.stringify(value);
  if (!Array.isArray(value)) return typeof value === 'object' || value === undefined ? type : JSON.stringify(value);
  const items = (value as (BidiValue | [unknown, BidiValue])[])
    .slice(0, MOST_ITEMS)
    .map((item) =>
      Array.isArray(item)
        ? field({}, String(item[0]), bidiText(item[1], isSecret), isSecret)
        : bidiText(item, isSecret),
    );
  return braced(
    type === 'array' ? { subtype: 'array' } : { description: type === 'object' ? 'Object' : type },
    items,
    value.length > MOST_ITEMS,
  );
}

/** Firefox sends whole values with the message. */
export function loggedTextInFirefox(message: ConsoleMessage, isSecret: IsSecret): string {
  const values = message.args().map((arg) => (arg as unknown as { remoteValue(): BidiValue }).remoteValue());
  return values.some(({ value }) => Array.isArray(value))
    ? joined(values.map((value) => bidiText(value, isSecret, true)))
    : message.text();
}
