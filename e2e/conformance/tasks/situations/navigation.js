const { button, clickable, later, situation } = require('../declare');

const pages = { next: `<title>Next</title><h1>Arrived</h1>${button()}` };
// The first page has the same button, so that an action that does not wait for the next page takes the wrong one.
const DECOY = `<button id="it" onclick="note('old page')">Go</button>`;

const leaves = (name, html, act) =>
  situation(
    name,
    html + DECOY,
    async ({ $, noted }) => {
      await act($);
      await $('#it').click();
      await noted('hit');
    },
    { pages },
  );
const FORM = '<form action="next"><input name="slow"><input type="submit"></form>';

module.exports = [
  leaves('the action after a click on a link is on the next page', '<a href="next?slow">Next</a>', ($) =>
    $('a').click(),
  ),
  leaves('the action after a link to another site', '<a href="{{elsewhere}}next?slow">Next</a>', ($) => $('a').click()),
  leaves('the action after a click that sends a form', FORM, ($) => $('[type=submit]').click()),
  leaves('the action after Enter sends a form', FORM, ($) => $('[name=slow]').press('Enter')),
  leaves('the action after a script leaves the page', `<p onclick="location = 'next?slow'">Next</p>`, ($) =>
    $('p').click(),
  ),
  clickable('a waiting click outlives a redirect', later(`location = 'next'`), { pages }),
  situation(
    'matchers outlive a redirect',
    `<h1>Wait</h1>${later(`location = '{{elsewhere}}next'`)}`,
    async ({ $, expect, page }) => {
      await expect($('h1')).toHaveText('Arrived');
      await expect(page).toHaveTitle('Next');
      await expect(page).toHaveURL(/localhost.*next$/);
    },
    { pages },
  ),
  situation(
    'links that do not leave the page hold nothing up',
    `<a id="a" href="/empty">None</a> <a id="b" href="#part">Part</a> <a id="c" href="next" onclick="return false">Held</a>${button()}`,
    async ({ $, noted }) => {
      for (const id of ['#a', '#b', '#c', '#it']) await $(id).click();
      await noted('hit');
    },
  ),
  clickable(
    'a button that removes itself is clicked once',
    `<button id="it" onclick="note('hit'); this.remove()">Go</button>`,
  ),
];
