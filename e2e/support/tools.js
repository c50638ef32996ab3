const { execFileSync, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { createServer } = require('node:http');
const { extname, join } = require('node:path');
const { PNG } = require('pngjs');
const { root, start, tempFolder } = require('./project');

/** `test`, or a skip where a system tool is missing. CI installs them all, and so skips nothing. */
function testWith(...commands) {
  return process.env.CI || commands.some((command) => !spawnSync(command, ['-version']).error) ? test : test.skip;
}

/** Serves pages on loopback for the tests of a file. A route is a page's text, or a handler. */
function serve(routes, folder) {
  const site = {};
  const server = createServer((request, response) => {
    const path = request.url.split('?')[0];
    const route = routes[path];
    if (typeof route === 'function') return route(request, response);
    const file = folder && join(folder, path === '/' ? 'index.html' : path);
    const body = route ?? (file && fs.existsSync(file) ? fs.readFileSync(file) : undefined);
    const type = { '.css': 'text/css', '.js': 'text/javascript' }[extname(path)] ?? 'text/html';
    response.writeHead(body === undefined ? 404 : 200, { 'content-type': `${type}; charset=utf-8` }).end(body);
  });
  beforeAll(async () => {
    await new Promise((done) => server.listen(0, '127.0.0.1', done));
    site.url = `http://127.0.0.1:${server.address().port}`;
  });
  afterAll(() => void server.close().closeAllConnections());
  return site;
}

const serveTodoMvc = () => serve({}, join(root, 'e2e/node_modules/todomvc/examples/vanillajs'));

async function freePort() {
  const server = createServer();
  await new Promise((done) => server.listen(0, '127.0.0.1', done));
  const { port } = server.address();
  await new Promise((done) => server.close(done));
  return port;
}

const readJson = (...parts) => JSON.parse(fs.readFileSync(join(...parts), 'utf8'));
const readAll = (dir) => fs.readdirSync(dir).map((name) => readJson(dir, name));

async function generate(command, args, cwd) {
  const out = join(tempFolder(), 'report');
  const { code, output } = await start(command, [...args, '-o', out], { cwd, env: { ALLURE_NO_ANALYTICS: 'true' } })
    .ended;
  if (code !== 0) throw new Error(output);
  return { out, read: (path) => readJson(out, path) };
}

/** Runs the real Allure 2 on a project's results. */
async function allure2(project) {
  const report = await generate(
    join(root, 'e2e/node_modules/allure-commandline/bin/allure'),
    ['generate', 'allure-results'],
    project.dir,
  );
  return {
    ...report,
    tests: readAll(join(report.out, 'data/test-cases')).filter(({ hidden }) => !hidden),
    totals: report.read('widgets/summary.json').statistic,
  };
}

/** Runs the real Allure 3 on a project's results. */
async function allure3(project) {
  const report = await generate(
    process.execPath,
    [join(root, 'e2e/node_modules/allure/cli.js'), 'generate', 'allure-results'],
    project.dir,
  );
  return {
    ...report,
    tests: readAll(join(report.out, 'data/test-results')).filter(({ isRetry }) => !isRetry),
    totals: report.read('widgets/statistic.json'),
  };
}

function probeVideo(path) {
  const { format, streams } = JSON.parse(
    execFileSync('ffprobe', ['-v', 'error', '-of', 'json', '-show_format', '-show_streams', path]),
  );
  return {
    seconds: Number(format.duration),
    codec: streams[0].codec_name,
    width: streams[0].width,
    height: streams[0].height,
  };
}

/** Names a pixel by its strong channels: `red`, `green`, `blue`, `white` and so on. */
function colourOf([red, green, blue]) {
  return ['black', 'blue', 'green', 'cyan', 'red', 'magenta', 'yellow', 'white'][
    4 * (red > 110) + 2 * (green > 110) + (blue > 110)
  ];
}

/** The colour at the centre of a video, ten times for each second. */
const videoColours = (path) => coloursAfter(path, 'fps=10,crop=8:8');

/** The colour of a part of each frame, however short. The part is as ffmpeg's `crop` takes it. */
const frameColours = (path, crop) => coloursAfter(path, `crop=${crop}`);

const lastPixel = (path) => coloursAfter(path, 'crop=8:8', (bytes) => [...bytes.subarray(0, 3)]).at(-1);

function coloursAfter(path, filters, read = colourOf) {
  const options = `-v error -vf ${filters},scale=1:1 -fps_mode passthrough -enc_time_base 1:1000 -f rawvideo -pix_fmt rgb24 -`;
  const bytes = execFileSync('ffmpeg', ['-i', path, ...options.split(' ')]);
  return Array.from({ length: bytes.length / 3 }, (_, index) => read(bytes.subarray(3 * index)));
}

function readPng(path) {
  const { width, height, data } = PNG.sync.read(fs.readFileSync(path));
  return { width, height, colourAt: (x = width >> 1, y = height >> 1) => colourOf(data.subarray(4 * (y * width + x))) };
}

/** The command lines of the running processes that mention `text`. */
function processesWith(text) {
  return execFileSync('ps', ['-A', '-ww', '-o', 'args='], { encoding: 'utf8' })
    .split('\n')
    .filter((line) => line.includes(text));
}

module.exports = {
  allure2,
  allure3,
  frameColours,
  freePort,
  lastPixel,
  probeVideo,
  processesWith,
  readPng,
  serve,
  serveTodoMvc,
  testWith,
  videoColours,
};
