import type MarkdownIt from 'markdown-it';
import { escapeHtml } from '@limelight/model';
import { isSafeLink } from '../wording';

const MAY_HAVE_MARKUP = /[*`[|]|(^|\W)_|~~|https?:\/\/|^\s*([-+>#=]|\d+[.)])/m;
const LONGEST = 20_000;

let renderer: MarkdownIt | undefined;

function createRenderer(): MarkdownIt {
  const markdown = new (require('markdown-it') as typeof MarkdownIt)({ html: false, breaks: true, linkify: true });
  markdown.linkify.set({ fuzzyLink: false, fuzzyEmail: false });
  markdown.validateLink = isSafeLink;
  const link = (url: string | null): string =>
    `<a href="${escapeHtml(url ?? '')}" target="_blank" rel="noopener noreferrer">`;
  Object.assign(markdown.renderer.rules, {
    link_open: (tokens, at) => link(tokens[at]!.attrGet('href')),
    // A picture would be fetched.
    image: (tokens, at) => `${link(tokens[at]!.attrGet('src'))}${escapeHtml(tokens[at]!.content || 'Picture')}</a>`,
    // The page has its own outline.
    heading_open: () => '<p><b>',
    heading_close: () => '</b></p>',
  } satisfies MarkdownIt['renderer']['rules']);
  return markdown;
}

/** A description's Markdown as HTML that holds none of its writer's and loads nothing. Nothing for plain text. */
export function renderMarkup(text: string): string | undefined {
  if (text.length > LONGEST || !MAY_HAVE_MARKUP.test(text)) return undefined;
  // A docstring is indented as its code is, from its second line on.
  const indents = text
    .split('\n')
    .slice(1)
    .flatMap((line) => /^ *(?=\S)/.exec(line)?.[0].length ?? []);
  const common = Math.min(...indents, 100);
  return (renderer ??= createRenderer()).render(
    common < 4 ? text : text.replace(new RegExp(`^ {1,${common}}`, 'gm'), ''),
  );
}
