const fs = require('node:fs');
const { test, describe, $, download } = require('jest-limelight');

const offer = async (html) => {
  await page.goto('/');
  await page.evaluate((body) => (document.body.innerHTML = body), html);
  return download(() => $('a, button').click());
};
let kept;

test.each([
  ['a link', '<a href="/export?K%C3%A4se">Get</a>', 'Käse.csv'],
  ['a new tab', '<a href="/export" target="_blank">Get</a>', 'list.csv'],
  ['a popup', `<button onclick="window.open('/export')">Get</button>`, 'list.csv'],
  [
    'a blob',
    `<a download="b.csv" onclick="this.href = window.URL.createObjectURL(new Blob(['name\\nKäse']))" href="#">Get</a>`,
    'b.csv',
  ],
])('from %s', async (_, html, name) => {
  kept = await offer(html);
  expect([kept.name, await kept.text(), (await kept.bytes()).length, fs.existsSync(kept.path)]).toEqual([
    name,
    'name\nKäse',
    10,
    true,
  ]);
});

test('is removed with its test', () => expect(fs.existsSync(kept.path)).toBe(false));

test('twice, by its address', async () => {
  const files = [await download(() => page.goto('/export')), await download(() => page.goto('/export'))];
  expect(new Set(files.map(({ path }) => path)).size).toBe(2);
});

describe('at once', () => {
  for (const name of ['a', 'b', 'c'])
    test.concurrent(`concurrent ${name}`, async () =>
      expect((await offer(`<a href="/export?${name}">Get</a>`)).name).toBe(`${name}.csv`),
    );
});

test('fails after one', async () => expect((await offer('<a href="/export">Get</a>')).name).toBe('other'));
test('fails with none', () => download(() => page.goto('/'), { timeout: 200 }));
