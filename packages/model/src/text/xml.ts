import { LIMITS } from '../limits';

export interface XmlElement {
  /** With its prefix. */
  name: string;
  attributes: Record<string, string>;
  children: XmlElement[];
  /** Its own text, CDATA included. */
  text: string;
  /** Its CDATA alone, where all its other text is white space. */
  literal?: string;
  line: number;
}

export class XmlError extends Error {
  constructor(
    message: string,
    readonly line: number,
  ) {
    super(message);
  }
}

const NO_CHILDREN: XmlElement[] = [];
const MOST_HELD = 1_000_000;

export const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

/** The elements that a path of names leads to, whatever their prefixes. */
export function elementsAt(element: XmlElement | undefined, ...path: string[]): XmlElement[] {
  return path.reduce(
    (found, name) => found.flatMap(({ children }) => children.filter((child) => localName(child.name) === name)),
    element ? [element] : [],
  );
}

/** The code page that an XML file says it is in, unless that is Unicode. */
export function declaredEncoding(bytes: Buffer): string | undefined {
  return /^<\?xml[^>]*encoding=["'](?!utf)([\w-]+)/i.exec(bytes.toString('latin1', 0, 200))?.[1];
}

/** People write HTML's entities in XML too. */
function entityNamed(name: string): string | undefined {
  const text = (require('entities') as typeof import('entities')).decodeHTMLStrict(`&${name};`);
  return text === `&${name};` ? undefined : text;
}

/**
 * Gives the root element. `take` sees each element as it closes, with those around it, and one that it returns `true`
 * for is not kept: so a large file need not be held as a tree.
 */
export function parseXml(source: string, take?: (element: XmlElement, around: XmlElement[]) => boolean): XmlElement {
  const parser = new (require('saxes') as typeof import('saxes')).SaxesParser();
  const open: XmlElement[] = [];
  const counts: number[] = [];
  let [root, line, held] = [undefined as XmlElement | undefined, 1, 0];
  const refuse = (cause: string): never => {
    throw new XmlError(cause, parser.line);
  };
  parser.ENTITIES = new Proxy(parser.ENTITIES, { get: (known, name: string) => known[name] ?? entityNamed(name) });
  parser.on('error', ({ message }) => {
    if (/XML declaration must be at the start/.test(message) && !root) return;
    const advice = /entity|disallowed character/.test(message) ? ' In a value, write & as &amp; and < as &lt;.' : '';
    refuse(`it is not valid XML: ${message.replace(/^\d+:\d+: /, '')}${advice}`);
  });
  parser.on('doctype', (text) => {
    if (text.includes('<!ENTITY'))
      refuse('it declares entities of its own, which are not read. Write their text in place.');
  });
  parser.on('opentagstart', () => (line = parser.line - Number(parser.column === 0)));
  parser.on('opentag', ({ name, attributes }) => {
    counts.push(held);
    // A copy takes a fraction of the memory of the parser's dictionary.
    if (open.push({ name, attributes: { ...attributes }, children: NO_CHILDREN, text: '', line }) > LIMITS.dataDepth)
      refuse(`it is nested deeper than the limit of ${LIMITS.dataDepth} levels.`);
    if (++held > MOST_HELD) refuse('it holds more than the limit of 1,000,000 elements. Split it.');
    root ??= open[0];
  });
  const addText = (text: string, isLiteral: boolean): void => {
    const element = open.at(-1);
    if (!element) return;
    if (isLiteral && (element.literal !== undefined || element.text.trim() === ''))
      element.literal = (element.literal ?? '') + text;
    else if (element.literal !== undefined && text.trim() !== '') element.literal = undefined;
    // The indentation between children is most of a file's text.
    if (element.children.length === 0 || text.trim() !== '') element.text += text;
  };
  parser.on('text', (text) => addText(text, false));
  parser.on('cdata', (text) => addText(text, true));
  parser.on('closetag', () => {
    const [element, before, parent] = [open.pop()!, counts.pop()!, open.at(-1)];
    if (take?.(element, open)) held = before;
    else if (parent?.children === NO_CHILDREN) parent.children = [element];
    else parent?.children.push(element);
  });
  parser.write(source).close();
  return root!;
}
