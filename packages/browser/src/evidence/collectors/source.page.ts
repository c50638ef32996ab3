function shadowRootsIn(root: ParentNode): ShadowRoot[] {
  return Array.from(root.querySelectorAll('*')).flatMap(({ shadowRoot }) =>
    shadowRoot instanceof ShadowRoot ? [shadowRoot, ...shadowRootsIn(shadowRoot)] : [],
  );
}

/** The document as HTML, with its open shadow roots in the form in which a browser reads them back. */
export default function source(): string {
  const { doctype, documentElement: root } = document;
  let html = root.outerHTML;
  try {
    const shadowRoots = shadowRootsIn(root);
    if (shadowRoots.length > 0)
      html = `${/^<(?:"[^"]*"|[^">])*>/.exec(html)![0]}${root.getHTML({ shadowRoots })}</${root.localName}>`;
  } catch {
    // This runs among the page's globals, and the page has replaced one.
  }
  return (doctype ? `<!DOCTYPE ${doctype.name}>` : '') + html;
}
