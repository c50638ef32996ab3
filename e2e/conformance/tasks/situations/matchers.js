const { button, gap, later, situation } = require('../declare');

module.exports = [
  situation(
    'text is waited for, and its spaces tidied',
    `<p id="it">Wait</p>${later(`it.innerHTML = ' All   <b>done</b> '`)}`,
    async ({ $, expect, refuses }) => {
      await expect($('#it')).toHaveText('All done');
      await expect($('#it')).toContainText('done');
      await refuses((soon) => expect($('#it')).toHaveText('done', soon));
    },
  ),
  situation('ignoreCase', '<p>All Done</p>', async ({ $, expect, refuses }) => {
    await expect($('p')).toHaveText('all done', { ignoreCase: true });
    await expect($('p')).toContainText(/DONE/, { ignoreCase: true });
    await refuses((soon) => expect($('p')).toHaveText('all done', soon));
  }),
  situation('a hidden element still has its text', '<p hidden>Later <b>on</b></p>', async ({ $, expect }) => {
    await expect($('p')).toHaveText('Later on');
  }),
  situation(
    'the text of a shown element leaves out its hidden parts',
    '<p>Total <span hidden>old </span>5</p>',
    async ({ $, expect }) => {
      await expect($('p')).toHaveText('Total 5');
    },
  ),
  situation(
    'text includes that of a shadow root',
    '<div><template shadowrootmode="open"><style>p { margin: 0 }</style><p>Inside</p></template></div>',
    async ({ $, expect }) => {
      await expect($('div')).toHaveText('Inside');
    },
  ),
  situation(
    'checked, either way',
    '<input id="a" type="checkbox" checked><p role="switch" aria-checked="false">Alerts</p>',
    async ({ $, expect, refuses }) => {
      await expect($('#a')).toBeChecked({ checked: true });
      await expect($('p')).toBeChecked({ checked: false });
      await refuses((soon) => expect($('#a')).toBeChecked({ ...soon, checked: false }));
    },
  ),
  situation('a missing element is hidden, and is nothing else', '<p>Text</p>', async ({ $, expect, refuses }) => {
    await expect($('#it')).toBeHidden();
    await expect($('#it')).not.toBeVisible();
    await refuses((soon) => expect($('#it')).not.toHaveText('Text', soon));
    await refuses((soon) => expect($('#it')).not.toBeEnabled(soon));
  }),
  situation(
    'enabled, disabled and editable',
    '<fieldset disabled><input id="a"></fieldset><input id="b" readonly><p contenteditable>Text</p>',
    async ({ $, expect }) => {
      await expect($('#a')).toBeDisabled();
      await expect($('#b')).toBeEnabled();
      await expect($('#b')).not.toBeEditable();
      await expect($('p')).toBeEditable();
    },
  ),
  situation('visible is not the same as in the viewport', gap() + button(), async ({ $, expect }) => {
    await expect($('#it')).toBeVisible();
    await expect($('#it')).not.toBeInViewport();
    await $('#it').focus();
    await expect($('#it')).toBeInViewport();
  }),
  situation(
    'a list is waited for',
    `<ul id="it"><li>One</ul>${later(`it.innerHTML += '<li class="new last" style="color: red">Two'`)}`,
    async ({ $$, expect, refuses }) => {
      await expect($$('li')).toHaveCount(2);
      await expect($$('li')).toHaveTexts(['One', /^T/]);
      await expect($$('li').last()).toHaveClass('new');
      await expect($$('li').last()).toHaveCSS('color', 'rgb(255, 0, 0)');
      await refuses((soon) => expect($$('li')).toHaveTexts(['Two', 'One'], soon));
    },
  ),
];
