const { randomUUID } = require('node:crypto');
const { pathToFileURL } = require('node:url');
const { root, start } = require('./project');

/** Launches the browser that the product finds. */
async function launch() {
  const { output } = await start(process.execPath, [`${root}/dist/cli.cjs`, 'doctor'], { cwd: root }).ended;
  const executablePath = /Browser .* \((.*)\)/.exec(output)[1];
  const args = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  return require(`${root}/node_modules/puppeteer-core`).launch({
    executablePath,
    args,
    headless: /shell/.test(executablePath) ? 'shell' : true,
  });
}

/** Gives the tests of a file a way to open reports. Each page notes its errors, dialogs and requests in `page.trouble`. */
function useViewer() {
  let instance;
  beforeAll(async () => (instance = await launch()));
  afterAll(() => instance.close());
  afterEach(async () => Promise.all((await instance.pages()).slice(1).map((page) => page.close())));
  return async (path, { suffix = '', prepare } = {}) => {
    const page = await instance.newPage();
    const url = (path.startsWith('http') ? path : pathToFileURL(path).href) + suffix;
    page.trouble = [];
    page.on('pageerror', (error) => page.trouble.push(error.message));
    page.on('dialog', (dialog) => (page.trouble.push(`dialog ${dialog.message()}`), dialog.dismiss()));
    page.on(
      'response',
      (response) => /^https?:/.test(response.url()) && !path.startsWith('http') && page.trouble.push(response.url()),
    );
    page.texts = (selector) =>
      page.$$eval(selector, (elements) => elements.map((element) => element.textContent.trim()));
    page.press = (text, tag = 'button') => page.locator(`${tag}::-p-text(${text})`).click();
    await page.setViewport({ width: 1280, height: 1600 });
    await prepare?.(page);
    await page.goto(url);
    return page;
  };
}

/** Results as another adapter would write them, by file name. */
function resultFiles(results, folder = 'allure-results') {
  const entries = results.map((result, index) => {
    const whole = {
      uuid: randomUUID(),
      fullName: `a.spec.js#${result.name}`,
      status: 'passed',
      start: 1e12 + index * 100,
      stop: 1e12 + index * 100 + 50,
      ...result,
    };
    return [`${folder}/${whole.uuid}-result.json`, JSON.stringify(whole)];
  });
  return Object.fromEntries(entries);
}

/** The data that a report holds for its viewer. */
function dataOf(html) {
  return JSON.parse(/<script type="application\/json" id="data">(.*)<\/script>/.exec(html)[1]);
}

module.exports = { dataOf, launch, resultFiles, useViewer };
