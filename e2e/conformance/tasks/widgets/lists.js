const { widget } = require('../declare');

const reorder = async ({ $$, holds }) => {
  await $$('li').get('Apple').dragTo($$('li').get('Cherry'));
  await holds(['Banana', 'Cherry', 'Apple', 'Date', 'Elderberry']);
};

module.exports = [
  widget('virtual', 'click rows that a virtual list draws beyond its edge', async ({ $, by, holds }) => {
    for (const name of ['Item 12', 'Item 17', 'Item 22']) {
      await $(by.text(name)).click();
      await holds(name);
    }
  }),
  widget('virtual', 'go to the end of a virtual list', async ({ $, by, holds }) => {
    await $(by.role('list')).press('End');
    await $(by.text('Item 500')).click();
    await holds('Item 500');
  }),
  widget('dndKit', 'reorder with dnd-kit', reorder),
  widget('dndKitDistance', 'reorder with dnd-kit, where a drag starts after 8 px', reorder),
  widget('sortable', 'reorder with SortableJS', reorder),
  widget('sortableAnimated', 'reorder with SortableJS, animated', reorder),
  widget('sortableFallback', 'reorder with SortableJS, without native drag', reorder),
];
