// Where an action lands, when that is not simply the middle of the element named.
const { button, clickable, gap, refused, situation } = require('../declare');

const shadow = (inside, light = '', attributes = '') =>
  `<div ${attributes}><template shadowrootmode="open">${inside}</template>${light}</div>`;

module.exports = [
  situation(
    'a label stands for its field',
    '<label for="it">Name</label><input id="it">',
    async ({ $, read, same }) => {
      await $('label').fill('Ada');
      same(await read('it.value'), 'Ada');
      same(await $('label').value(), 'Ada');
    },
  ),
  situation(
    'text in a label stands for its select',
    '<label><b>Size</b><select onchange="note(value)"><option>S<option>M</select></label>',
    async ({ $, noted }) => {
      await $('b').select('M');
      await noted('M');
    },
  ),
  situation(
    'a label checks its hidden checkbox',
    '<label><input type="checkbox" hidden onchange="note(checked)">Agree</label>',
    async ({ $, expect, noted }) => {
      await $('label').check();
      await noted('true');
      await expect($('label')).toBeChecked();
    },
  ),
  situation(
    'a checkbox under the drawing in its label',
    '<label style="position: relative"><input type="checkbox" onchange="note(checked)"><i style="position: absolute; inset: -4px; background: teal"></i></label>',
    async ({ $, noted }) => {
      await $('input').check();
      await noted('true');
    },
  ),
  clickable(
    'text in a button that ignores the pointer',
    `<button onclick="note('hit')"><span id="it" style="pointer-events: none">Go</span></button>`,
  ),
  refused(
    'no click on text in a disabled button',
    `<button disabled><span id="it" onpointerdown="note('down')">Go</span></button>`,
  ),
  refused(
    'no click on the label of a disabled checkbox',
    `<label id="it" onclick="note('hit')"><input type="checkbox" disabled>Agree</label>`,
  ),
  clickable(
    'a child that takes the pointer in a parent that does not',
    `<div style="pointer-events: none">${button('style="pointer-events: auto"')}</div>`,
  ),
  clickable(
    'a link that wraps over two lines',
    `<p style="width: 20ch; font: 16px/3 monospace">aaaaaaaaaaaaaaa <a id="it" onclick="note('hit')">bb cc</a> ddddddddddddddd</p>`,
  ),
  clickable('a button larger than the window', button('style="width: 3000px; height: 3000px"')),
  clickable('a rotated and scaled button', button('style="margin: 200px; transform: rotate(40deg) scale(0.5)"')),
  clickable(
    'a button mostly clipped by its parent',
    `<div style="width: 40px; overflow: clip">${button('style="width: 400px"')}</div>`,
  ),
  clickable(
    'a button in two scrollers',
    `${gap()}<div style="height: 200px; overflow: auto">${gap()}<div style="overflow: auto">${button('style="margin-left: 3000px"')}</div></div>`,
  ),
  clickable('a shape in an SVG', `<svg><circle id="it" cx="90" cy="60" r="20" onclick="note('hit')"/></svg>`),
  clickable(
    'display contents around an element',
    `<div id="it" style="display: contents" onclick="note('hit')"><p>Go</p></div>`,
  ),
  clickable('display contents around text', `<div id="it" style="display: contents" onclick="note('hit')">Go</div>`),
  situation('a button in two shadow roots', shadow(shadow(button())), async ({ $, by, noted }) => {
    await $(by.role('button')).click();
    await noted('hit');
  }),
  clickable('a CSS selector sees into a shadow root', shadow(button()), {
    differs: "CSS is Puppeteer's: only >>> and by see into a shadow root",
  }),
  situation(
    'a shadow button with slotted text',
    shadow(button('', '<slot></slot>'), 'Save'),
    async ({ $, by, noted }) => {
      await $(by.role('button', { name: 'Save' })).click();
      await noted('hit');
    },
  ),
  situation(
    'a shadow button filled by a slotted element',
    shadow(button('', '<slot></slot>'), '<p>Save</p>'),
    async ({ $, by, noted }) => {
      await $(by.role('button')).click();
      await $('p').click();
      await noted('hit', 'hit');
    },
  ),
  clickable(
    'the host of a closed shadow root',
    `<div id="it"><template shadowrootmode="closed"><p onclick="note('hit')">Go</p></template></div>`,
  ),
  refused('no click on a child that has no slot', shadow('<p>Other</p>', button())),
  situation(
    'a field in a shadow root takes focus and keys',
    shadow('<input aria-label="Name" oninput="note(value)">'),
    async ({ $, by, expect, noted }) => {
      await $(by.label('Name')).type('ab');
      await noted('a', 'ab');
      await expect($(by.label('Name'))).toBeFocused();
    },
  ),
];
