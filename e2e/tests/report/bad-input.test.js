const fs = require('node:fs');
const { createServer } = require('node:http');
const { Project } = require('../../support/project');
const { serve } = require('../../support/tools');
const { dataOf, resultFiles, useViewer } = require('../../support/viewer');

const open = useViewer();
const requests = [];
const site = serve({ '/beacon': (request, response) => response.end(String(requests.push(request.url))) });
const REPORT = 'limelight-report/index.html';

test("users' text stays text, and their HTML and SVG run nothing and load nothing", async () => {
  const evil = `</script><img src=x onerror=alert(1)>|[a](b) <!--`;
  const attachments = [
    { name: evil, type: 'text/html', source: 'a.html' },
    { name: 'Picture', type: 'image/svg+xml', source: 'a.svg' },
    { name: 'Log', type: 'text/plain', source: 'a.txt' },
  ];
  const project = new Project({
    ...resultFiles([
      {
        name: evil,
        status: 'failed',
        statusDetails: { message: evil },
        labels: [{ name: 'tag', value: evil }],
        steps: [{ name: evil }],
        attachments,
        descriptionHtml: '<script>alert(2)</script>',
        links: [{ name: 'Bad', url: ' javascript:alert(3)' }],
      },
      { name: '=cmd|"/c calc"!A1', fullName: 'x' },
    ]),
    'allure-results/a.html': `<p>shown</p><script>alert(4)</script><img src="${site.url}/beacon"><link rel="stylesheet" href="${site.url}/beacon"><style>p { background: url(${site.url}/beacon) }</style><meta http-equiv="refresh" content="0;${site.url}/beacon">`,
    'allure-results/a.svg': `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9" onload="alert(5)"><image href="${site.url}/beacon"/></svg>`,
    'allure-results/a.txt': evil,
  });
  await project.cli(['report', '--title', evil]);
  const page = await open(project.path(REPORT));
  await page.waitForFunction(
    () => document.querySelectorAll('iframe').length === 2 && document.querySelector('img').complete,
  );
  await page.waitForNetworkIdle();
  expect(await page.texts('h1, .failed .name, .message, .step .title')).toEqual(Array(4).fill(evil));
  expect([page.trouble, requests, await page.texts('td.is-links a'), await page.texts('td.is-links span')]).toEqual([
    [],
    [],
    [],
    ['Bad'],
  ]);
  expect((await project.cli(['report', '-f', 'csv', '-o', '-'])).stdout).toContain(
    `Passed,"'=cmd|""/c calc""!A1",0.05,\r\n`,
  );
  const { stdout: markdown } = await project.cli(['report', '-f', 'md', '-o', '-']);
  expect(markdown).toContain('&#60;/script&#62;&#60;img src=x onerror=alert(1)&#62;\\|\\[a\\](b)');
  expect(markdown).not.toMatch(/<|javascript:/);
});

test('an attachment outside its folder is refused, and a damaged file is named while the rest are shown', async () => {
  const project = new Project({ 'private.txt': 'top secret' });
  const attachments = ['../private.txt', project.path('private.txt'), 'link.txt', 'gone.txt'].map((source) => ({
    name: 'File',
    type: 'text/plain',
    source,
  }));
  let steps = [];
  for (let depth = 0; depth < 2000; depth++) steps = [{ name: 'deep', steps }];
  project.write({
    ...resultFiles([
      { name: 'good', attachments },
      {
        name: 'odd',
        labels: 7,
        steps: [null, { name: {} }],
        parameters: [{ name: 'pin', value: '1234', mode: 'masked' }],
        start: 'x',
      },
      { name: 'deep', steps },
    ]),
    'allure-results/cut-result.json': '{"name": "cu',
    'allure-results/list-result.json': '[]',
    'allure-results/environment.properties': Buffer.from('\uFEFFГород=Москва\r\nb=2\r\n', 'utf16le'),
    'allure-results/executor.json': '\uFEFF{\r\n"buildName": "Build 5"\r\n}',
  });
  fs.symlinkSync(project.path('private.txt'), project.path('allure-results/link.txt'));
  const { code, output } = await project.cli(['report']);
  const html = project.read(REPORT);
  const { media, notices, tests, environment, build } = dataOf(html);
  expect([code, output]).toEqual([0, expect.stringContaining('cut-result.json')]);
  expect(html).not.toMatch(/top secret|"1234"/);
  expect(media.map(({ problem }) => /refused|missing/.exec(problem)[0])).toEqual([
    'refused',
    'refused',
    'refused',
    'missing',
  ]);
  expect(notices.map(({ text }) => /\w+-result.json/.exec(text)[0]).sort()).toEqual([
    'cut-result.json',
    'list-result.json',
  ]);
  expect([tests.length, environment, build.name]).toEqual([
    3,
    [
      ['Город', 'Москва'],
      ['b', '2'],
    ],
    'Build 5',
  ]);
  expect(await (await open(project.path(REPORT))).texts('.verdict h2')).toEqual([
    'No failure in 3 tests, but the run has errors',
  ]);
});

const PIXEL = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==',
  'base64',
);
const withPictures = (report) =>
  new Project(
    {
      ...resultFiles(
        ['passed', 'failed'].map((status) => ({
          name: status,
          status,
          attachments: [{ name: status, type: 'image/png', source: `${status}.png` }],
        })),
      ),
      'allure-results/passed.png': PIXEL,
      'allure-results/failed.png': PIXEL,
    },
    { options: { report }, link: ['jest'] },
  );
const picturesLoad = (page) =>
  page.waitForFunction(() => [...document.images].filter(({ naturalWidth }) => naturalWidth === 1).length === 2);

test('media past the budget goes beside the file, failures last, and the report says so', async () => {
  const project = withPictures({ mediaBudget: 100 }).write({ 'limelight-report/index.assets/mine.txt': 'keep' });
  await project.cli(['report']);
  expect(dataOf(project.read(REPORT)).media.map(({ name, href }) => [name, Boolean(href)])).toEqual([
    ['passed', true],
    ['failed', false],
  ]);
  const page = await open(project.path(REPORT), { suffix: '?collapsed=none' });
  await picturesLoad(page);
  expect(await page.texts('.notice')).toEqual([expect.stringContaining('1 attachment did not fit')]);
  await project.write({ 'jest.config.js': 'module.exports = {}' }).cli(['report']);
  expect(fs.readdirSync(project.path('limelight-report/index.assets'))).toEqual(['mine.txt']);
});

test('with assets beside it, the report works under a strict content policy', async () => {
  const project = withPictures({ selfContained: false });
  await project.cli(['report']);
  const server = createServer((request, response) => {
    const path = project.path('limelight-report', request.url.split('?')[0]);
    const type = { html: 'text/html', css: 'text/css' }[path.split('.').at(-1)];
    response
      .writeHead(200, { 'content-security-policy': "default-src 'self'", ...(type && { 'content-type': type }) })
      .end(fs.readFileSync(path));
  });
  await new Promise((done) => server.listen(0, '127.0.0.1', done));
  try {
    const page = await open(`http://127.0.0.1:${server.address().port}/index.html`, { suffix: '?collapsed=none' });
    await picturesLoad(page);
    expect([page.trouble, await page.$eval('.card', (card) => getComputedStyle(card).borderRadius)]).toEqual([
      [],
      '10px',
    ]);
  } finally {
    server.close().closeAllConnections();
  }
});

test('a screen diff shows its three images, and the arrow keys go through them', async () => {
  const image = `data:image/png;base64,${PIXEL.toString('base64')}`;
  const attachments = [{ name: 'home', type: 'application/vnd.allure.image.diff', source: 'a.imagediff' }];
  const project = new Project({
    ...resultFiles([{ name: 'looks', status: 'failed', attachments }]),
    'allure-results/a.imagediff': JSON.stringify({ expected: image, actual: image, diff: image }),
  });
  await project.cli(['report']);
  const page = await open(project.path(REPORT));
  await page.locator('.pictures button').click();
  await page.waitForSelector('dialog[open]');
  await page.keyboard.press('ArrowRight');
  await page.waitForSelector('dialog img[alt="home: expected"]');
  expect(await page.texts('.pictures figcaption')).toEqual(['home: diff', 'home: expected', 'home: actual']);
});
