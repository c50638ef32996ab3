const { randomUUID } = require('node:crypto');
const { readFileSync } = require('node:fs');
const { createServer } = require('node:http');
const { join } = require('node:path');
const { text } = require('node:stream/consumers');

const FILES = { '/app.js': 'text/javascript', '/style.css': 'text/css' };
const accounts = new Map();
const sessions = new Map();

/** Each handler returns a status and a body. Those that take `account` need a session. */
const OPEN = {
  'POST /api/accounts': ({ email, password, name, tasks = [] }) => {
    accounts.set(email, { email, password, tasks, profile: { name, city: '', language: 'English', digest: false } });
    return [201, {}];
  },
  'DELETE /api/accounts': ({ email }) => [accounts.delete(email) ? 200 : 404, {}],
  'POST /api/session': ({ email, password }, response) => {
    if (!email.includes('@')) return [400, { error: 'Enter your e-mail address.' }];
    if (!password) return [400, { error: 'Enter your password.' }];
    if (accounts.get(email)?.password !== password) return [401, { error: 'Wrong e-mail or password.' }];
    const id = randomUUID();
    sessions.set(id, email);
    response.setHeader('set-cookie', `session=${id}; HttpOnly; Path=/`);
    return [200, {}];
  },
};
const SIGNED_IN = {
  'GET /api/me': (_, { tasks, profile }) => [200, { tasks, profile }],
  'PUT /api/tasks': (tasks, account) => [200, (account.tasks = tasks)],
  // A bug for the demo to find: the city is not saved.
  'PUT /api/profile': (profile, account) => [200, (account.profile = { ...profile, city: '' })],
  // And another.
  'GET /api/export': () => [500, { error: 'The export service is down.' }],
};

createServer(async (request, response) => {
  if (!request.url.startsWith('/api/')) {
    const type = FILES[request.url];
    response.writeHead(200, { 'content-type': `${type ?? 'text/html'}; charset=utf-8` });
    return response.end(readFileSync(join(__dirname, type ? request.url : 'index.html')));
  }
  const route = `${request.method} ${request.url}`;
  const body = JSON.parse((await text(request)) || '{}');
  const account = accounts.get(sessions.get(/session=([\w-]+)/.exec(request.headers.cookie)?.[1]));
  const [status, answer] = OPEN[route]?.(body, response) ??
    (account && SIGNED_IN[route]?.(body, account)) ?? [401, { error: 'Sign in first.' }];
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(answer));
}).listen(Number(process.argv[2]), '127.0.0.1');
