const fc = require('fast-check');
const { rerunCommand } = require('../src/wording');

test('the command to run a test again matches its title, and holds nothing that a shell acts on', () => {
  const text = fc.string({ unit: fc.constantFrom(...'aя1 "\'`$!%^&|;<>\\()[]*?\n🌍'), minLength: 1 });
  const property = fc.property(text, text, (suite, name) => {
    const command = rerunCommand(
      { places: [{ file: `${suite}.test.js`, suites: [suite], isJest: true }] },
      { place: 0, name },
    );
    const [, file, title] = /^npx jest "([^"`$!%&|;<>]*)" -t "(\^[^"`$!%&|;<>]*\$)"$/.exec(command);
    expect([new RegExp(file).test(`${suite}.test.js`), new RegExp(title).test(`${suite} ${name}`)]).toEqual([
      true,
      true,
    ]);
  });
  fc.assert(property, { seed: 20261220, numRuns: 300 });
});
