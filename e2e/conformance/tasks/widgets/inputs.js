const { widget } = require('../declare');

module.exports = [
  widget('select', 'choose from react-select', async ({ $, by, holds }) => {
    await $('[class$="-control"]').click();
    await $(by.role('option', { name: 'Date' })).click();
    await holds('Date');
  }),
  widget('multiple', 'add to and remove from react-select', async ({ $, by, holds }) => {
    await $(by.role('combobox')).type('cher');
    await $(by.role('combobox')).press('Enter');
    await holds(['Apple', 'Cherry']);
    await $(by.label('Remove Apple')).click();
    await holds(['Cherry']);
  }),
  widget('async', 'choose an option that react-select loads late', async ({ $, by, holds }) => {
    await $(by.role('combobox')).fill('berry');
    await $(by.role('option', { name: 'Elderberry' })).click();
    await holds('Elderberry');
  }),
  widget('mask', 'type in a masked field', async ({ $, by, expect, holds }) => {
    await $(by.label('Phone')).type('202x5550123');
    await holds('2025550123');
    await expect($(by.label('Phone'))).toHaveValue('(202) 555-0123');
  }),
  widget('mask', 'fill a masked field twice', async ({ $, by, holds }) => {
    for (const digits of ['2025550123', '3125550188']) {
      await $(by.label('Phone')).fill(digits);
      await holds(digits);
    }
  }),
];
