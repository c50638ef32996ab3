import { framesOf } from '@limelight/lifecycle';
import { escapeRegExp, parseTitle, type Label, type Link, type Metadata } from '@limelight/model';
import { fs } from '@limelight/system';

const LABELS =
  'epic feature story owner severity layer package parentSuite suite subSuite testClass testMethod thread'.split(' ');
const FIELDS = ['description', 'descriptionHtml', 'displayName', 'historyId', 'testCaseId'];
const OTHERS = ['tag', 'tags', 'id', 'allureId', 'label', 'issue', 'tms', 'url', 'link'];
/** One of ours anywhere in a line, or any other tool's at the start of one. */
const PRAGMA = new RegExp(
  `(?:^[ \\t]*(?=@\\S)|[ \\t](?=@(?:allure\\.|(?:${[...LABELS, ...FIELDS, ...OTHERS].join('|')})\\s)))`,
  'm',
);
const TOP_COMMENT = /^(?:\uFEFF|#!.*|\s)*\/\*\*?([\s\S]*?)\*\//;

export interface DocComment {
  text: string;
  /** Labels and links, which a block or file hands down to its tests. */
  shared: Metadata;
  /** What only a single test can have. */
  own: Metadata;
}

/** JSDoc's own `@link` names a symbol, or begins a sentence. */
const isAddress = (text: string): boolean => /^[a-z][\w+.-]*:\/|^(mailto:|www\.|\/)/i.test(text);

/** Reads the inside of a doc comment. In a file's header, `@package` is JSDoc's. */
function parseDocComment(body: string, isHeader = false): DocComment {
  const plain = body.replace(/\r\n?/g, '\n').replace(/^[ \t]*\*+ ?/gm, '');
  const pieces = ` \n${plain}`.split(PRAGMA);
  const text = pieces.shift()!.trim();
  const [labels, links]: [Label[], Link[]] = [[], []];
  const own: Record<string, string> = text ? { description: text } : {};
  for (const piece of pieces) {
    const [, name = '', rest = ''] = /^@(\S+)\s*([\s\S]*)$/.exec(piece.trim()) ?? [];
    const value = rest.split('\n')[0]!.trim();
    const [first = '', ...others] = value.split(/\s+/);
    const list = value.split(',').flatMap((item) => item.trim() || []);
    if (name.startsWith('allure.')) {
      const { meta } = parseTitle(piece.trim().split('\n')[0]!);
      labels.push(...(meta?.labels ?? []));
      links.push(...(meta?.links ?? []));
    } else if (!value || (isHeader && name === 'package') || (name === 'link' && !isAddress(first))) continue;
    else if (LABELS.includes(name)) labels.push({ name, value });
    else if (FIELDS.includes(name)) own[name] = name.startsWith('description') ? rest.trim() : value;
    else if (name === 'tag' || name === 'tags') labels.push(...list.map((tag) => ({ name: 'tag', value: tag })));
    else if (name === 'id' || name === 'allureId') labels.push({ name: 'ALLURE_ID', value });
    else if (name === 'label') labels.push({ name: first, value: others.join(' ') });
    else if (name === 'issue' || name === 'tms') links.push(...list.map((url) => ({ url, type: name })));
    else if (name === 'url' || name === 'link') links.push({ url: first, name: others.join(' ') || undefined });
  }
  return { text, shared: { labels, links }, own };
}

/** The doc comments of one test file. */
export class DocComments {
  /** The comment that the file opens with. */
  readonly docblock: DocComment | undefined;
  /** By the number of the line that follows each. */
  readonly #bodies = new Map<number, string>();
  readonly #header: string | undefined;
  readonly #place: RegExp;

  constructor(testPath: string) {
    const source = fs.readFileSync(testPath, 'utf8');
    const top = (this.#header = TOP_COMMENT.exec(source)?.[1]);
    this.docblock = top === undefined ? undefined : parseDocComment(top, true);
    this.#place = new RegExp(`${escapeRegExp(testPath)}:(\\d+):\\d+`);
    let [line, counted] = [1, 0];
    for (const match of source.matchAll(
      /^[ \t\uFEFF]*\/\*\*((?:(?!\*\/)[\s\S])*)\*\/[ \t]*(?:\r?\n(?=[ \t]*[\w(])|(?=\w))/gm,
    )) {
      const end = match.index + match[0].length;
      for (; counted < end; counted++) if (source[counted] === '\n') line += 1;
      this.#bodies.set(line, match[1]!);
    }
  }

  /** The comment directly above the line of the test file that is now running. */
  aboveCaller(): DocComment | undefined {
    // Reading a stack is slow, so files with no comments are spared it.
    if (this.#bodies.size === 0) return undefined;
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = 30;
    const frames = framesOf(new Error().stack);
    Error.stackTraceLimit = limit;
    const line = frames.map((frame) => this.#place.exec(frame)?.[1]).find(Boolean);
    const body = this.#bodies.get(Number(line));
    return body === undefined ? undefined : parseDocComment(body, body === this.#header);
  }
}
