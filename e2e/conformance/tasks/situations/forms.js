// Filling, typing, checking, choosing and uploading.
const { later, refused, situation } = require('../declare');

const TEXTS = {
  text: 'Zoë 🙂 漢',
  search: 'tea',
  password: 's3cret',
  email: 'ada@example.com',
  tel: '+1 202',
  url: 'https://example.com/',
  number: '-1.5',
};
const PICKED = {
  date: '2024-02-29',
  time: '13:45',
  'datetime-local': '2024-02-29T13:45',
  month: '2024-02',
  week: '2024-W09',
  color: '#12ab34',
  range: '30',
};
const SIZES = '<option value="s">Small<option value="m">Medium<option value="l">Large';
const FILES = `onchange="note([...files].map((file) => file.name + ' ' + file.size))"`;

const fillsType = ([type, value]) =>
  situation(
    `fill an input of type ${type}`,
    `<input type="${type}" value="1" oninput="note(value)">`,
    async ({ $, noted }) => {
      await $('input').fill(value);
      await noted(value);
    },
  );
const refusesValue = ([type, value]) =>
  refused(`no fill of "${value}" in an input of type ${type}`, `<input id="it" type="${type}">`, (it, soon) =>
    it.fill(value, soon),
  );

module.exports = [
  ...Object.entries({ ...TEXTS, ...PICKED }).map(fillsType),
  ...Object.entries({ number: 'many', date: 'tomorrow', range: '500', checkbox: 'on', file: 'a.txt' }).map(
    refusesValue,
  ),
  situation(
    'fill a text area and editable content',
    '<textarea>old</textarea><div id="it" contenteditable><b>old</b> text</div>',
    async ({ $, read, same }) => {
      await $('textarea').fill('one\ntwo');
      await $('#it').fill('new');
      same(await read(`[document.querySelector('textarea').value, it.textContent]`), ['one\ntwo', 'new']);
    },
  ),
  situation('fill stops at maxlength', '<input maxlength="3" oninput="note(value)">', async ({ $, noted }) => {
    await $('input').fill('abcdef');
    await noted('abc');
  }),
  situation(
    'a filled field reports one change by the time it is left',
    '<input id="a" onchange="note(value)"><input id="b">',
    async ({ $, noted }) => {
      await $('#a').fill('new');
      await $('#b').focus();
      await noted('new');
    },
  ),
  situation(
    'type sends each key, with a delay',
    '<input onkeydown="note(event.key); (window.times ??= []).push(event.timeStamp)">',
    async ({ $, noted, read, same }) => {
      await $('input').type('aB', { delay: 200 });
      await noted('a', 'B');
      same(await read('times[1] - times[0] > 180'), true);
    },
  ),
  situation(
    'type follows the focus through a code field',
    `<form oninput="note(event.target.id + event.data); event.target.nextSibling?.focus()"><input id="a"><input id="b"></form>`,
    async ({ $, noted }) => {
      await $('#a').type('12');
      await noted('a1', 'b2');
    },
  ),
  situation('keys keep the caret where it is', '<input id="it">', async ({ $, read, same }) => {
    await $('#it').fill('ac');
    await $('#it').press('ArrowLeft');
    await $('#it').type('b');
    same(await read('it.value'), 'abc');
  }),
  situation(
    'press a chord, and a plus',
    `<input id="a" onkeyup="event.key === '+' && note(event.ctrlKey)"><input id="b">`,
    async ({ $, expect, noted }) => {
      await $('#b').press('Shift+Tab');
      await expect($('#a')).toBeFocused();
      await $('#a').press('Control++');
      await noted('true');
    },
  ),
  situation(
    'check leaves a checked box alone',
    '<input type="checkbox" checked onclick="note(checked)">',
    async ({ $, noted }) => {
      await $('input').check();
      await noted();
      await $('input').uncheck();
      await noted('false');
    },
  ),
  situation(
    'check an ARIA checkbox',
    `<p role="checkbox" aria-checked="false" onclick="note(ariaChecked = 'true')">Agree</p>`,
    async ({ $, noted }) => {
      await $('p').check();
      await noted('true');
    },
  ),
  refused('check fails if the page undoes it', '<input id="it" type="checkbox" onclick="return false">', (it, soon) =>
    it.check(soon),
  ),
  refused('no unchecking of a radio button', '<input id="it" type="radio" checked>', (it, soon) => it.uncheck(soon)),
  refused('no checking of a plain button', `<button id="it" onclick="note('hit')">Go</button>`, (it, soon) =>
    it.check(soon),
  ),
  situation(
    'select by label and by value',
    `<select oninput="note('input')" onchange="note(value)">${SIZES}</select>`,
    async ({ $, noted }) => {
      await $('select').select('Medium');
      await $('select').select('l');
      await noted('input', 'm', 'input', 'l');
    },
  ),
  situation(
    'select several, and then none',
    `<select multiple onchange="note([...selectedOptions].map((o) => o.value))">${SIZES}</select>`,
    async ({ $, noted }) => {
      await $('select').select(['Small', 'Large']);
      await $('select').select([]);
      await noted('s,l', '');
    },
  ),
  situation(
    'select waits for its option',
    `<select id="it" onchange="note(value)">${SIZES}</select>${later(`it.add(new Option('Huge', 'xl'))`)}`,
    async ({ $, noted }) => {
      await $('#it').select('Huge');
      await noted('xl');
    },
  ),
  refused(
    'no choice of a disabled option',
    `<select id="it" onchange="note(value)">${SIZES}<option disabled>Huge</select>`,
    (it, soon) => it.select('Huge', soon),
  ),
  refused(
    'no choice of an option that is not there',
    `<select id="it" onchange="note(value)">${SIZES}</select>`,
    (it, soon) => it.select('Huge', soon),
  ),
  situation(
    'upload through a label, and take the file away',
    `<label>Attach<input type="file" hidden ${FILES}></label>`,
    async ({ $, file, noted }) => {
      await $('label').upload(file('note.txt'));
      await $('input').upload([]);
      await noted('note.txt 18', '');
    },
  ),
  situation(
    'no upload of two files to an input for one',
    `<input type="file" ${FILES}>`,
    async ({ $, file, noted, refuses }) => {
      await refuses((soon) => $('input').upload([file('note.txt'), file('stock.csv')], soon));
      await $('input').upload(file('note.txt'));
      await noted('note.txt 18');
    },
  ),
  situation(
    'no upload of a file that is not there',
    `<input type="file" ${FILES}>`,
    async ({ $, file, noted, refuses }) => {
      await refuses((soon) => $('input').upload(file('missing.txt'), soon));
      await $('input').upload(file('note.txt'));
      await noted('note.txt 18');
    },
  ),
];
