const { widget } = require('../declare');

module.exports = [
  widget('select', 'choose from a select', async ({ $, by, holds }) => {
    await $(by.role('combobox', { name: 'Fruit' })).click();
    await $(by.role('option', { name: 'Date' })).click();
    await holds('Date');
  }),
  widget('dropdown', 'choose from a menu that opens on pointer down', async ({ $, by, holds }) => {
    await $(by.role('button', { name: 'Pick' })).click();
    await $(by.role('menuitem', { name: 'Banana' })).click();
    await holds('Banana');
  }),
  widget('context', 'choose from a context menu', async ({ $, by, holds }) => {
    await $(by.text('Basket')).rightClick();
    await $(by.role('menuitem', { name: 'Cherry' })).click();
    await holds('Cherry');
  }),
  widget('checkbox', 'check a checkbox that is a button', async ({ $, by, holds }) => {
    await $(by.role('checkbox', { name: 'Agree' })).check();
    await holds(true);
  }),
  widget('slider', 'drag a slider that captures the pointer', async ({ $, by, holds }) => {
    await $(by.role('slider')).dragTo($(by.text('Half')));
    await holds([50]);
  }),
];
