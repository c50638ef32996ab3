const { $, $$, PageObject, Widget, by } = require('jest-limelight');
const { inChrome, refuses, shadow, show } = require('./kit');

const now = { timeout: 0 };

test.each([
  ['visibility: hidden', '<p id=h style=visibility:hidden>One <b>two</b></p>'],
  ['closed details', '<details><summary>s</summary><p id=h>One two</p></details>'],
  ['content-visibility', '<p style=height:9000px></p><div id=h><p style=content-visibility:auto>One two</p></div>'],
  ['a hidden host', `<p id=h hidden>two</p>${shadow('h', '<style>b {}</style>One <slot></slot>')}`],
  ['hidden blocks', '<div id=h hidden><p>One</p><p>two</p><script>0</script></div>'],
  ['hidden parts', '<p id=h>One <b hidden>x</b><b style=visibility:hidden>y</b>two</p>'],
  ['unseen characters', '<p id=h>O&shy;ne&#x200b;&nbsp;&#x200e;two</p>'],
])('the text of %s', async (_, html) => {
  await show(html);
  expect(await $('#h').text()).toBe('One two');
});

test('a text matches as shown, as written, or on request in any case; a message shows every character', async () => {
  await show('<p style=text-transform:uppercase>Save</p><b>Cafe&#x301;</b><input value="a&#x200b;b">');
  expect(await $('p').text()).toBe('SAVE');
  for (const text of ['SAVE', 'Save']) await expect($('p')).toHaveText(text);
  await expect($('p')).not.toHaveText('save');
  for (const text of ['save', /^sAve/]) await expect($('p')).toHaveText(text, { ignoreCase: true });
  await expect($$('b')).toHaveTexts(['CAFÉ'], { ignoreCase: true });
  await refuses(expect($('input')).toHaveValue('ab', now), 'Last seen: "a\\u{200b}b"');
});

const FORM = `<h1>Shop</h1><h2>Cart</h2><a href=#>Help</a><a href=# hidden>Old</a><a href=#>Terms</a>
  <button id=save>Save</button><button>Save as</button><div aria-hidden=true><button>Save</button></div>
  <button id=bold aria-pressed=true aria-label=Bold>B</button><input id=send type=submit value=Send>
  <label>Email * <input id=email placeholder="you@example.org"></label><label>Size <select id=size><option>Email</select></label>
  <p id=t>Secret</p><input id=pin type=password aria-labelledby=t><img id=logo alt="Shop logo" title=Home data-testid=logo-1>
  <table><tr><th id=col>Price<tr><th id=row>Tea<td>2</table><input id=on type=checkbox checked><input type=checkbox><p id=h>Order 12</p>${shadow('h', '<button id=deep><slot></slot></button>')}`;

test('by finds what a person would', async () => {
  await show(FORM);
  const ids = {
    save: [by.role('button', { name: 'Save' })],
    bold: [by.role('button', { pressed: true }), by.label('Bold')],
    send: [by.role('button', { name: 'send' }), by.text('Send')],
    email: [by.label('Email'), by.placeholder(/example/), by.role('textbox', { name: 'email' })],
    size: [by.label('Size', { exact: true }), by.role('combobox')],
    pin: [by.label('Secret')],
    logo: [by.altText('logo'), by.title('Home'), by.testId('logo-1'), by.testId(/^logo/)],
    on: [by.role('checkbox', { checked: true })],
    col: [by.role('columnheader', { name: 'Price' })],
    row: [by.role('rowheader')],
    deep: [by.role('button', { name: 'Order 12' })],
    h: [by.text('Order 12')],
  };
  for (const [id, ways] of Object.entries(ids))
    for (const way of ways) expect([`${way}`, await $(way).attribute('id')]).toEqual([`${way}`, id]);
  await expect($(by.role('heading', { level: 2 }))).toHaveText('Cart');
  await expect($$(by.role('link'))).toHaveTexts(['Help', 'Terms']);
  await expect($('#h').$(by.role('button'))).toExist();
  await expect(new Widget(by.role('heading', { name: 'Shop' }))).toBeVisible();
  for (const way of [by.testId('logo'), by.text('Order 1'), by.label('email', { exact: true })])
    await expect($(way)).not.toExist();
});

test('by says what is there instead', async () => {
  await show(FORM);
  const fails = (way, text) => refuses(expect($(way)).toBeVisible(now), text);
  await fails(
    by.role('link', { name: 'Trems' }),
    /Selector: +by.role\("link", { name: "Trems" }\)[^]*Nearby: +link "Terms", link/,
  );
  await fails(by.role('link', { name: 'Old' }), 'Nearby:    link "Old" (hidden)');
  await fails(by.role('button', { name: 'Help' }), 'Nearby:    link "Help"');
  await fails(by.role('heading', { level: 3 }), 'heading "Shop" (level: 1)');
  await fails(by.label('Emial'), 'Nearby:    "Email *"');
  await fails('#deep', 'in a shadow root, which only >>> and by see into');
  await fails(by.role('dialog'), 'nothing has the role dialog');
  await fails(by.role('button', { name: 'sav' }), '2 elements match: ["Save", "Save as"]');
});

test('by refuses what could never match', () => {
  expect(() => by.role('buton')).toThrow('Did you mean "button"?');
  expect(() => by.role('link', { checked: true })).toThrow('which the role "link" does not have');
  expect(() => by.role('link', 'Help')).toThrow('takes its options as an object');
  expect(() => by.text('a', { exakt: true })).toThrow('Did you mean "exact"?');
  expect(() => by.label('')).toThrow('takes a text');
});

test.each([
  ['get', () => $$('p').get('Milk')],
  ['by', () => $(by.text('Milk'))],
])('%s prefers an exact match that is about to render', async (_, milk) => {
  await show('<p>Milk shake</p>');
  await page.evaluate(`setTimeout(() => (document.body.innerHTML += "<p>Milk</p>"), 300)`);
  expect(await milk().text()).toBe('Milk');
});

inChrome.each([
  ['its text', undefined],
  ['an element', 'name'],
  ['a function', (row) => row.name.text()],
])('the round trips of get by %s do not grow with the list', async (_, key) => {
  class Row extends Widget {
    static key = key;
    name = this.$.text('b');
  }
  const { rows } = new (class extends PageObject {
    rows = this.$.list('p', Row);
  })();
  await page.setContent(
    `<p>No name</p>${Array.from({ length: 1_000 }, (_, n) => `<p><b>Name ${n}</b> <i>x</i></p>`).join('')}`,
  );
  await rows.count();
  const send = jest.spyOn(page._client(), 'send');
  await expect(rows.get('Name 750')).toExist();
  expect(send.mock.calls.length).toBeLessThanOrEqual(typeof key === 'function' ? 3 : 1);
  expect(await rows.get('name 750').name.text()).toBe('Name 750');
});

inChrome('a screenshot takes our elements, as its subject and as masks', async () => {
  const card = (time) => show(`<div style=width:200px><h1>Card</h1><p>${time}</p><p>${time}</p><h2>${time}</h2></div>`);
  const mask = [$$('p'), by.role('heading', { level: 2 })];
  await card('1');
  await expect($('div')).toMatchScreenshot('card', { mask });
  await card('22');
  await expect(new Widget('div')).toMatchScreenshot('card', { mask });
  await refuses(expect($('div')).toMatchScreenshot('card', { mask: [$('h2')] }), 'pixels differ');
  await refuses(expect(page).toMatchScreenshot('card', { masks: [] }), 'Did you mean "mask"?');
});
