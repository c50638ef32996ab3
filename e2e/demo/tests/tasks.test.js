/** @feature Tasks */
const { describe } = require('jest-limelight');
const { test } = require('./fixtures');

test('a task is added', { tags: ['smoke'] }, async ({ list }) => {
  await list.newTask.fill('Milk');
  await list.add.click();
  await expect(list.tasks).toHaveTexts(['Milk']);
});

describe('with three tasks', () => {
  test.use({ titles: ['Milk', 'Bread', 'Post a letter'] });

  test('a task is removed', async ({ list }) => {
    await list.tasks.get('Bread').remove.click();
    await expect(list.tasks).toHaveTexts(['Milk', 'Post a letter']);
  });

  test('a task is not added twice', { xfail: 'duplicates are not refused yet', issue: 'ERR-31' }, async ({ list }) => {
    await list.newTask.fill('Milk');
    await list.newTask.press('Enter');
    await list.$.reload();
    await expect(list.counter).toHaveText('3 left', { timeout: 500 });
  });

  /** Fails on purpose: the app counts every task. */
  test('the counter leaves out what is done', { issue: 'ERR-27' }, async ({ list }) => {
    await list.newTask.type('Water the plants');
    await list.add.click();
    await list.tasks.get('Milk').done.check();
    await list.tasks.get('Bread').done.check();
    await expect(list.counter).toHaveText('2 left', { timeout: 1_000 });
  });

  /** Fails on purpose: the export service is down, as the browser's console and the network log show. */
  test('the list can be exported', { use: ['list', 'page'] }, async ({ page }) => {
    // Plain Puppeteer calls become steps too.
    await Promise.all([page.waitForNavigation({ timeout: 1_000 }), page.click('#export')]);
    expect(page.url()).toMatch(/\.csv$/);
  });
});
