// Every task has a `group`, a `title`, the `path` of its page and `run`. `differs` says why we fail it on purpose.
const LIBRARIES = ['mui', 'antd', 'radix', 'shoelace', 'inputs', 'editors', 'lists'];
const TOPICS = [
  'actionability',
  'targets',
  'pointer',
  'forms',
  'frames',
  'scripts',
  'navigation',
  'lookups',
  'matchers',
];

const widgets = LIBRARIES.flatMap((library) =>
  require(`./widgets/${library}`).map((task) => ({
    ...task,
    library,
    group: 'widgets',
    title: `widgets/${library}: ${task.name}`,
    path: `/widgets/${library}?${task.widget}`,
  })),
);

const situations = TOPICS.flatMap((topic) =>
  require(`./situations/${topic}`).map((task) => ({
    ...task,
    group: 'situations',
    title: `situations/${topic}: ${task.name}`,
    path: `/situations/${topic}/${task.name.replace(/\W+/g, '-').toLowerCase()}/`,
  })),
);

module.exports = [...widgets, ...situations];
