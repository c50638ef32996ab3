// Builds elements from HTML that a browser serialised. A browser's parser would mend what scripts are free to build,
// such as a <div> in a <p>, and so give another tree than the page had. Serialised HTML has every tag and quote.

const TOKEN = /<!--[^]*?-->|<\/([^\s>]+)>|<([^\s/>!?]+)((?:"[^"]*"|[^">])*)>|<[!?][^>]*>|[^<]+|</y;
const VOID = new Set(
  'area base basefont bgsound br col embed frame hr img input keygen link meta param source track wbr'.split(' '),
);
const RAW = new Set('style script xmp iframe noembed noframes plaintext noscript'.split(' '));
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', nbsp: '\u00a0' };
const HTML = 'http://www.w3.org/1999/xhtml';
const NAMESPACES: Record<string, string | undefined> = {
  svg: 'http://www.w3.org/2000/svg',
  math: 'http://www.w3.org/1998/Math/MathML',
};

const decoded = (text: string): string =>
  text.replace(/&(amp|lt|gt|quot|nbsp);/g, (_, name: string) => ENTITIES[name]!);

export type MakeElement = (namespace: string, name: string, attributes: [string, string][]) => Element;

/** Appends the nodes to `root`. Returns the elements in the order of their tags, but for those in a `<template>`. */
export function buildMarkup(html: string, root: ParentNode, make: MakeElement): Element[] {
  const elements: Element[] = [];
  const open: { name: string; namespace: string; node: ParentNode }[] = [{ name: '', namespace: HTML, node: root }];
  for (let at = 0; at < html.length;) {
    TOKEN.lastIndex = at;
    const [token, closing, name, inside = ''] = TOKEN.exec(html)!;
    at += token.length;
    const parent = open.at(-1)!;
    const isInTemplate = open.some((outer) => outer.name === 'template' && outer.namespace === HTML);
    if (closing) {
      if (closing === parent.name) open.pop();
    } else if (name) {
      const namespace = NAMESPACES[name] ?? (parent.name === 'foreignObject' ? HTML : parent.namespace);
      const attributes = [...inside.matchAll(/\s(\S+?)="([^"]*)"/g)].map(([, key, value]): [string, string] => [
        key!,
        decoded(value!),
      ]);
      const node = make(namespace, name, attributes);
      if (!isInTemplate) elements.push(parent.node.appendChild(node));
      if (namespace !== HTML || !VOID.has(name)) open.push({ name, namespace, node });
      const end = namespace === HTML && RAW.has(name) ? html.indexOf(`</${name}>`, at) : -1;
      if (end >= 0) at = end;
    } else if (!/^<./.test(token) && !isInTemplate && parent.name !== 'style') parent.node.append(decoded(token));
  }
  return elements;
}
