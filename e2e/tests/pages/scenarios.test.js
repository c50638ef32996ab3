const { join } = require('node:path');
const { runInBrowser } = require('../../support/project');
const { names, outline } = require('../../support/results');
const { allure3, serve, serveTodoMvc } = require('../../support/tools');
const { dataOf } = require('../../support/viewer');

const todoMvc = serveTodoMvc();
const site = serve({}, join(__dirname, 'site'));

test('a TodoMVC scenario with no allure.step reads as a test case', async () => {
  const run = await runInBrowser(
    `const { PageObject, Widget } = require('jest-limelight');
    class Todo extends Widget { done = this.$.checkbox('.toggle'); remove = this.$.button('.destroy'); }
    class TodosPage extends PageObject { url = '/'; newTodo = this.$.field('#new-todo'); todos = this.$.list('#todo-list li', Todo); counter = this.$.text('#todo-count'); }
    test('shopping', async () => {
      const app = await new TodosPage().open();
      for (const title of ['Milk', 'Bread']) { await app.newTodo.fill(title); await app.newTodo.press('Enter'); }
      await app.todos.get('Milk').done.check();
      await expect(app.counter).toHaveText('1 item left');
      await app.todos.get('Bread').$.root.hover();
      await app.todos.get('Bread').remove.click();
      await expect(app.todos).not.toHaveItem('Bread');
    });`,
    { options: { baseURL: todoMvc.url } },
  );
  const expected = [
    'Open the "Todos" page',
    'Fill the "New todo" field on the "Todos" page with "Milk"',
    'Press Enter in the "New todo" field on the "Todos" page',
    'Fill the "New todo" field on the "Todos" page with "Bread"',
    'Press Enter in the "New todo" field on the "Todos" page',
    'Check the "Done" checkbox of "Milk" in the "Todos" list on the "Todos" page',
    'Verify that the "Counter" text on the "Todos" page has the text "1 item left"',
    'Hover over "Bread" in the "Todos" list on the "Todos" page',
    'Click the "Remove" button of "Bread" in the "Todos" list on the "Todos" page',
    'Verify that the "Todos" list on the "Todos" page does not have the item "Bread"',
  ];
  expect(outline(run.result('shopping'))).toEqual(expected);
  expect(dataOf(run.project.read('limelight-report/index.html')).tests[0].steps.map(([name]) => name)).toEqual(
    expected,
  );
  expect(names((await allure3(run.project)).tests[0].steps)).toEqual(expected);
});

test('50 runs against a restless page have no flake', async () => {
  const run = await runInBrowser(
    `const { PageObject, Widget } = require('jest-limelight');
    class Row extends Widget { done = this.$.checkbox('input'); remove = this.$.button('button'); }
    class App extends PageObject {
      url = '/restless.html'; title = this.$.field('#new'); add = this.$.button('#add'); rows = this.$.list('li', Row); left = this.$.text('#left'); missed = this.$.text('#missed');
    }
    test.each(Array.from({ length: 50 }, (_, index) => index))('run %i', async () => {
      const app = await new App().open();
      for (const title of ['Milk', 'Bread', 'Tea']) { await app.title.fill(title); await app.add.click(); }
      await app.rows.get('Milk').done.check();
      await app.rows.get('Bread').remove.click();
      await expect(app).toMatchData({ rows: [{ done: true }, { done: false }], left: '1 left', missed: '0' });
    });`,
    { options: { baseURL: site.url } },
  );
  expect(run.results.map(({ message }) => message)).toEqual(Array(50).fill(undefined));
}, 400_000);
