const { existsSync, readFileSync, readdirSync } = require('node:fs');
const { dirname, join } = require('node:path');
const yaml = require('js-yaml');
const { Project, root } = require('../../support/project');
const { serve } = require('../../support/tools');

const site = serve({
  '/': `<title>Tasks</title><p id="clock"></p><form><input id="new" aria-label="New task"><button id="add">Add</button></form><ul></ul>
    <input id="user" aria-label="User" oninput="greeting.textContent = 'Hello, ' + this.value"><input id="password" aria-label="Password" type="password"><p id="greeting"></p>
    <script>document.forms[0].onsubmit = ({ target }) => {
      document.querySelector('ul').insertAdjacentHTML('beforeend', '<li><input type="checkbox"><span class="title">' + target[0].value + '</span> <button class="destroy" onclick="this.parentNode.remove()">Remove</button>');
      target.reset();
      return false;
    }</script>`,
});
const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const read = (page) => readFileSync(join(root, page), 'utf8');

/** The code blocks of a page. A file's name is in its first line, or after the language. */
function blocksOf(page) {
  return [...read(page).matchAll(/^```(\w+) ?(.*)\n([^]*?)^```/gm)].map(([, language, named, text]) => ({
    language,
    text,
    name: named || /^(?:\/\/|#) ([\w.-]+\.\w+)\n/.exec(text)?.[1],
  }));
}

test.each(PAGES.filter((page) => blocksOf(page).some(({ language }) => /^[jt]s$/.test(language))))(
  'the examples in %s run',
  async (page) => {
    const blocks = blocksOf(page);
    expect(blocks.filter(({ language, name }) => /^[jt]s$/.test(language) && !name)).toEqual([]);
    const entries = blocks
      .filter(({ name }) => name)
      .map(({ name, text }) => [name, text.replace(/^\/\/.*\n/, '').replaceAll('http://localhost:3000', site.url)]);
    const configs = entries.filter(([name]) => name === 'jest.config.js');
    const swc = ['@swc/jest', { jsc: { target: 'es2022', parser: { syntax: 'typescript', decorators: true } } }];
    for (const config of configs.length > 0 ? configs : [undefined]) {
      const files = Object.fromEntries([
        ['any.test.js', `test('any', () => {});`],
        ...entries,
        ...(config ? [config] : []),
      ]);
      const project = new Project(files, {
        config: { transform: { '\\.ts$': swc } },
        link: ['@swc/jest', 'jest-environment-jsdom'],
      });
      const { code, output } = await project.run([], { LIMELIGHT_BASE_URL: site.url });
      expect(code === 0 && !/jest-limelight:|Warning/.test(output) ? 'fine' : output).toBe('fine');
      for (const script of Object.keys(files).filter((name) => name.endsWith('.mjs')))
        expect(await project.startNode([script]).ended).toMatchObject({ code: 0, output: '' });
    }
  },
);

test('every link between the pages leads somewhere, and every YAML example parses', () => {
  const anchorsOf = (path) =>
    [...readFileSync(path, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w ]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = PAGES.flatMap((page) =>
    [
      ...read(page)
        .replace(/^```[^]*?^```/gm, '')
        .matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g),
    ].flatMap(([link, file, anchor]) => {
      const path = file ? join(root, dirname(page), file) : join(root, page);
      return /^[\w./-]*$/.test(file) && (!existsSync(path) || (anchor && !anchorsOf(path).includes(anchor)))
        ? `${page}: ${link}`
        : [];
    }),
  );
  expect(broken).toEqual([]);
  for (const { language, text } of PAGES.flatMap(blocksOf))
    if (language === 'yaml') expect(() => yaml.load(text)).not.toThrow();
});

test('the option reference has exactly the options of the schema', () => {
  const { createPreset } = require(`${root}/dist/config.cjs`);
  /** The schema lists its names when it meets one that is like none of them. */
  const namesAt = (options) => {
    try {
      createPreset(options);
    } catch ({ message }) {
      return /The options here are (.*)\./.exec(message)?.[1].split(', ');
    }
  };
  const unknown = { zzzzzzzzzzzzzzzz: 1 };
  const inSchema = namesAt(unknown).flatMap((name) => [
    name,
    ...(namesAt({ [name]: { command: 'x', ...unknown } }) ?? []).map((inner) => `${name}.${inner}`),
  ]);
  const table = /## Options[^]*## Variables/.exec(read('docs/options.md'))[0];
  expect([...table.matchAll(/^\| `([\w.]+)`/gm)].map(([, name]) => name).sort()).toEqual(inSchema.sort());
});

test('the docs have every variable and every step template', () => {
  const source = (path) => read(`packages/${path}`);
  expect(
    source('model/src/options/variables.ts')
      .match(/LIMELIGHT_[A-Z_]+/g)
      .filter((name) => !read('docs/options.md').includes(name)),
  ).toEqual([]);
  const listed = [
    ...read('docs/step-wording.md')
      .split('## The templates')[1]
      .matchAll(/\| `([\w.]+)` +\| (.*?) +(?=\|)/g),
  ].map(([, key, text]) => [key, text]);
  expect(Object.fromEntries(listed)).toEqual(require('../../../packages/lifecycle/src/wording/en').en);
});
