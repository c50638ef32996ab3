const fs = require('node:fs');
const { join } = require('node:path');

/** Reads a folder of Allure results, without any code of the product's. */
function readResults(dir) {
  const names = fs.existsSync(dir) ? fs.readdirSync(dir) : [];
  const parse = (suffix) =>
    names.filter((name) => name.endsWith(suffix)).map((name) => JSON.parse(fs.readFileSync(join(dir, name), 'utf8')));
  const containers = parse('-container.json');
  const results = parse('-result.json').sort((a, b) => a.start - b.start);
  for (const result of results) {
    const own = containers.filter(({ children }) => children.includes(result.uuid));
    for (const phase of ['befores', 'afters'])
      result[phase] = own.flatMap((container) => container[phase]).sort((a, b) => a.start - b.start);
    result.message = result.statusDetails?.message;
  }
  const attempts = (name) => results.filter((result) => result.name === name);
  const pathOf = ({ source }) => join(dir, source);
  return {
    results,
    attempts,
    globals: parse('-globals.json'),
    /** The last attempt of the test with this name. */
    result(name) {
      if (attempts(name).length === 0)
        throw new Error(`No result "${name}" among: ${results.map((result) => result.name).join(', ')}`);
      return attempts(name).at(-1);
    },
    statuses: Object.fromEntries(results.map(({ name, status }) => [name, status])),
    pathOf,
    textOf: (attachment) => fs.readFileSync(pathOf(attachment), 'utf8'),
    /** Every file's bytes as one text, to search for what must not be there. */
    everything: () =>
      names
        .filter((name) => !name.startsWith('.'))
        .map((name) => fs.readFileSync(join(dir, name), 'utf8'))
        .join('\n'),
  };
}

/** A step tree as lines, indented by depth, with any status but `passed`. */
function outline({ steps }, depth = 0) {
  return steps.flatMap((step) => [
    `${'  '.repeat(depth)}${step.name}${step.status === 'passed' ? '' : ` [${step.status}]`}`,
    ...outline(step, depth + 1),
  ]);
}

/** The attachments of a result or step, its hooks' and its steps' included. */
function attachmentsIn({ attachments, steps, befores = [], afters = [] }) {
  return [...[...befores, ...steps, ...afters].flatMap(attachmentsIn), ...attachments];
}

const attachment = (node, name) => attachmentsIn(node).find((item) => item.name === name);
const names = (items) => items.map(({ name }) => name);
const labels = (result, name) => result.labels.filter((label) => label.name === name).map(({ value }) => value);
const parameters = (node) => Object.fromEntries(node.parameters.map(({ name, value }) => [name, value]));

module.exports = { attachment, attachmentsIn, labels, names, outline, parameters, readResults };
