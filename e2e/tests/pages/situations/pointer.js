const { $, $$, by } = require('jest-limelight');
const {
  COUNT,
  briefly,
  clickedOnce,
  frame,
  frameInFrame,
  inChrome,
  later,
  read,
  refuses,
  shadow,
  show,
  url,
} = require('./kit');

const BUTTON = `<button ${COUNT}>Go</button>`;

test.each([
  [
    'replaces built-ins',
    `${BUTTON}<script>delete NodeList.prototype[Symbol.iterator]; JSON = Event = Map = null; Element.prototype.matches = null</script>`,
  ],
  ['has a frozen clock', `${BUTTON}<script>setTimeout = requestAnimationFrame = () => 1</script>`],
  [
    'names fields as properties',
    `<form><input name=children><input name=id><input name=labels><input name=parentNode><input name=firstChild><input name=shadowRoot>${BUTTON}</form><script>onsubmit = () => false</script>`,
  ],
  ['has elements named as our globals', `<p id=limelightEngine></p><p id=limelightRoles></p>${BUTTON}`],
  ['scrolls smoothly', `<style>html { scroll-behavior: smooth }</style><p style=height:4000px></p>${BUTTON}`],
  ['slides it in', `<div id=d>${BUTTON}</div><script>d.animate({ translate: ['300px', '0'] }, 600)</script>`],
  ['uncovers it', `${BUTTON}<p id=c style=position:fixed;inset:0;margin:0></p>${later('c.remove()')}`],
  [
    'has it in a narrow scroller',
    `<div style="width:90px;overflow:auto"><button style=width:900px ${COUNT}>Go</button></div>`,
  ],
  [
    'cuts a hole in it',
    `<button style="width:200px;height:90px;clip-path:polygon(0 0,40% 0,40% 100%,0 100%)" ${COUNT}>Go</button>`,
  ],
])('a click lands once on a page that %s', async (_, html) => {
  await show(html);
  await $(by.role('button')).click();
  await clickedOnce($('button'));
});

inChrome('actions work with JavaScript turned off', async () => {
  await page.setJavaScriptEnabled(false);
  await show(`<input id=t><input id=c type=checkbox><a href="${url('<h1>Next</h1>')}">On</a>`);
  await $('#t').fill('a');
  await $('#c').check();
  await expect($('#t')).toHaveValue('a');
  await expect($('#t')).toBeInViewport();
  await $('a').click();
  expect(await $('h1').isVisible()).toBe(true);
});

test('the page sees nothing of the engine', async () => {
  await show(BUTTON);
  const globals = 'Reflect.ownKeys(window).map(String).filter((key) => /limelight/i.test(key))';
  await $(by.role('button')).click();
  expect(await read(globals)).toEqual([]);
});

test.each([
  ['a disabled button', '<button disabled><b>Pay</b></button>'],
  ['the label of a disabled box', '<label><input type=checkbox disabled><b>Pay</b></label>'],
  ['a disabled fieldset', '<fieldset disabled><button><b>Pay</b></button></fieldset>'],
  [
    'a fieldset around a shadow root',
    `<fieldset disabled><p id=h></p></fieldset>${shadow('h', '<button>Pay</button>')}`,
  ],
  ['an aria-disabled host', `<p id=h aria-disabled=true></p>${shadow('h', '<button>Pay</button>')}`],
  ['an inert host', `<p id=h inert></p>${shadow('h', '<button>Pay</button>')}`],
  ['the slot of a disabled button', `<p id=h>Pay</p>${shadow('h', '<button disabled><slot></slot></button>')}`],
])('text in %s is disabled', async (_, html) => {
  await show(html);
  await expect($(by.text('Pay'))).toBeDisabled();
  await refuses($(by.text('Pay')).click({ timeout: 200 }), 'Last seen: disabled');
});

test("a disabled fieldset's legend and links are enabled", async () => {
  await show('<fieldset disabled><legend><button>a</button></legend><a href=#>b</a></fieldset>');
  for (const selector of ['button', 'a']) await expect($(selector)).toBeEnabled();
});

test.each([
  [
    'slotted text',
    `<span id=h>Save it all</span>${shadow('h', `<button ${COUNT}><slot></slot></button>`)}`,
    '#h >>> button',
    '#h >>> button',
  ],
  [
    'a caption that lets the pointer through',
    `<button ${COUNT}><b style=pointer-events:none>a</b></button>`,
    'b',
    'button',
  ],
  ['display: contents', `<p style=height:2000px></p><a style=display:contents ${COUNT}><p>Row</p></a>`, 'a', 'a'],
  ['bare text with display: contents', `<a style=display:contents ${COUNT}>Row</a>`, 'a', 'a'],
])('hit testing follows %s', async (_, html, target, taker) => {
  await show(html);
  await $(target).click();
  await clickedOnce($(taker));
});

test.each(['pointerdown', 'mousedown', 'pointerup', 'mouseup'])(
  'an item that goes on %s is clicked once',
  async (type) => {
    await show(`<div on${type}="chosen++; this.innerHTML += ''"><p>a</p></div><script>chosen = 0</script>`);
    await $('p').click();
    expect(await read('chosen')).toBe(1);
  },
);

test('a button that takes no pointer is refused', async () => {
  await show('<button style=pointer-events:none>a</button>');
  await refuses($('button').click(briefly), 'pointer-events: none');
});

test('the options of a click are honoured', async () => {
  await show(`<button style="width:90px;height:3000px;border:5px solid" onmousedown="t = event.timeStamp"
    onmouseup="seen = [event.shiftKey, event.button, Math.round(event.offsetX), Math.round(event.offsetY), event.timeStamp - t > 150]"></button>`);
  await $('button').click({ modifiers: ['Shift'], position: { x: 7, y: 2900 }, delay: 200 });
  expect(await read('seen')).toEqual([true, 0, 7, 2900, true]);
  await $('button').click({ button: 'middle' });
  expect((await read('seen')).slice(0, 2)).toEqual([false, 1]);
  await show(`<button disabled></button><p style=position:fixed;inset:0;margin:0 ${COUNT}></p>`);
  await $('button').click({ force: true });
  await clickedOnce($('p'));
});

test('a wrong option is refused, and nothing is done', async () => {
  await show(BUTTON);
  await refuses(
    $('button').click({ modifier: ['Shift'] }),
    'click() has no option "modifier". Did you mean "modifiers"?',
  );
  await refuses($('button').click({ button: 'back' }), 'must be one of left, middle, right');
  await refuses($('button').click(500), 'takes its options as an object');
  await refuses($('button').text({ timout: 1 }), 'Did you mean "timeout"?');
  await refuses(expect($('button')).toBeVisible({ visible: false }), 'has no option "visible"');
  await refuses(expect($('button')).toBeEnabled(false), 'takes its options as an object');
  await expect($('button')).not.toHaveAttribute('data-clicks');
});

test("a user's own code runs once, and keeps its error", async () => {
  await show('<button>a</button>');
  let runs = 0;
  const fail = (message) => async () => {
    runs++;
    throw new Error(message);
  };
  await refuses($('button').perform('Book', fail('Execution context was destroyed')), /^Execution context/);
  await refuses($$('button').filter(fail('Room not found')).count(), /^Room not found$/);
  await refuses(
    $('button').perform('Book', () => (runs++, $('#none').click({ timeout: 100 }))),
    'no such element',
  );
  expect(runs).toBe(3);
});

test("perform's handle is in the page's world", async () => {
  await show('<button>a</button><script>document.querySelector("button").secret = 7</script>');
  expect(await $('button').perform('Look', (handle) => handle.evaluate((button) => button.secret))).toBe(7);
});

describe.each(['127.0.0.1', 'localhost'])('a frame from %s', (host) => {
  const iframe = (style, html = `<button style="margin:90px 0 0 200px" ${COUNT}>Go</button>`) =>
    `<iframe style="${style}" src="${url(html, { host })}"></iframe>`;

  test.each([
    ['scaled', () => iframe('margin:200px;transform:scale(.6)')],
    [
      'turned, in a scaled box',
      () => `<div style="scale:.8">${iframe('margin:200px;rotate:120deg;padding:20px;border:9px solid')}</div>`,
    ],
    ['zoomed', () => iframe('margin:50px;zoom:1.5')],
    [
      'under a tall header',
      () => `<p style="position:fixed;top:0;height:420px;width:100%"></p>${iframe('margin:1500px 0')}`,
    ],
    ['below the fold, and scrolled', () => iframe('margin-top:2500px', `<p style=height:900px></p>${BUTTON}`)],
  ])('takes a click when it is %s', async (_, html) => {
    await show(html());
    await frame().$('button').click();
    await clickedOnce(frame().$('button'));
  });

  test('takes a click inside another', async () => {
    await show(
      `<iframe style="margin-top:1500px;scale:.7" width=500 height=300 src="${url(iframe('margin-top:600px'))}"></iframe>`,
    );
    await frameInFrame().$(by.role('button')).click();
    await clickedOnce(frameInFrame().$('button'));
  });

  test('takes keys, and a tick through a label', async () => {
    await show(
      `<input autofocus>${iframe('margin-top:2000px', '<label>Card <input id=n></label><label><input type=checkbox hidden>Keep</label>')}`,
    );
    await frame().$(by.label('Card')).fill('42');
    await $('input').type('top');
    await frame().$('#n').type('7');
    await frame().$(by.label('Keep')).check();
    await expect(frame().$('#n')).toHaveValue('427');
    await expect($('input')).toHaveValue('top');
  });

  inChrome('answers for ::-p-aria below the fold, and is left there', async () => {
    await show(iframe('margin-top:2000px'));
    await expect(frame().$('::-p-aria(Go[role="button"])')).toHaveText('Go');
    expect(await read('scrollY')).toBe(0);
  });
});

test('a click waits while the page scrolls its target out of view again in each frame', async () => {
  await show(`<div id=s style=height:90px;overflow:auto><p style=height:900px></p><button ${COUNT}>Go</button></div>
    <script>early = 0; left = 120; addEventListener('pointerdown', () => left > 0 && early++, true);
    (function back() { s.scrollTop = 0; if (--left > 0) requestAnimationFrame(back); })()</script>`);
  await $('button').click({ timeout: 30_000 });
  await clickedOnce($('button'));
  expect(await read('early')).toBe(0);
});

inChrome('a drag rests on its target, for a list that takes no notice just after it has moved an item', async () => {
  await show(`<p id=a draggable=true>a</p><p id=b>b</p>
    <script>b.ondragover = () => { window.since ??= Date.now(); window.rested = Date.now() - since; }</script>`);
  await $('#a').dragTo($('#b'));
  expect(await read('rested')).toBeGreaterThanOrEqual(55);
});

test('a drag waits for a zone that it reveals, and lets go if none comes', async () => {
  await show(`<p id=a style=user-select:none onpointerdown="setTimeout(() => b.hidden = false, 200)">a</p><p id=b hidden onpointerup="dropped = 1">b</p>
    <script>ups = 0; onpointerup = () => ups++</script>`);
  await $('#a').dragTo($('#b'));
  await refuses($('#a').dragTo($('#c'), briefly), 'during the drag, the target: no such element');
  expect(await read('[dropped, ups]')).toEqual([1, 2]);
});
