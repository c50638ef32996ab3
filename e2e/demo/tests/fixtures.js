const { randomUUID } = require('node:crypto');
const { test: base } = require('jest-limelight');
const { TasksPage } = require('./pages');

exports.test = base.extend({
  // What a new account starts with. A describe block changes it with `test.use`.
  titles: [],

  // An account of its own for each test, so that tests cannot disturb each other.
  account: async ({ titles, request }, use) => {
    const account = { email: `${randomUUID().slice(0, 8)}@errands.example`, password: randomUUID(), name: 'Tester' };
    await request.post('/api/accounts', {
      json: { ...account, tasks: titles.map((title) => ({ title, done: false })) },
    });
    await use(account);
    await request.delete('/api/accounts', { json: account });
  },

  // The task list, signed in through the API, whose cookie the page gets.
  list: async ({ account, request }, use) => {
    await request.post('/api/session', { json: account });
    const list = await new TasksPage().open();
    await expect(list.newTask).toBeVisible();
    await use(list);
  },
});
