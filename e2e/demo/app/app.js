const find = (selector, root = document) => root.querySelector(selector);
const copyOf = (id) => find(`template#${id}`).content.cloneNode(true);

async function api(method, path, body) {
  const response = await fetch(`/api/${path}`, { method, body: JSON.stringify(body) });
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

function show(view, onSubmit) {
  find('main').replaceChildren(copyOf(view));
  find('nav').hidden = view === 'sign-in';
  find('form').addEventListener('submit', (event) => {
    event.preventDefault();
    onSubmit(Object.fromEntries(new FormData(event.target)));
  });
  console.info(`Showing ${view}`);
}

function showSignIn() {
  show('sign-in', (fields) =>
    api('POST', 'session', fields).then(
      () => location.assign('/tasks'),
      (error) => (find('[role=alert]').textContent = error.message),
    ),
  );
}

function showTasks({ tasks }) {
  const save = async (next) => draw((tasks = await api('PUT', 'tasks', (tasks = next))));
  function draw() {
    const rows = tasks.map((task) => {
      const row = copyOf('task');
      find('.title', row).textContent = task.title;
      find('input', row).checked = task.done;
      find('input', row).onchange = () =>
        save(tasks.map((other) => (other === task ? { ...task, done: !task.done } : other)));
      find('.destroy', row).onclick = () => save(tasks.filter((other) => other !== task));
      return row;
    });
    find('ul').replaceChildren(...rows);
    // A bug for the demo to find: tasks that are done are counted too.
    find('[data-testid=counter]').textContent = `${tasks.length} left`;
  }
  show('tasks', () => {
    const title = find('#new').value.trim();
    find('#new').value = '';
    if (title) save([...tasks, { title, done: false }]);
  });
  find('#backup').onclick = ({ target }) => {
    target.download = `errands-${new Date().toISOString().slice(0, 10)}.json`;
    target.href = URL.createObjectURL(new Blob([JSON.stringify(tasks)]));
  };
  find('#export').onclick = async () => location.assign((await api('GET', 'export')).url);
  draw();
}

function showProfile({ profile }) {
  show('profile', async (fields) => {
    await api('PUT', 'profile', { ...fields, digest: 'digest' in fields });
    find('[role=status]').textContent = 'Saved';
  });
  for (const [name, value] of Object.entries(profile))
    find(`form [name=${name}]`)[name === 'digest' ? 'checked' : 'value'] = value;
}

const view = { '/tasks': showTasks, '/profile': showProfile }[location.pathname];
if (view) api('GET', 'me').then(view, () => location.replace('/'));
else showSignIn();
