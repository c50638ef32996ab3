const { widget } = require('../declare');

module.exports = [
  widget('input', 'fill a field, and clear it by its button', async ({ $, by, holds }) => {
    await $(by.label('Name')).fill('Ada');
    await holds('Ada');
    await $(by.role('button', { name: 'Clear entry' })).click();
    await holds('');
  }),
  widget('select', 'choose from a select', async ({ $, by, holds }) => {
    await $(by.role('combobox', { name: 'Fruit' })).click();
    await $(by.role('option', { name: 'Cherry' })).click();
    await holds('Cherry');
  }),
  widget(
    'checkbox',
    'check a checkbox by its label',
    async ({ $, by, expect, holds }) => {
      await $('sl-checkbox').$('label').check();
      await holds(true);
      await expect($(by.role('checkbox', { name: 'Agree' }))).toBeChecked();
    },
    { differs: "CSS is Puppeteer's: only >>> and by see into a shadow root" },
  ),
  widget('checkbox', 'check a checkbox by its role', async ({ $, by, holds }) => {
    await $(by.role('checkbox', { name: 'Agree' })).check();
    await holds(true);
  }),
  widget('radio', 'choose a radio button', async ({ $, by, holds }) => {
    await $(by.role('radio', { name: 'Date' })).check();
    await holds('Date');
  }),
  widget('range', 'set a range', async ({ $, by, holds }) => {
    await $(by.role('slider')).fill('35');
    await holds(35);
  }),
  widget('menu', 'choose from a menu', async ({ $, by, holds }) => {
    await $(by.role('button', { name: 'Pick' })).click();
    await $(by.role('menuitem', { name: 'Banana' })).click();
    await holds('Banana');
  }),
  widget('tabs', 'open a tab', async ({ $, by, expect, holds }) => {
    await $(by.role('tab', { name: 'Advanced' })).click();
    await holds('two');
    await expect($(by.text('Details'))).toBeVisible();
    await expect($(by.text('Basics'))).toBeHidden();
  }),
  widget('dialog', 'fill a field in a dialog', async ({ $, by, holds }) => {
    await $(by.role('button', { name: 'Rename' })).click();
    await $(by.role('textbox', { name: 'Title' })).fill('Plans');
    await $(by.role('button', { name: 'Done' })).click();
    await holds('Plans');
  }),
];
