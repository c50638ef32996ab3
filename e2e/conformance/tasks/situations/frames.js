const { button, cover, gap, later, situation } = require('../declare');

const iframe = (source, style = '') =>
  `<iframe src="${source}" style="width: 400px; height: 300px; ${style}"></iframe>`;
const inner = `<body onclick="event.target === it || note('missed')" style="height: 280px">${button('style="margin: 90px 0 0 240px"')}`;
const HEADER = '<header style="position: fixed; inset: 0 0 auto; height: 200px; background: gray"></header>';

const clicks =
  (...selectors) =>
  async ({ frame, noted }) => {
    await frame(...selectors)
      .$('#it')
      .click();
    await noted('hit');
  };

/** The same situations for a frame of the page's own site, and for one in another process. */
const framesOf = (kind, site) => {
  const source = `${site}inner`;
  const clickIn = (name, html, content = inner) =>
    situation(`${kind}: ${name}`, html, clicks('iframe'), { pages: { inner: content } });
  return [
    clickIn('with a border and padding', iframe(source, 'border: 30px solid; padding: 40px')),
    clickIn('scaled', iframe(source, 'transform: scale(0.5)')),
    clickIn('rotated', iframe(source, 'margin: 100px; transform: rotate(30deg)')),
    clickIn('below the fold', gap() + iframe(source)),
    clickIn('below the fold and scrolled inside', gap() + iframe(source), gap() + button() + gap()),
    clickIn('under a fixed header', `${HEADER}${gap()}${iframe(source)}${gap()}<script>scrollTo(0, 2000)</script>`),
    clickIn('covered for a while', iframe(source) + cover() + later('cover.remove()')),
    clickIn('added late', later(`document.body.innerHTML = '${iframe(`${source}?slow`)}'`)),
    situation(`${kind}: nested`, iframe(`${site}middle`, 'width: 600px; margin: 50px'), clicks('iframe', 'iframe'), {
      pages: { middle: gap(500) + iframe('inner', 'margin-left: 70px'), inner },
    }),
    situation(
      `${kind}: no click through a cover in the parent`,
      iframe(source) + cover(),
      async ({ expect, frame, noted, refuses }) => {
        await expect(frame('iframe').$('#it')).toBeVisible();
        await refuses((soon) => frame('iframe').$('#it').click(soon));
        await noted();
      },
      { pages: { inner } },
    ),
    situation(
      `${kind}: fill, send and read the next page`,
      iframe(source),
      async ({ by, expect, frame }) => {
        await frame('iframe').$(by.label('Name')).fill('Ada');
        await frame('iframe').$(by.label('Name')).press('Enter');
        await expect(frame('iframe').$('h1')).toHaveText('?name=Ada');
      },
      {
        pages: {
          inner: '<form action="sent"><label>Name <input name="name"></label></form>',
          sent: '<h1 id="it"></h1><script>it.textContent = location.search</script>',
        },
      },
    ),
  ];
};

module.exports = [
  ...framesOf('same-site', ''),
  ...framesOf('cross-site', '{{elsewhere}}'),
  situation(
    'a sandboxed frame without scripts',
    `<iframe sandbox srcdoc="<input type=checkbox>"></iframe>`,
    async ({ expect, frame }) => {
      await frame('iframe').$('input').check();
      await expect(frame('iframe').$('input:checked')).toExist();
    },
  ),
];
