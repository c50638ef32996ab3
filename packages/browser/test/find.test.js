const fs = require('node:fs');
const { dirname, join } = require('node:path');
const { tempFolder } = require('../../../e2e/support/project');
const { findBrowsers } = require('../src/launch/find');

/** A machine whose only programs are `paths`, under its home folder. Returns the one that is found. */
function find(paths, { platform = 'darwin', wish, env = () => ({}) } = {}) {
  const home = tempFolder();
  for (const path of paths) {
    fs.mkdirSync(dirname(join(home, path)), { recursive: true });
    fs.writeFileSync(join(home, path), '', { mode: 0o755 });
  }
  const machine = { platform, home, env: { PATH: join(home, 'bin'), ...env(home) } };
  return findBrowsers({ product: 'chrome', rootDir: home, ...wish }, machine)[0].slice(home.length + 1);
}

const cached = (version) => `.cache/puppeteer/chrome-headless-shell/mac-${version}/shell-mac/chrome-headless-shell`;

test('the option comes first, then the variable, the newest download, and PATH', () => {
  const all = ['own', 'variable', cached('99.0'), cached('140.0'), 'bin/chromium', 'bin/chromium-headless-shell'];
  const env = () => ({ PUPPETEER_EXECUTABLE_PATH: 'variable' });
  expect([
    find(all, { env, wish: { executablePath: 'own' } }),
    find(all, { env }),
    find(all),
    find(all.slice(4)),
  ]).toEqual(['own', 'variable', cached('140.0'), 'bin/chromium-headless-shell']);
});

test.each([true, false])('headless: %s passes over the headless shell', (headless) => {
  expect(find([cached('140.0'), 'bin/chromium'], { wish: { headless } })).toBe('bin/chromium');
});

test("Windows' variables are found in any letter case, as a worker thread needs", () => {
  const chrome = 'apps/Google/Chrome/Application/chrome.exe';
  const env = (home) => ({ PATH: undefined, Path: `"${join(home, 'tools')}"`, ProgramFiles: join(home, 'apps') });
  for (const path of [chrome, 'tools/chrome.exe']) expect(find([path], { platform: 'win32', env })).toBe(path);
});

test('the usual place on Windows is tried, and with no browser the message says where we looked', () => {
  const chrome = 'local/Google/Chrome/Application/chrome.exe';
  const windows = { platform: 'win32', env: (home) => ({ LOCALAPPDATA: join(home, 'local') }) };
  expect(find([chrome], windows)).toBe(chrome);
  expect(() => find([], windows)).toThrow(
    /PUPPETEER_EXECUTABLE_PATH[^]*\.cache[^]*PATH, for[^]*msedge\.exe[^]*npx puppeteer browsers install/,
  );
});
