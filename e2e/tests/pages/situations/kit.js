// What the situations share. They run in a project of their own, where each passes only on the right behaviour.
const { createServer } = require('node:http');
const { PageObject, Widget } = require('jest-limelight');

const server = createServer((request, response) => {
  const query = new URL(request.url, 'http://127.0.0.1').searchParams;
  const headers = { 'content-type': 'text/html; charset=utf-8', ...JSON.parse(query.get('headers')) };
  const answer = () =>
    response.writeHead(Number(query.get('status') ?? 404), headers).end(`<!doctype html>${query.get('html')}`);
  setTimeout(answer, Number(query.get('delay')));
});
beforeAll(() => new Promise((done) => server.listen(0, '127.0.0.1', done)));
afterAll(() => void server.close().closeAllConnections());

/** The address of a page with this HTML. `localhost` is another site than the default. */
function url(html, { host = '127.0.0.1', delay = 0, status = 200, headers = {} } = {}) {
  const query = new URLSearchParams({ html, delay, status, headers: JSON.stringify(headers) });
  return `http://${host}:${server.address().port}/?${query}`;
}

class Framed extends Widget {
  inner = this.$.frame('iframe');
}

module.exports = {
  url,
  show: (html) => page.goto(url(html)),
  shadow: (id, html) => `<script>${id}.attachShadow({ mode: 'open' }).innerHTML = ${JSON.stringify(html)}</script>`,
  later: (code, ms = 400) => `<script>setTimeout(() => { ${code} }, ${ms})</script>`,
  frame: () => new PageObject().$.frame('iframe'),
  frameInFrame: () => new PageObject().$.frame('iframe', Framed).inner,
  read: (code) => page.evaluate(code),
  COUNT: 'onclick="this.dataset.clicks = +(this.dataset.clicks ?? 0) + 1"',
  clickedOnce: (element) => expect(element).toHaveAttribute('data-clicks', '1'),
  refuses: (work, text) => expect(work).rejects.toThrow(text),
  /** For what is to fail. */
  briefly: { timeout: 1_500 },
  inChrome: process.env.BROWSER === 'firefox' ? test.skip : test,
};
