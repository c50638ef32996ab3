/** A task on one of the widgets that a library's page can show. */
const widget = (widget, name, run, more) => ({ widget, name, run, ...more });

/** A task on a page of its own. `more` may have `pages` beside it by name, `javaScript: false` and `differs`. */
const situation = (name, html, run, more) => ({ name, html, run, ...more });

/** A click on `#it` must make the page note "hit", and nothing else. */
const clickable = (name, html, more) =>
  situation(
    name,
    html,
    async ({ $, noted }) => {
      await $('#it').click();
      await noted('hit');
    },
    more,
  );

/** `#it` is there, yet `act` on it must fail and leave no note. */
const refused = (name, html, act = (it, soon) => it.click(soon), more) =>
  situation(
    name,
    html,
    async ({ $, expect, noted, refuses }) => {
      await expect($('#it')).toExist();
      await refuses((soon) => act($('#it'), soon));
      await noted();
    },
    more,
  );

/** HTML for a button that notes its clicks. */
const button = (attributes = '', content = 'Go') =>
  `<button id="it" onclick="note('hit')" ${attributes}>${content}</button>`;

/** HTML that runs a script when the first attempt at an action is surely over. */
const later = (script) => `<script>setTimeout(() => { ${script} }, 600)</script>`;

/** HTML for a sheet over the whole page. */
const cover = (style = '') =>
  `<div id="cover" onclick="note('cover')" style="position: fixed; inset: 0; background: #0003; ${style}"></div>`;

const gap = (height = 2000) => `<div style="height: ${height}px"></div>`;

module.exports = { button, clickable, cover, gap, later, refused, situation, widget };
