const { randomUUID } = require('node:crypto');
const { test: base } = require('jest-limelight');
const { SignInPage, TasksPage } = require('./pages');

const baseURL = `http://127.0.0.1:${process.env.DEMO_PORT ?? 4173}`;
const accounts = (method, body) => fetch(`${baseURL}/api/accounts`, { method, body: JSON.stringify(body) });

exports.test = base.extend({
  // What a new account starts with. A describe block changes it with `test.use`.
  titles: [],

  // An account of its own for each test, so that tests cannot disturb each other.
  account: async ({ titles }, use) => {
    const account = { email: `${randomUUID().slice(0, 8)}@errands.example`, password: randomUUID(), name: 'Tester' };
    await accounts('POST', { ...account, tasks: titles.map((title) => ({ title, done: false })) });
    await use(account);
    await accounts('DELETE', account);
  },

  // The task list, signed in.
  list: async ({ account }, use) => {
    const signIn = await new SignInPage().open();
    await signIn.signInAs(account);
    const list = new TasksPage();
    await expect(list.newTask).toBeVisible();
    await use(list);
  },
});
