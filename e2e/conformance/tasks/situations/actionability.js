// The five conditions (visible, stable, receives events, enabled, editable), and which action needs which.
const { button, clickable, cover, gap, later, refused, situation } = require('../declare');

const field = (attributes = '') => `<input id="it" value="old" oninput="note(value)" ${attributes}>`;
const checkbox = (attributes = '') => `<input id="it" type="checkbox" onchange="note(checked)" ${attributes}>`;
const select = (attributes = '') => `<select id="it" onchange="note(value)" ${attributes}><option>a<option>b</select>`;
const fill = (it, soon) => it.fill('new', soon);

/** `act` on `#it` must leave this one note. */
const done = (name, html, act, note) =>
  situation(name, html, async ({ $, noted }) => {
    await act($('#it'));
    await noted(note);
  });

module.exports = [
  clickable('visible: a click waits for an element to be added', later(`document.body.innerHTML = \`${button()}\``)),
  clickable('visible: a click waits for display', button('hidden') + later('it.hidden = false')),
  clickable(
    'visible: a click waits for visibility',
    button('style="visibility: hidden"') + later(`it.style.visibility = ''`),
  ),
  clickable('visible: a transparent button takes a click', button('style="opacity: 0"')),
  clickable(
    'visible: a shown child of an invisible parent',
    `<div style="visibility: hidden">${button('style="visibility: visible"')}</div>`,
  ),
  refused('visible: no click on an element of no size', `<div id="it" onclick="note('hit')"></div>`),
  refused('visible: no click in closed details', `<details><summary>More</summary>${button()}</details>`),
  refused('visible: no click beyond the reach of scrolling', button('style="position: fixed; left: -500px"')),
  refused('visible: no hover on a hidden element', button('hidden'), (it, soon) => it.hover(soon)),
  refused('visible: no fill in a hidden field', field('hidden'), fill),
  refused('visible: no choice in a hidden select', select('hidden'), (it, soon) => it.select('b', soon)),
  done(
    'visible: check waits for the checkbox',
    checkbox('hidden') + later('it.hidden = false'),
    (it) => it.check(),
    'true',
  ),

  clickable(
    'stable: a click waits for a slide to end',
    `<style>@keyframes slide { from { margin-left: 300px } }</style>
    <button id="it" style="width: 400px; animation: slide 1s linear" onclick="note(getAnimations().length ? 'early' : 'hit')">Go</button>`,
  ),
  clickable(
    'stable: a change of colour does not hold a click up',
    `<style>@keyframes glow { to { color: red } }</style>${button('style="animation: glow 1s infinite"')}`,
  ),
  refused(
    'stable: no click on a button that never rests',
    `<style>@keyframes slide { to { translate: 900px } }</style>${button('style="animation: slide 9s linear infinite"')}`,
  ),
  clickable(
    'stable: a button that is replaced when the pointer comes',
    `<button id="it" onmouseover="outerHTML = fresh.innerHTML" onclick="note('stale')">Go</button><template id="fresh">${button()}</template>`,
  ),
  clickable(
    'stable: a button that moves once when the pointer comes',
    `<body onclick="event.target === it || note('missed')" style="height: 100vh">${button(`onmouseover="style.marginLeft = '300px'"`)}`,
  ),
  clickable(
    'stable: a page that scrolls smoothly',
    `<style>html { scroll-behavior: smooth }</style>${gap(5000)}${button()}`,
  ),

  clickable('events: a click waits for a cover to go', button() + cover() + later('cover.remove()')),
  clickable('events: a cover that lets the pointer through', button() + cover('pointer-events: none')),
  clickable(
    'events: a cover that comes with the pointer gets no click',
    button(`onmouseover="onmouseover = null; cover.hidden = false; setTimeout(() => cover.remove(), 400)"`) +
      cover() +
      '<script>cover.hidden = true</script>',
  ),
  clickable(
    'events: a button under a fixed header',
    `<header style="position: fixed; inset: 0 0 auto; height: 150px; background: gray"></header>${gap()}${button()}${gap()}
    <script>it.scrollIntoView()</script>`,
  ),
  clickable(
    'events: a button under a banner over most of the page',
    `<footer style="position: fixed; inset: 100px 0 0; background: gray"></footer>${gap()}${button()}${gap()}`,
  ),
  clickable(
    'events: a button with a badge over its middle',
    `${button('style="width: 300px; height: 60px"')}<b style="position: absolute; left: 140px; top: 20px; padding: 12px">new</b>`,
  ),
  refused('events: no click through a transparent cover', button() + cover('opacity: 0')),
  refused('events: no click with pointer-events none', button('style="pointer-events: none"')),
  refused(
    'events: no click behind a modal dialog',
    `${button()}<dialog id="box">Wait</dialog><script>box.showModal()</script>`,
  ),
  refused('events: no click in an inert part', `<div inert>${button()}</div>`),
  refused('events: no hover through a cover', button() + cover(), (it, soon) => it.hover(soon)),
  refused('events: no check through a cover', checkbox() + cover(), (it, soon) => it.check(soon)),
  done('events: a covered field can be filled, as by keyboard', field() + cover(), fill, 'new'),

  clickable('enabled: a click waits for it', button('disabled') + later('it.disabled = false')),
  clickable('enabled: the legend of a disabled fieldset', `<fieldset disabled><legend>${button()}</legend></fieldset>`),
  clickable('enabled: the attribute means nothing on a div', `<div id="it" disabled onclick="note('hit')">Go</div>`),
  refused('enabled: no click in a disabled fieldset', `<fieldset disabled>${button()}</fieldset>`),
  refused('enabled: no click with aria-disabled', button('aria-disabled="true"')),
  refused(
    'enabled: no click in a group with aria-disabled',
    `<div role="group" aria-disabled="true">${button()}</div>`,
  ),
  refused('enabled: no double click on a disabled button', button('disabled'), (it, soon) => it.doubleClick(soon)),
  refused('enabled: no fill in a disabled field', field('disabled'), fill),
  done(
    'enabled: a disabled button can be hovered',
    button(`disabled onpointerenter="note('over')"`),
    (it) => it.hover(),
    'over',
  ),
  done('enabled: select waits for it', select('disabled') + later('it.disabled = false'), (it) => it.select('b'), 'b'),

  done('editable: fill waits for it', field('readonly') + later('it.readOnly = false'), fill, 'new'),
  done(
    'editable: a read-only field takes a key',
    field('readonly onkeydown="note(event.key)"'),
    (it) => it.press('ArrowDown'),
    'ArrowDown',
  ),
  refused('editable: no clearing of a read-only field', field('readonly'), (it, soon) => it.clear(soon)),
  refused('editable: no fill in plain text', '<p id="it">Text</p>', fill),
  refused(
    'editable: no fill with aria-readonly',
    `<div id="it" role="textbox" contenteditable aria-readonly="true" oninput="note('input')">old</div>`,
    fill,
  ),
];
