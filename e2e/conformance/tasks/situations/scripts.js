// Pages whose scripts get in a tool's way, and pages with no scripts at all.
const { button, clickable, situation } = require('../declare');

const FORM = `<label>Name <input oninput="note(value)"></label><select onchange="note(value)"><option>a<option>b</select>${button()}`;

const survives = (name, script) =>
  situation(name, `${FORM}<script>${script}</script>`, async ({ $, by, expect, noted }) => {
    await $(by.label('Name')).fill('Ada');
    await $('select').select('b');
    await expect($('#it')).toHaveText('Go');
    await $(by.role('button', { name: 'Go' })).click();
    await noted('Ada', 'b', 'hit');
  });

module.exports = [
  survives(
    'frozen timers',
    'setTimeout = setInterval = requestAnimationFrame = () => 0; Date.now = performance.now = () => 0',
  ),
  // The last click puts them back, since reading the notes runs among the page's own globals.
  survives(
    'replaced globals',
    `const saved = { Map, Set, WeakMap, Event, Node, MutationObserver, IntersectionObserver, getComputedStyle };
    for (const name in saved) window[name] = undefined;
    it.addEventListener('click', () => Object.assign(window, saved));`,
  ),
  survives(
    'replaced DOM methods',
    `Element.prototype.getBoundingClientRect = () => new DOMRect();
    Element.prototype.getClientRects = Document.prototype.querySelectorAll = () => [];
    Document.prototype.elementFromPoint = Document.prototype.querySelector = () => null;`,
  ),
  survives(
    'extended prototypes',
    `Array.prototype.toJSON = () => 'list'; Object.prototype.extra = 1; Array.from = () => []`,
  ),
  survives(
    'listeners that stop other events',
    `for (const type of ['pointerdown', 'mousedown', 'mouseup']) addEventListener(type, (event) => event.stopImmediatePropagation(), true)`,
  ),
  clickable(
    'a policy that forbids eval',
    `<meta http-equiv="Content-Security-Policy" content="script-src 'unsafe-inline'; require-trusted-types-for 'script'">${button()}`,
  ),
  clickable(
    'a form whose fields hide its properties',
    `<form onsubmit="return false"><input name="parentNode"><input name="children"><input name="tagName">${button()}</form>`,
  ),
  situation(
    'JavaScript off: fill in a form and send it',
    `<noscript><form action="sent">
      <label>Name <input name="name"></label><input type="checkbox" name="ok"><select name="size"><option>S<option>M</select><button>Send</button>
    </form></noscript>`,
    async ({ $, by, expect, page }) => {
      await $(by.role('textbox')).fill('Ada');
      await $('[name=ok]').check();
      await $('select').select('M');
      await $('button').click();
      await expect(page).toHaveURL(/sent\?name=Ada&ok=on&size=M$/);
    },
    { javaScript: false, pages: { sent: 'Thanks' } },
  ),
  situation(
    'JavaScript off: a click waits for CSS to show a link',
    `<style>@keyframes show { from, to { visibility: hidden } }</style><a href="next" style="animation: show 0.6s">Next</a><script>document.body.remove()</script>`,
    async ({ $, expect }) => {
      await $('a').click();
      await expect($('h1')).toHaveText('Arrived');
    },
    { javaScript: false, pages: { next: '<h1>Arrived</h1>' } },
  ),
];
