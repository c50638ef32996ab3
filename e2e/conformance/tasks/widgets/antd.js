const { widget } = require('../declare');

module.exports = [
  widget('form', 'mend a form and send it', async ({ $, by, expect, holds }) => {
    await $(by.role('button', { name: 'Send' })).click();
    await expect($(by.text('Say who you are'))).toBeVisible();
    await $(by.label('User')).fill('Ada');
    await $(by.role('spinbutton')).fill('36');
    await $(by.role('button', { name: 'Send' })).click();
    await holds({ user: 'Ada', age: 36 });
  }),
  widget('select', 'search a long select', async ({ $, by, holds }) => {
    await $(by.role('combobox')).fill('Item 321');
    await $(by.title('Item 321')).click();
    await holds('Item 321');
  }),
  widget('multiple', 'choose two options', async ({ $, $$, holds }) => {
    await $('.ant-select').click();
    await $$('.ant-select-item-option').get('Date').click();
    await $$('.ant-select-item-option').get('Apple').click();
    await holds(['Date', 'Apple']);
  }),
  widget('cascader', 'walk down a cascader', async ({ $, by, holds }) => {
    await $(by.role('combobox')).click();
    await $(by.text('Japan')).click();
    await $(by.text('Kobe')).click();
    await holds(['jp', 'kobe']);
  }),
  widget('checkbox', 'change a group of checkboxes', async ({ $, by, holds }) => {
    await $(by.label('Cherry')).check();
    await $(by.label('Apple')).uncheck();
    await holds(['Cherry']);
  }),
  widget('radio', 'check a radio that looks like a button', async ({ $, by, holds }) => {
    await $(by.text('Banana')).check();
    await holds('Banana');
  }),
  widget('switch', 'turn a switch on', async ({ $, by, holds }) => {
    await $(by.role('switch')).check();
    await holds(true);
  }),
  widget('slider', 'drag a slider to a mark', async ({ $, by, holds }) => {
    await $(by.role('slider')).dragTo($(by.text('Warm')));
    await holds(70);
  }),
  widget('rate', 'give three stars', async ({ $$, by, holds }) => {
    await $$(by.role('radio')).at(2).click();
    await holds(3);
  }),
  widget('date', 'type a date, and pick another from the calendar', async ({ $, by, holds }) => {
    const field = $(by.placeholder('Day'));
    await field.click();
    await field.fill('2024-02-10');
    await field.press('Enter');
    await holds('2024-02-10');
    await field.click();
    await $(by.title('2024-02-29')).click();
    await holds('2024-02-29');
  }),
  widget('dropdown', 'hover through a menu to its submenu', async ({ $, by, holds }) => {
    await $(by.role('button', { name: 'Shop' })).hover();
    await $(by.text('Fruit')).hover();
    await $(by.role('menuitem', { name: 'Cherry' })).click();
    await holds('Cherry');
  }),
  widget('modal', 'fill a field in a modal', async ({ $, by, holds }) => {
    await $(by.role('button', { name: 'Rename' })).click();
    await $(by.role('dialog')).$(by.role('textbox')).fill('Plans');
    await $(by.role('button', { name: 'OK' })).click();
    await holds('Plans');
  }),
  widget('popconfirm', 'confirm in a popover', async ({ $, by, holds }) => {
    await $(by.role('button', { name: 'Delete' })).click();
    await $(by.role('button', { name: 'Yes' })).click();
    await holds('deleted');
  }),
  widget('table', 'sort a table, turn its page and select a row', async ({ $, $$, by, expect, holds }) => {
    await $(by.role('columnheader', { name: 'Name' })).click();
    await $(by.title('2', { exact: true })).click();
    await expect($$('.ant-table-row').first()).toHaveText('Item 30');
    await $$('.ant-table-row').get('Item 22').$(by.role('checkbox')).check();
    await holds(['Item 22']);
  }),
  widget('tree', 'unfold a tree and select a leaf', async ({ $, $$, by, holds }) => {
    await $$(by.role('treeitem')).get('Japan').$('.ant-tree-switcher').click();
    // While a branch unfolds, the tree shows a copy of it that it then replaces.
    await $('.ant-tree-list-holder-inner > .ant-tree-treenode [title="Kobe"]').click();
    await holds(['kobe']);
  }),
  widget('upload', 'upload a file', async ({ $, file, holds }) => {
    await $('input[type=file]').upload(file('note.txt'));
    await holds('A note to upload.\n');
  }),
];
