const { $, $$, by } = require('jest-limelight');
const { briefly, frame, inChrome, later, read, refuses, shadow, show, url } = require('./kit');

test('fill reaches a model that only beforeinput feeds', async () => {
  await show(
    `<div contenteditable onbeforeinput="event.preventDefault(); model = event.data ?? event.inputType"><p>old</p></div>`,
  );
  await $('div').fill('new');
  expect(await read('model')).toBe('new');
  await $('div p').clear();
  expect(await read('model')).toMatch(/^delete/);
});

test.each([
  ['under its own placeholder', '<label>Name<input value=old></label><p style=position:fixed;inset:0;margin:0></p>'],
  [
    'that moves its caret after the focus',
    '<label>Name<input value=old onfocus="setTimeout(() => this.setSelectionRange(1, 1))"></label>',
  ],
  ['that is writable later', `<label for=f>Name</label><input id=f readonly>${later('f.readOnly = false')}`],
  [
    'that is replaced as it gets the focus',
    `<label for=f>Name</label><input id=f onfocus="this.onfocus = null; this.outerHTML = '<input id=f>'">`,
  ],
])('fill goes through the label to a field %s', async (_, html) => {
  await show(html);
  await $('label').fill('Ann');
  await expect($('input')).toHaveValue('Ann');
  await expect($('label')).toHaveValue('Ann');
  await expect($('label')).toBeFocused();
});

test('a web component stands for its one field', async () => {
  await show(`<p id=h></p>${shadow('h', '<input>')}`);
  await $('#h').fill('Ann');
  await expect($('#h >>> input')).toHaveValue('Ann');
});

test.each([
  ['<input type=submit value=1>', 'takes no text'],
  ['<input type=number value=1>', 'refuses this value'],
  ['<input type=range value=1>', 'refuses this value'],
  ['<input aria-readonly=true value=1>', 'read-only'],
  ['<input value=1 onfocus="b.focus()"><button id=b></button>', 'cannot take the focus'],
])('fill refuses %s, and leaves it alone', async (html, why) => {
  await show(html);
  await refuses($('input').fill('x', briefly), why);
  await expect($('input')).toHaveValue('1');
});

test('keys and select need no free pointer target', async () => {
  await show(`<input type=range value=10 style="position:absolute;clip:rect(0 0 0 0)"><select onchange="changed = 1"><option>a<option>b</select>
    <p style=position:fixed;inset:0;margin:0></p><script>function Event() {}; onkeydown = (event) => { key = event.key }</script>`);
  await $('input').press('ArrowRight');
  await $('select').select('b');
  await $('body').press('F9');
  expect([await $('input').value(), await read('[changed, key]')]).toEqual(['11', [1, 'F9']]);
  await refuses($('select').select({ index: 1 }), 'the label or the value');
});

test('typing goes on in the fields that the page moves the focus to', async () => {
  await show('<input id=a oninput="b.focus()"><input id=b>');
  await $('#a').type('12');
  expect(await read('[a.value, b.value]')).toEqual(['1', '2']);
});

test.each([
  [
    'for screen readers only',
    '<label for=c style=margin-right:60px>Agree</label><input id=c type=radio style="position:absolute;width:1px;height:1px;clip:rect(0 0 0 0)">',
  ],
  ['off the page', '<label><input id=c type=checkbox style=position:absolute;left:-9999px>Agree</label>'],
  [
    'under a drawn box',
    '<input id=c type=checkbox><b style=position:absolute;left:0;width:40px;height:40px></b><label for=c style=margin:60px>Agree</label>',
  ],
  [
    'whose label is mostly a link',
    '<label><input id=c type=checkbox hidden>Agree <a href=/terms>to the terms of this service</a></label>',
  ],
  ['that is only a role', '<p id=c role=switch onclick="this.ariaChecked = true"><b>Agree</b></p>'],
])('check ticks a box %s', async (_, html) => {
  await show(html);
  await $('#c').check();
  await expect($(by.text('Agree'))).toBeChecked();
  await refuses(expect($('#c')).toBeChecked({ checked: false, timeout: 100 }), 'is not checked');
});

test.each([
  ['cancels the click', '<p onclick="return false"><input type=checkbox>a</p>'],
  ['renders it anew', `<p onclick="this.innerHTML += ''"><input type=checkbox>a</p>`],
  [
    'brings it back a moment later',
    `<p onclick="const html = this.innerHTML; this.innerHTML = ''; setTimeout(() => this.innerHTML = html, 20)"><input type=checkbox>a</p>`,
  ],
  ['cancels and removes it', '<p onclick="this.remove(); return false"><input type=checkbox>a</p>'],
])('check fails, after one click, when the page %s', async (_, html) => {
  await show(`${html}<script>clicks = 0; addEventListener('click', () => clicks++, true)</script>`);
  await refuses($('input').check(briefly), 'Expected:  checked');
  expect(await read('clicks')).toBe(1);
});

test('a row may leave its list for being ticked', async () => {
  await show(['Milk', 'Tea'].map((name) => `<p onchange="this.remove()"><input type=checkbox>${name}</p>`).join(''));
  await $$('p').first().$('input').check();
  await expect($$('p')).toHaveTexts(['Tea']);
  await $('input').check();
  await expect($$('p')).toHaveCount(0);
});

test('a radio button cannot be unchecked', async () => {
  await show('<input type=radio checked>');
  await refuses($('input').uncheck(), 'check another of its group');
});

describe('the next call sees the new page', () => {
  const next = () => url('<h1>Next</h1>', { delay: 400 });

  test.each([
    ['Enter', () => `<form method=post action="${next()}"><input></form>`, () => $('input').press('Enter')],
    ['a typed line', () => `<form method=post action="${next()}"><input></form>`, () => $('input').type('a\n')],
    ['a click', () => `<a href="${next()}">a</a>`, () => $('a').click()],
    [
      'a redirect',
      () => `<a href="${url('', { status: 302, headers: { location: next() } })}">a</a>`,
      () => $('a').click(),
    ],
    [
      'a link to another site',
      () => `<a href="${url('<h1>Next</h1>', { delay: 400, host: 'localhost' })}">a</a>`,
      () => $('a').click(),
    ],
    [
      'a choice',
      () => `<select onchange="location = '${next()}'"><option>a<option>b</select>`,
      () => $('select').select('b'),
    ],
    [
      'a link out of a frame',
      () => `<iframe src="${url(`<a target=_top href="${next()}">a</a>`)}"></iframe>`,
      () => frame().$('a').click(),
    ],
  ])('after %s', async (_, html, act) => {
    await show(html());
    await act();
    expect([new URL(page.url()).searchParams.get('html'), await $('h1').isVisible()]).toEqual(['<h1>Next</h1>', true]);
  });

  test('of a frame', async () => {
    await show(
      `<iframe src="${url(`<form method=post action="${next()}"><input></form>`, { host: 'localhost' })}"></iframe>`,
    );
    await frame().$('input').press('Enter');
    expect(await frame().$('h1').isVisible()).toBe(true);
  });
});

test.each([
  ['a fragment', () => '<a href=#there>a</a>'],
  ['an answer with no content', () => `<a href="${url('', { status: 204 })}">a</a>`],
  ['a script', () => '<a href="javascript:void 0">a</a>'],
  [
    'a navigation that the page cancels',
    () =>
      '<a href=/x>a</a><script>window.navigation ? navigation.onnavigate = () => false : onclick = () => false</script>',
  ],
])('a link to %s holds nothing up', async (_, html) => {
  await show(html());
  await $('a').click();
  await expect($('a')).toBeVisible();
});

inChrome('a download holds nothing up', async () => {
  await show(`<a href="${url('x', { headers: { 'content-disposition': 'attachment' } })}">a</a>`);
  await (await page.createCDPSession()).send('Page.setDownloadBehavior', { behavior: 'deny' });
  await $('a').click();
  await expect($('a')).toBeVisible();
});

inChrome(
  'a navigation that never arrives is named',
  async () => {
    await show(`<a href="${url('never', { delay: 6_000 })}">a</a>`);
    await refuses($('a').click(), /it was done, but there is no answer yet from http.*never/);
  },
  4_000,
);
