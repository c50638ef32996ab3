import { stripVTControlCharacters } from 'node:util';

const NAMES = { playwright: 'Playwright', limelight: 'jest-limelight' };

function firstLines(error) {
  return stripVTControlCharacters(error)
    .split('\n')
    .filter((line) => line.trim() && !/^\s+at /.test(line))
    .slice(0, 7)
    .map((line) => `      ${line.slice(0, 200)}`)
    .join('\n');
}

/** `results` has, for each tool that ran, its errors by task title. Returns whether we kept up with the reference. */
export function printScores(tasks, results) {
  for (const [tool, errors] of Object.entries(results)) {
    if (errors.size > 0) console.log(`\n${NAMES[tool]} fails:`);
    for (const { title, differs } of tasks.filter(({ title }) => errors.has(title))) {
      const reason = tool === 'limelight' && differs ? ` (on purpose: ${differs})` : '';
      console.log(`  ${title}${reason}\n${firstLines(errors.get(title))}`);
    }
  }

  const row = (head, cells) => console.log(head.padEnd(12) + cells.map((cell) => cell.padStart(16)).join(''));
  console.log();
  row(
    '',
    Object.keys(results).map((tool) => NAMES[tool]),
  );
  for (const group of new Set(tasks.map((task) => task.group))) {
    const members = tasks.filter((task) => task.group === group);
    const score = (errors) => `${members.filter(({ title }) => !errors.has(title)).length} / ${members.length}`;
    row(group, Object.values(results).map(score));
  }

  const { limelight, playwright } = results;
  const behind = tasks.filter(({ title, differs }) => limelight?.has(title) && !playwright?.has(title) && !differs);
  if (behind.length > 0)
    console.log(
      `\njest-limelight fails ${behind.length} with no reason given${playwright ? ' that Playwright passes' : ''}.`,
    );
  return behind.length === 0;
}
