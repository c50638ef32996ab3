const fs = require('node:fs');
const { join } = require('node:path');
const { Project } = require('../../support/project');
const { serve } = require('../../support/tools');

const json = (response, value, status = 200, headers = {}) =>
  response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(value));

/** What the suites in this folder browse. `localhost` is another site to a page of `127.0.0.1`. */
function serveSite() {
  let calls = 0;
  return serve({
    '/': '<title>Home</title><h1>Home</h1>',
    '/first': `<script>window.first = { now: Date.now(), language: navigator.language, zone: Intl.DateTimeFormat().resolvedOptions().timeZone,
      dark: matchMedia('(prefers-color-scheme: dark)').matches, agent: navigator.userAgent, number: (1234.5).toLocaleString() };
      window.loaded = fetch('/real').then((answer) => answer.text(), () => 'failed')</script>`,
    '/framing': (request, response) =>
      response
        .writeHead(200, { 'content-type': 'text/html' })
        .end(`<iframe src="http://localhost:${request.socket.localPort}/first"></iframe>`),
    '/real': 'real',
    '/count': (_, response) => json(response, ++calls),
    '/picture': (_, response) =>
      response.writeHead(200, { 'content-type': 'image/png' }).end(Buffer.from([137, 80, 255, 0])),
    '/echo': async (request, response) => {
      const body = Buffer.concat(await request.toArray()).toString();
      json(response, { method: request.method, url: request.url, headers: request.headers, body });
    },
    '/sign-in': (request, response) =>
      response
        .writeHead(303, {
          'set-cookie': `user=${new URL(request.url, 'http://x').searchParams.get('as')}; Path=/; HttpOnly`,
          location: '/echo',
        })
        .end(),
    '/sign-out': (_, response) => json(response, {}, 200, { 'set-cookie': 'user=; Path=/; Max-Age=0' }),
    '/refuse': (_, response) => json(response, { error: 'Out of stock', token: 'tok-4f9a8b7c6d5e' }, 409),
    '/never': () => undefined,
    '/guarded': (request, response) =>
      request.headers.authorization
        ? response.end(atob(request.headers.authorization.slice(6)))
        : response.writeHead(401, { 'www-authenticate': 'Basic' }).end(),
    '/export': (request, response) =>
      response
        .writeHead(200, {
          'content-disposition': `attachment; filename*=UTF-8''${request.url.split('?')[1] ?? 'list'}.csv`,
        })
        .end('name\nKäse'),
  });
}

const QUIET = { video: 'off', report: false };

/** Runs a suite of this folder as a user's test file. */
function runSuite(name, site, { options, files, env, args = [] } = {}) {
  const source = fs.readFileSync(join(__dirname, 'suites', `${name}.js`));
  return new Project({ 'a.test.js': source, ...files }, { options: { ...QUIET, baseURL: site.url, ...options } }).run(
    args,
    env,
  );
}

/** The results that are not as their names say: red if it begins with "fails", and else green. */
const surprises = ({ results, output }) =>
  results.length === 0
    ? [output]
    : results
        .filter(({ name, status }) => status !== 'skipped' && name.startsWith('fails') === (status === 'passed'))
        .map(({ name, message }) => `${name}: ${message}`);

module.exports = { QUIET, runSuite, serveSite, surprises };
