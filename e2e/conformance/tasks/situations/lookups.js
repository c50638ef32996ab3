const { situation } = require('../declare');

/** Each lookup must find just the element whose id is its key. */
const finds = (name, html, lookups) =>
  situation(name, html, async ({ $, by, same }) => {
    for (const [id, lookup] of Object.entries(lookups(by))) same(await $(lookup).attribute('id'), id);
  });

module.exports = [
  finds(
    'role: implied by the tag',
    '<nav id="a"></nav><a>Plain</a><a id="b" href="#">Link</a><input id="c" type="search"><select id="d" multiple></select><input id="e" type="submit"><progress id="f"></progress>',
    (by) => ({
      a: by.role('navigation'),
      b: by.role('link'),
      c: by.role('searchbox'),
      d: by.role('listbox'),
      e: by.role('button'),
      f: by.role('progressbar'),
    }),
  ),
  finds(
    'role: the sources of a name',
    `<style>#e::before { content: 'Print' }</style><button id="a" aria-label="Close">x</button><p id="n">Share</p><button id="b" aria-labelledby="n">y</button>
    <button id="c"><img alt="Zoom"></button><button id="d" title="Help"></button><button id="e"></button><button id="f">Sa<b>ve</b><i aria-hidden="true">!</i></button>`,
    (by) => {
      const named = (name) => by.role('button', { name, exact: true });
      return {
        a: named('Close'),
        b: named('Share'),
        c: named('Zoom'),
        d: named('Help'),
        e: named('Print'),
        f: named('Save'),
      };
    },
  ),
  finds(
    'role: level and states',
    `<h1>T</h1><h2 id="a">T</h2><input type="checkbox"><input id="b" type="checkbox" checked><p role="tab">T</p><p id="c" role="tab" aria-selected="true">T</p>
    <button id="d" aria-expanded="false">T</button><button aria-expanded="true">T</button><button id="e" aria-pressed="true">T</button>`,
    (by) => ({
      a: by.role('heading', { level: 2 }),
      b: by.role('checkbox', { checked: true }),
      c: by.role('tab', { selected: true }),
      d: by.role('button', { expanded: false }),
      e: by.role('button', { pressed: true }),
    }),
  ),
  finds(
    'role: skips what is hidden',
    '<button hidden>Go</button><p aria-hidden="true"><button>Go</button></p><button style="visibility: hidden">Go</button><button id="a">Go</button>',
    (by) => ({ a: by.role('button', { name: 'Go' }) }),
  ),
  finds(
    'label: each way to give one',
    '<label for="a">One</label><input id="a"><label>Two <textarea id="b"></textarea></label><input id="c" aria-label="Three"><p id="n">Four</p><input id="d" aria-labelledby="n">',
    (by) => ({ a: by.label('One'), b: by.label('two'), c: by.label(/^Thr/), d: by.label('Four', { exact: true }) }),
  ),
  finds(
    'placeholder, alt text, title and test id',
    `<input id="a" placeholder="Your name"><img id="b" alt='The "big" logo'><p id="c" title="Unread">3</p><p data-testid="total-2">1</p><p id="d" data-testid="total">2</p>`,
    (by) => ({
      a: by.placeholder('name'),
      b: by.altText('The "big" logo'),
      c: by.title(/read$/),
      d: by.testId('total'),
    }),
  ),
  finds(
    'text: the innermost element, with spaces tidied',
    `<div><p id="a">Good\n  <b>morning</b>&nbsp;all</p></div><div><p id="b">Bye</p></div><input id="c" type="button" value="Send"><script>// Bye</script>`,
    (by) => ({ a: by.text('Good morning all'), b: by.text('bye'), c: by.text('Send') }),
  ),
  situation(
    'exact minds case and the whole text',
    '<p>Save all</p><p>save</p><p id="a">Save</p>',
    async ({ $, $$, by, expect }) => {
      await expect($(by.text('Save', { exact: true }))).toHaveAttribute('id', 'a');
      await expect($$(by.text('all', { exact: true }))).toHaveCount(0);
    },
  ),
  situation(
    'no guess between two matches',
    '<p onclick="note(event.target.id)"><button id="a">Save one</button><button id="b">Save all</button></p>',
    async ({ $, $$, by, noted, refuses }) => {
      await refuses((soon) => $('button').click(soon));
      await refuses((soon) => $(by.role('button', { name: 'Save' })).click(soon));
      await $$('button').at(1).click();
      await noted('b');
    },
  ),
  situation(
    'a lookup inside an item of a list',
    `<ul>${['Red tea', 'Milk', 'Green tea'].map((name) => `<li>${name} <button onclick="note('${name}')">Buy</button>`).join('')}</ul>`,
    async ({ $$, by, noted }) => {
      await $$(by.role('listitem')).get('Milk').$(by.role('button')).click();
      await $$('li').filter('tea').at(1).$(by.text('Buy')).click();
      await noted('Milk', 'Green tea');
    },
  ),
];
