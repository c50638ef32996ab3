const { join } = require('node:path');
const { runInBrowser } = require('../../support/project');
const { attachment, outline, parameters } = require('../../support/results');
const { readPng, serve } = require('../../support/tools');

const site = serve({}, join(__dirname, 'site'));
const KIT = `const { $, $$, PageElement, PageObject, Widget, secret, steps } = require('jest-limelight');
  class Row extends Widget { title = this.$.text('span'); remove = this.$.button('button'); }
  class KeyedRow extends Row { static key = (row) => row.$.root.attribute('data-id'); }
  class Form extends Widget {
    name = this.$.field('#name'); pass = this.$.field('#pass'); day = this.$.field('#day'); agree = this.$.checkbox('#agree');
    size = this.$.radio('[name=size]'); fruit = this.$.select('#fruit'); file = this.$.upload('#file');
  }
  class Inner extends Widget { field = this.$.field('input'); send = this.$.button('button'); }
  class Dial extends PageElement { static kind = 'dial'; turn(by) { return this.perform('Turn {element} by ' + by, (handle) => handle.click()); } }
  class BasePage extends PageObject { log = this.$.text('@log'); }
  class KitPage extends BasePage {
    url = '/'; goButton = this.$.button('#go'); form = this.$.widget('#form', Form, 'Order'); rows = this.$.list('li', Row); keyed = this.$.list('li', KeyedRow);
    help = this.$.frame('iframe', Inner); volume = this.$.widget('#go', Dial); page = this.$.text('#ghost');
  }
  const kit = new KitPage();
  const logs = (text) => steps.silence(() => expect(kit.log).toHaveValue(text));
  beforeEach(() => kit.open());`;
const run = (source, { options, ...rest } = {}) =>
  runInBrowser(`${KIT}\n${source}`, { options: { baseURL: site.url, video: 'off', ...options }, ...rest });
const failures = ({ results }) =>
  results.flatMap(({ name, status, message }) => (status === 'passed' ? [] : [[name, message]]));

test('every action works, and writes one step', async () => {
  const ran = await run(`
    test('pointer', async () => {
      await kit.goButton.hover(); await logs('mouseover');
      await kit.goButton.click(); await logs('click');
      await kit.goButton.doubleClick(); await logs('dblclick');
      await kit.goButton.rightClick(); await logs('contextmenu');
      await kit.volume.turn(3); await logs('click');
      await $('#vanish').click(); await logs('pressed');
      await $('#drag', 'Card').dragTo($('#drop', 'Bin')); await logs('dropped');
      await $('#far').click(); await logs('far');
      await kit.goButton.scrollIntoView();
    });
    test('form', async () => {
      const { form } = kit;
      await form.name.fill('An'); await logs('input name');
      await form.pass.fill('pw'); await form.name.type('n');
      expect(await form.name.value()).toBe('Ann');
      await form.name.press('Shift+Home'); await logs('shift Home');
      await form.name.clear(); await form.day.fill('2026-12-20');
      await form.agree.check(); await form.agree.check(); await form.size.check(); await form.fruit.select('Pear'); await form.file.upload('package.json');
      await expect(form).toMatchData({ name: '', pass: 'pw', day: '2026-12-20', agree: true, size: true, fruit: 'Pear', file: /package.json/ });
      await form.agree.uncheck();
    });
    test('more', async () => {
      await $('#mail').type('m'); await $('#rich').type('er'); await expect($('#mail')).toHaveValue('a@b.com'); await expect($('#rich')).toHaveText('older');
      await $('#styled').check(); await $('#rich').fill(secret('not-for-reports'));
      expect([await $('#styled').isChecked(), await $('#rich').text(), await kit.goButton.attribute('id'), await kit.page.isVisible()]).toEqual([true, 'not-for-reports', 'go', false]);
      await kit.help.field.fill('hi'); await kit.help.send.click(); await expect(kit.help.send).toHaveText('hi');
      await $('#host >>> button').click(); await logs('shadow');
      for (const selector of ['::-p-text(Covered)', '::-p-aria(Off)', '::-p-xpath(//p)']) await expect($(selector)).toHaveCount(1);
    });
    test('lists', async () => {
      expect([await kit.rows.count(), await kit.rows.last().title.text(), await kit.rows.filter('Milk').texts()]).toEqual([3, 'Bread roll', ['Milk shake x', 'Milk x']]);
      expect(await kit.rows.filter(async (row) => (await row.title.text()).length > 4).at(1).title.text()).toBe('Bread roll');
      await kit.rows.get('Milk').remove.click();
      await kit.rows.filter(/Bread/).first().remove.hover();
      await expect(kit.keyed).toHaveTexts(['7', '9']);
      for await (const row of kit.keyed) await row.remove.click();
      await expect(kit.rows).toHaveCount(0);
    });
    test('page', async () => {
      expect(await kit.$.acceptDialog(() => $('#ask').click(), 'Bo')).toBe('Name?'); await logs('Bo');
      await kit.$.setCookie('id', '1'); await kit.$.localStorage.set('k', 'v'); await kit.$.resize(700, 500); await kit.$.reload();
      expect([await page.evaluate('document.cookie + innerWidth'), await kit.$.localStorage.get('k')]).toEqual(['id=1700', 'v']);
      await kit.$.clearCookies(); expect(await kit.$.cookies()).toEqual([]);
      await $('a').click(); await kit.$.switchTab('Inner'); await expect(page).toHaveTitle('Inner'); await kit.$.closeTab();
      await kit.open('/inner.html'); await kit.$.back(); await expect(kit).toHaveURL('/');
    });`);
  expect(failures(ran)).toEqual([]);
  expect(outline(ran.result('pointer')).slice(0, 7)).toEqual([
    'Hover over the "Go" button on the "Kit" page',
    'Click the "Go" button on the "Kit" page',
    'Double-click the "Go" button on the "Kit" page',
    'Right-click the "Go" button on the "Kit" page',
    'Turn the "Volume" dial on the "Kit" page by 3',
    'Click the "#vanish" element',
    'Drag the "Card" element to the "Bin" element',
  ]);
  expect(outline(ran.result('form')).slice(0, 2)).toEqual([
    'Fill the "Name" field in the "Order" section on the "Kit" page with "An"',
    'Fill the "Pass" field in the "Order" section on the "Kit" page with "******"',
  ]);
  expect(outline(ran.result('lists')).slice(0, 4)).toEqual([
    'Click the "Remove" button of "Milk" in the "Rows" list on the "Kit" page',
    'Hover over the "Remove" button of the first item in the "Rows" list (with /Bread/) on the "Kit" page',
    'Verify that the "Keyed" list on the "Kit" page has the texts ["7", "9"]',
    'Click the "Remove" button of "7" in the "Keyed" list on the "Kit" page',
  ]);
  expect(ran.everything()).not.toMatch(/not-for-reports|\\"pw\\"/);
});

test('every matcher holds where it should, and fails where it should not, with and without .not', async () => {
  const cases = [
    ['kit.goButton', 'toBeVisible()', 'kit.page'],
    ["$('#none')", 'toBeHidden()', 'kit.goButton'],
    ['kit.page', 'toExist()', "$('#none')"],
    ['kit.goButton', 'toBeEnabled()', "$('#off')"],
    ["$('#off')", 'toBeDisabled()', 'kit.goButton'],
    ['kit.form.name', 'toBeEditable()', "$('#fixed')"],
    ['kit.form.agree', 'toBeChecked()', 'kit.form.size'],
    ['kit.form.agree', 'toBeFocused()', 'kit.goButton'],
    ['kit.goButton', 'toBeInViewport()', "$('#far')"],
    ['kit.goButton', "toHaveText('Go now')", "$('#go b')"],
    ['kit.goButton', "toContainText('now')", "$('#off')"],
    ['kit.form.name', 'toHaveValue(/^ol/)', 'kit.form.day'],
    ['kit.goButton', "toHaveAttribute('id', 'go')", "$('#off')"],
    ["$('#off')", "toHaveAttribute('disabled')", 'kit.goButton'],
    ['kit.goButton', "toHaveClass('primary')", "$('#off')"],
    ['kit.goButton', "toHaveCSS('color', 'rgb(255, 0, 0)')", "$('#off')"],
    ['kit.rows', 'toHaveCount(3)', "$$('ul')"],
    ["$$('li span')", "toHaveTexts([/Milk/, 'Bread roll', 'Milk shake'], { anyOrder: true })", 'kit.rows'],
    ["$$('select option')", "toHaveTexts(['Apple', 'Pear'])", 'kit.rows'],
    ['kit.rows', "toHaveItem('Milk')", "kit.rows.filter('shake')"],
    ['kit.rows.first()', "toMatchData({ title: 'Milk shake', remove: true })", 'kit.rows.last()'],
  ];
  const tests = cases.map(
    ([yes, matcher, no]) => `test(${JSON.stringify(matcher)}, async () => {
      await kit.form.agree.check();
      await expect(${yes}).${matcher}; await expect(${no}).not.${matcher};
      await expect(expect(${no}).${matcher}).rejects.toThrow('Last seen'); await expect(expect(${yes}).not.${matcher}).rejects.toThrow('Last seen');
    });`,
  );
  const ran = await run(tests.join('\n').replaceAll('check()', 'check({ timeout: 5000 })'), {
    options: { isolation: 'file', elements: { timeout: 100 } },
  });
  expect([failures(ran), ran.results.length]).toEqual([[], cases.length]);
});

test("a failure says what was expected and seen, at the user's line, before Jest's timeout, with the element outlined", async () => {
  const ran = await run(
    `test('covered', () => $('#covered').click({ timeout: 300 }));
    test('several', () => $('li button').click({ timeout: 9000 }));
    test('invalid', () => $('li[[').click({ timeout: 9000 }));
    test('ambiguous', () => kit.rows.get('Mil').remove.click());
    test('no item', () => kit.rows.get('Tea').remove.click({ timeout: 0 }));
    test('disabled', () => $('#off').click({ timeout: 0 }));
    test('in time', async () => { await expect($('#none')).toBeVisible(); }, 2000);
    test('data', () => expect(kit).toMatchData({ form: { name: 'new', agree: true, fruit: 'a' }, rows: [{ title: 'Tea' }] }, { timeout: 0 }));
    test('password', async () => { await kit.form.pass.fill('abc'); await expect(kit.form.pass).toHaveValue('xyz', { timeout: 0 }); });`,
  );
  const covered = ran.result('covered');
  expect(covered.message).toMatch(
    /^Click the "#covered" element\n\nElement: +the "#covered" element\nSelector: +#covered\nExpected: +visible, enabled, still and not covered\nLast seen: covered by <div class="shade">\nWaited: +\d+ ms$/,
  );
  expect([covered.status, covered.limelight.source.lines[3]]).toEqual([
    'failed',
    expect.stringContaining("test('covered'"),
  ]);
  const picture = readPng(ran.pathOf(attachment(covered.steps[0], 'Screenshot')));
  expect(Array.from({ length: picture.height }, (_, y) => picture.colourAt(30, y))).toContain('magenta');
  expect(ran.textOf(attachment(covered, 'Page source'))).not.toContain('limelight-outline');
  expect(ran.results.slice(1).map(({ message }) => message)).toEqual([
    expect.stringMatching(/3 elements match[^]*Make the selector match one/),
    expect.stringContaining('the selector "li[[" is not valid'),
    expect.stringContaining('2 items match "Mil": ["Milk shake x", "Milk x"]'),
    expect.stringMatching(/Selector: +li \["Tea"\] › button[^]*no item is "Tea" among/),
    expect.stringContaining('Last seen: disabled'),
    expect.stringMatching(/no such element\nWaited: .* all that was left of the test's timeout/),
    expect.stringContaining(
      '4 different\n  form.name: expected "new", saw "old"\n  form.agree: expected checked, saw unchecked\n  rows: expected 1 items, saw 3\n  rows[0].title: expected "Tea", saw "Milk shake"',
    ),
    expect.not.stringMatching(/abc|xyz/),
  ]);
});

test('wording follows detail, language and templates, can change in a test, and can be folded or silenced', async () => {
  const ran = await run(
    `const act = () => kit.rows.first().remove.hover();
    test('detail', async () => { for (const detail of ['name', 'parent']) { steps.configure({ detail }); await act(); } });
    test('languages', async () => { for (const language of ['ru', 'zh', 'de', 'es', 'fr']) { steps.configure({ language }); await kit.goButton.click(); await page.reload(); } });
    test('folds', async () => { await steps.fold('All of it', async () => { await act(); await page.reload(); }); await steps.silence(act); await page.hover('#go'); });
    test('wrong', () => steps.configure({ templates: { clik: 'x' } }));`,
    { options: { steps: { templates: { hover: 'Point at {element}', fr: { reload: 'Recharger la page' } } } } },
  );
  expect(outline(ran.result('detail'))).toEqual([
    'Point at the "Remove" button',
    'Point at the "Remove" button of the first item',
  ]);
  expect(outline(ran.result('languages'))).toEqual([
    'Нажать: кнопка «Go», страница «Kit»',
    'Обновить страницу',
    '点击“Kit”页面上的“Go”按钮',
    '刷新页面',
    'Schaltfläche „Go“ auf Seite „Kit“ anklicken',
    'Seite neu laden',
    'Hacer clic en el botón «Go» en la página «Kit»',
    'Recargar la página',
    'Click the "Go" button on the "Kit" page',
    'Recharger la page',
  ]);
  expect([outline(ran.result('folds')), ran.result('wrong').message]).toEqual([
    ['All of it', 'Point at "#go"'],
    expect.stringContaining('Did you mean "click"?'),
  ]);
});

test("jest-dom's and expect-puppeteer's matchers of the same names go on working", async () => {
  const ran = await run(
    `test('all three', async () => {
      document.body.innerHTML = '<input value="a" class="b" hidden>';
      const input = document.querySelector('input');
      expect(input).toHaveValue('a'); expect(input).not.toBeVisible(); expect(() => expect(input).toHaveClass('c')).toThrow('Expected the element to have class');
      await expect(page).toFill('#name', 'new');
      await expect(kit.form.name).toHaveValue('new'); await expect(kit.form).toMatchData({ name: 'new' }); await expect(kit).toHaveTitle('Kit'); await expect(kit.page).not.toBeVisible();
    });`,
    {
      files: {
        'env.js': `module.exports = require('jest-limelight/environment').withLimelight(require('jest-environment-jsdom').TestEnvironment);`,
      },
      config: { testEnvironment: './env.js', setupFilesAfterEnv: ['@testing-library/jest-dom', 'expect-puppeteer'] },
      link: ['jest-environment-jsdom', '@testing-library/jest-dom', 'expect-puppeteer'],
    },
  );
  expect([failures(ran), ran.code]).toEqual([[], 0]);
});

test('what a user could not see or reach does not pass, and what they could does', async () => {
  const ran = await run(`
    const refuses = (work, text) => expect(work).rejects.toThrow(text);
    const now = { timeout: 300 };
    test('frames', async () => {
      await expect(kit.help.send).toBeVisible();
      await page.evaluate('document.body.insertAdjacentHTML("beforeend", "<div style=position:fixed;inset:0></div>")');
      await refuses(kit.help.send.click({ timeout: 1500 }), 'its frame is covered by <div>');
      await page.evaluate('document.querySelector("iframe").style = "margin-top: 3000px"; scrollTo(0, 0)');
      await expect(kit.help.send).not.toBeInViewport();
      await page.evaluate('document.querySelector("iframe").style = "visibility: hidden"');
      await expect(kit.help.send).toBeHidden();
    });
    test('shadow text', () => expect($('#host')).toHaveText('Deep'));
    test('scrolled away and sticky', async () => {
      await page.setContent('<div style="height:200px;overflow:auto"><p style="position:sticky;top:0;height:130px;margin:0"></p><p style="height:300px"></p><button onclick="this.remove()">b</button><p style="height:300px"></p></div>');
      await expect($('button')).not.toBeInViewport();
      await $('button').click();
      await expect($('button')).not.toExist();
    });
    test('keys and values', async () => {
      await expect(kit.form).toMatchData({ agree: 'FALSE' });
      await refuses(expect(kit.form).toMatchData({ agree: 'on' }), 'true or false');
      await refuses(kit.$.acceptDialog(Promise.resolve()), 'takes a function');
      await page.setContent('<li>Order 12</li><input type="number" value="5">');
      for (const key of ['Order 1', '']) await expect($$('li').get(key)).not.toExist(now);
      await refuses($('input').fill('abc', { timeout: 1500 }), 'refuses this value');
    });
    test('never found', () => $('#password').fill('in-the-source', now));`);
  expect(failures(ran).map(([name]) => name)).toEqual(['never found']);
  expect(ran.everything()).not.toContain('in-the-source');
});

test('tabs open, history goes forward, a dialog is dismissed and session storage is cleared', async () => {
  const ran = await run(`test('rest', async () => {
      expect(await kit.$.dismissDialog(() => $('#ask').click())).toBe('Name?');
      await kit.$.sessionStorage.set('k', 'v');
      expect(await kit.$.sessionStorage.get('k')).toBe('v');
      await kit.$.sessionStorage.clear();
      expect(await kit.$.sessionStorage.get('k')).toBe(null);
      await kit.open('/inner.html'); await kit.$.back(); await kit.$.forward(); await expect(kit).toHaveTitle('Inner');
      const first = page;
      expect([await kit.$.openTab('/'), page === first]).toEqual([page, false]);
      await kit.goButton.focus(); await expect(kit.goButton).toBeFocused();
    });`);
  expect([failures(ran), ran.results.length]).toEqual([[], 1]);
});

test('a matcher that is not awaited says so', async () => {
  const ran = await run(`test('forgets', () => { expect(kit.goButton).toHaveText('never'); });
    test('next', () => new Promise((done) => setTimeout(done, 1500)));`);
  expect(ran.output).toContain('Is an await missing?');
});

test('a partial match is named, and elements are equal only if their selectors are', async () => {
  const ran = await run(`test('partial', () => kit.rows.get('shake').remove.hover());
    test('exact', () => kit.rows.get('Milk').remove.hover());
    test('absent', () => expect(kit.rows.get('shake')).not.toExist({ timeout: 300 }));
    test('equal', () => {
      expect(kit.goButton).toEqual(new KitPage().goButton);
      expect(kit.goButton).not.toEqual(kit.log); expect($$('a')).not.toEqual($$('b')); expect($$('a').at(0)).not.toEqual($$('a').at(1));
    });`);
  expect(['partial', 'exact'].map((name) => parameters(ran.result(name).steps[0]))).toEqual([
    { 'partly matched': 'Milk shake x' },
    {},
  ]);
  expect(failures(ran)).toEqual([['absent', expect.stringContaining('in the partial match ["Milk shake x"]')]]);
});

test('a wrong argument is explained at its line', async () => {
  const calls = {
    'kit.form.name.fill(undefined)': 'takes a string, but got undefined',
    'expect(kit.rows).toHaveText("a")': 'use toHaveTexts',
    'expect(kit.rows).toHaveCount("3")': 'but got "3"',
    'expect(kit).toMatchData({ log: expect.any(String) })': 'Use a regular expression',
    'expect(kit).toMatchData({ log: { a: 1 } })': 'something with no parts',
    'kit.$.setCookie({ name: "a", value: "b" })': 'two strings',
  };
  const ran = await run(
    Object.keys(calls)
      .map((call, index) => `test('${index}', async () => {\nawait ${call};\n});`)
      .join('\n'),
  );
  expect(ran.results.map(({ message, limelight: { source } }) => [source.lines[3], message])).toEqual(
    Object.entries(calls).map(([call, text]) => [
      expect.stringContaining(call.slice(0, 16)),
      expect.stringContaining(text),
    ]),
  );
  expect(ran.output).toMatch(/> \d+ \| await kit.form.name.fill/);
});
