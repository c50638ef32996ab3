/** @feature Tasks */
const { clock, describe, download, eventually, network, newPage, request } = require('jest-limelight');
const { test } = require('./fixtures');
const { SignInPage, TasksPage } = require('./pages');

test('a task is added', { tags: ['smoke'] }, async ({ list }) => {
  await list.newTask.fill('Milk');
  await list.add.click();
  await expect(list.tasks).toHaveTexts(['Milk']);
});

test('a task shows on the phone too', async ({ list, account }) => {
  await list.newTask.fill('Milk');
  await network.waitFor('/api/tasks', () => list.add.click());

  const phone = await newPage({ device: 'iPhone 15' });
  await (await new SignInPage(phone).open()).signInAs(account);
  await expect(new TasksPage(phone).tasks).toHaveTexts(['Milk']);
});

describe('with three tasks', () => {
  test.use({ titles: ['Milk', 'Bread', 'Post a letter'] });

  test('a task is removed', async ({ list }) => {
    await list.tasks.get('Bread').remove.click();
    await expect(list.tasks).toHaveTexts(['Milk', 'Post a letter']);
    await eventually(async () => expect((await (await request.get('/api/me')).json()).tasks).toHaveLength(2));
  });

  test('a backup is named after its day', async ({ list }) => {
    await clock.install('2030-01-01T09:00:00Z');
    const file = await download(() => list.backUp.click());
    expect([file.name, JSON.parse(await file.text()).length]).toEqual(['errands-2030-01-01.json', 3]);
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
