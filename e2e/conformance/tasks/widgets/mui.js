const { widget } = require('../declare');

module.exports = [
  widget('text', 'replace the text of a field, and clear it', async ({ $, by, holds }) => {
    await $(by.label('Name')).fill('Ada');
    await holds('Ada');
    await $(by.label('Name')).clear();
    await holds('');
  }),
  widget('multiline', 'type two lines in a growing text area', async ({ $, by, holds }) => {
    await $(by.role('textbox')).type('One\nTwo');
    await holds('One\nTwo');
  }),
  widget('autocomplete', 'choose a suggestion', async ({ $, by, holds }) => {
    await $(by.role('combobox', { name: 'Fruit' })).fill('err');
    await $(by.role('option', { name: 'Cherry' })).click();
    await holds('Cherry');
  }),
  widget('autocomplete', 'choose a suggestion by keyboard', async ({ $, by, holds }) => {
    const field = $(by.role('combobox'));
    await field.type('ban');
    await field.press('ArrowDown');
    await field.press('Enter');
    await holds('Banana');
  }),
  widget('select', 'choose from a select twice', async ({ $, by, holds }) => {
    for (const name of ['Date', 'Apple']) {
      await $(by.role('combobox')).click();
      await $(by.role('option', { name })).click();
      await holds(name);
    }
  }),
  widget('checkbox', 'check and uncheck a checkbox', async ({ $, by, holds }) => {
    await $(by.label('Agree')).check();
    await holds(true);
    await $(by.label('Agree')).uncheck();
    await holds(false);
  }),
  widget('switch', 'turn a switch off', async ({ $, by, holds }) => {
    await $(by.role('switch', { name: 'Alerts' })).uncheck();
    await holds(false);
  }),
  widget('radio', 'choose a radio button', async ({ $, by, holds }) => {
    await $(by.role('radio', { name: 'Cherry' })).check();
    await holds('Cherry');
  }),
  widget('slider', 'move a slider by pointer and by key', async ({ $, by, holds }) => {
    await $('.MuiSlider-root').click({ position: { x: 420, y: 15 } });
    await holds(70);
    await $(by.role('slider')).press('ArrowRight');
    await holds(80);
  }),
  widget('rating', 'give four stars', async ({ $$, holds }) => {
    await $$('label').get('4 Stars').click();
    await holds(4);
  }),
  widget('tabs', 'open a tab that is scrolled out of sight', async ({ $, by, expect, holds }) => {
    await $(by.role('tab', { name: 'Elderberry' })).click();
    await holds('Elderberry');
    await expect($(by.role('tab', { selected: true }))).toHaveText(/elderberry/i);
  }),
  widget('menu', 'choose from a menu', async ({ $, by, expect, holds }) => {
    await $(by.role('button', { name: 'Pick' })).click();
    await $(by.role('menuitem', { name: 'Elderberry' })).click();
    await holds('Elderberry');
    await expect($(by.role('menu'))).toBeHidden();
  }),
  widget('dialog', 'reopen a dialog while it fades', async ({ $, by, holds }) => {
    for (const count of [1, 2]) {
      await $('main button').click();
      await $(by.role('dialog'))
        .$(by.role('button', { name: 'Yes' }))
        .click();
      await holds(count);
    }
  }),
  widget('drawer', 'click in a drawer that slides in', async ({ $, by, holds }) => {
    await $(by.text('Browse')).click();
    await $(by.role('button', { name: 'Date' })).click();
    await holds('Date');
  }),
  widget('tooltip', 'show a tooltip', async ({ $, by, expect, holds }) => {
    await $(by.role('button')).hover();
    await holds(true);
    await expect($(by.role('tooltip'))).toHaveText('Saves the draft');
  }),
  widget('accordion', 'click in an accordion that unfolds', async ({ $, by, holds }) => {
    await $(by.role('button', { expanded: false, name: 'More' })).click();
    await $(by.role('button', { name: 'Reset' })).click();
    await holds('reset');
  }),
  widget('upload', 'upload two files through a button', async ({ $, by, file, holds }) => {
    await $(by.label('Attach')).upload([file('note.txt'), file('stock.csv')]);
    await holds(['note.txt', 'stock.csv']);
  }),
];
