// The options of clicks, and hovering, scrolling and dragging.
const { button, cover, gap, refused, situation } = require('../declare');

const pad = (attributes, style = '') =>
  `<div id="it" style="width: 200px; height: 100px; ${style}" ${attributes}>Pad</div>`;
const CARD = `<p id="card" draggable="true" ondragstart="event.dataTransfer.setData('text/plain', 'ace')">Card</p>`;
const TRAY = pad(
  `ondragover="event.preventDefault()" ondrop="event.preventDefault(); note(event.dataTransfer.getData('text/plain'))"`,
);

async function dropCard({ $, noted }) {
  await $('#card').dragTo($('#it'));
  await noted('ace');
}

module.exports = [
  situation(
    'a click sends real events in order',
    `<button id="it">Go</button><script>
      for (const type of ['pointerdown', 'mousedown', 'focus', 'pointerup', 'mouseup', 'click'])
        it.addEventListener(type, (event) => event.isTrusted && note(type));
    </script>`,
    async ({ $, noted }) => {
      await $('#it').click();
      await noted('pointerdown', 'mousedown', 'focus', 'pointerup', 'mouseup', 'click');
    },
  ),
  situation(
    'a double click is two clicks and then itself',
    pad(`onclick="note(event.detail)" ondblclick="note('double')"`),
    async ({ $, noted }) => {
      await $('#it').doubleClick();
      await noted('1', '2', 'double');
    },
  ),
  situation(
    'button: right and middle',
    pad('onmouseup="note(event.button)" oncontextmenu="return false"'),
    async ({ $, noted }) => {
      await $('#it').rightClick();
      await $('#it').click({ button: 'right' });
      await $('#it').click({ button: 'middle' });
      await noted('2', '2', '1');
    },
  ),
  situation(
    'modifiers are held for one click only',
    pad('onclick="note([event.shiftKey, event.altKey])"'),
    async ({ $, noted }) => {
      await $('#it').click({ modifiers: ['Shift', 'Alt'] });
      await $('#it').click();
      await noted('true,true', 'false,false');
    },
  ),
  situation(
    'position counts from inside the border',
    pad('onclick="note([event.offsetX, event.offsetY])"', 'border: 8px solid'),
    async ({ $, noted }) => {
      await $('#it').click({ position: { x: 15, y: 25 } });
      await noted('15,25');
    },
  ),
  situation(
    'position far down a tall element',
    pad('onclick="note([event.offsetX, event.offsetY])"', 'height: 4000px'),
    async ({ $, noted }) => {
      await $('#it').click({ position: { x: 10, y: 3900 } });
      await noted('10,3900');
    },
  ),
  situation(
    'hover with position and modifiers',
    pad('onmousemove="window.last = [event.offsetX, event.offsetY, event.shiftKey]"'),
    async ({ $, read, same }) => {
      await $('#it').hover({ position: { x: 5, y: 6 }, modifiers: ['Shift'] });
      same(await read('last'), [5, 6, true]);
    },
  ),
  situation('force clicks whatever is on top', button() + cover(), async ({ $, noted }) => {
    await $('#it').click({ force: true });
    await noted('cover');
  }),
  situation('force clicks a button with aria-disabled', button('aria-disabled="true"'), async ({ $, noted }) => {
    await $('#it').click({ force: true });
    await noted('hit');
  }),
  refused('force cannot click what is not displayed', button('hidden'), (it, soon) =>
    it.click({ ...soon, force: true }),
  ),
  situation(
    'delay holds the button down',
    pad('onmousedown="window.down = event.timeStamp" onmouseup="note(event.timeStamp - down > 280)"'),
    async ({ $, noted }) => {
      await $('#it').click({ delay: 300 });
      await noted('true');
    },
  ),
  situation(
    'hover opens a CSS menu',
    `<style>nav:not(:hover) button { display: none }</style><nav><p>Menu</p>${button()}</nav>`,
    async ({ $, noted }) => {
      await $('p').hover();
      await $('#it').click();
      await noted('hit');
    },
  ),
  situation('scrollIntoView reaches a disabled button', gap() + button('disabled'), async ({ $, read, same }) => {
    await $('#it').scrollIntoView();
    same(await read('it.getBoundingClientRect().top < innerHeight'), true);
  }),
  situation(
    'drag by pointer events',
    `<body style="user-select: none"><p id="card" onpointerdown="note('down')">Card</p>${pad(`onpointerenter="note(event.buttons)" onpointerup="note('up')"`)}`,
    async ({ $, noted }) => {
      await $('#card').dragTo($('#it'));
      await noted('down', '1', 'up');
    },
  ),
  situation('drag by HTML5 carries its data', CARD + TRAY, dropCard),
  situation('drag by HTML5 to a target below the fold', CARD + gap() + TRAY, dropCard),
  situation(
    'drag by HTML5 to a target that the drag reveals',
    `${CARD}${TRAY}<script>it.hidden = true; card.addEventListener('dragstart', () => setTimeout(() => (it.hidden = false)))</script>`,
    dropCard,
  ),
];
