// Builds and serves the pages of the tasks.
import { createServer } from 'node:http';
import { basename, extname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import allTasks from './tasks/index.js';

const here = fileURLToPath(new URL('.', import.meta.url));
export const work = join(here, '.work');

const TYPES = { '.js': 'text/javascript', '.css': 'text/css' };
const HEAD = '<!doctype html><html lang="en"><meta charset="utf-8"><link rel="icon" href="data:,">';
const NOTES = `<script>var notes = ''; function note(text) { notes += text + '\\n'; }</script>`;

/** Resolves to the files of each library's page, by their path on the server. */
async function bundle(libraries) {
  const { outputFiles } = await build({
    entryPoints: libraries.map((library) => join(here, 'pages', `${library}.jsx`)),
    outdir: work,
    write: false,
    bundle: true,
    minify: true,
    jsx: 'automatic',
    // The repository's tsconfig.json would compile JSX for Preact.
    tsconfigRaw: {},
    define: { 'process.env.NODE_ENV': '"production"' },
    logLevel: 'error',
  });
  const files = new Map(outputFiles.map(({ path, text }) => [`/widgets/${basename(path)}`, text]));
  for (const library of libraries) {
    const style = files.has(`/widgets/${library}.css`) ? `<link rel="stylesheet" href="${library}.css">` : '';
    const body = `<body style="margin: 80px; font-family: sans-serif"><main style="width: 600px"></main><div id="state" hidden></div>`;
    files.set(`/widgets/${library}`, `${HEAD}${style}${body}<script src="${library}.js"></script>`);
  }
  return files;
}

/**
 * Serves each task's page at `url + task.path`. In a situation's HTML, `{{elsewhere}}` is the same folder on another
 * site. Any address that has `?slow` is answered late.
 */
export async function startSite(tasks = allTasks) {
  const files = await bundle([...new Set(tasks.flatMap(({ library }) => library ?? []))]);
  const server = createServer(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, 'http://127.0.0.1');
    if (searchParams.has('slow')) await sleep(400);
    if (pathname === '/empty') return response.writeHead(204).end();
    const type = TYPES[extname(pathname)] ?? 'text/html';
    response.writeHead(files.has(pathname) ? 200 : 404, { 'content-type': `${type}; charset=utf-8` });
    response.end(files.get(pathname));
  });
  await new Promise((done) => server.listen(0, '127.0.0.1', done));
  const { port } = server.address();

  for (const { path, html, pages } of tasks.filter(({ library }) => !library))
    for (const [name, text] of Object.entries({ '': html, ...pages }))
      files.set(path + name, HEAD + NOTES + text.replaceAll('{{elsewhere}}', `http://localhost:${port}${path}`));

  return {
    url: `http://127.0.0.1:${port}`,
    close: () => new Promise((done) => server.close(done).closeAllConnections()),
  };
}
