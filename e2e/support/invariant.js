const { relative } = require('node:path');
const { labels } = require('./results');

const isRed = ({ status }) => status === 'failed' || status === 'broken';

/** A result in Jest's three words, by the table of outcomes. */
function asJestSays(result) {
  if (isRed(result)) return 'failed';
  return result.status === 'passed' || labels(result, 'outcome')[0] === 'xfailed' ? 'passed' : 'skipped';
}

/**
 * The invariant: the last attempt of each test agrees with Jest, every attempt is there, and a file is red in the results,
 * with a reason, exactly when Jest failed it.
 */
function expectAgreement({ json, results, project }) {
  for (const file of json.testResults) {
    const path = relative(project.dir, file.name);
    const own = results.filter(({ limelight }) => limelight.file === path);
    const last = [...new Map(own.map((result) => [result.historyId, result])).values()];
    const ours = last
      .filter(({ limelight }) => limelight.titles)
      .map(
        (result) =>
          `${path} ${result.limelight.titles.join(' ')}: ${asJestSays(result)} after ${own.filter(({ historyId }) => historyId === result.historyId).length}`,
      );
    const theirs = file.assertionResults.map(
      ({ fullName, status, invocations }) =>
        `${path} ${fullName}: ${/pending|todo/.test(status) ? 'skipped' : status} after ${invocations}`,
    );
    expect(ours.sort()).toEqual(theirs.sort());
    expect([path, last.some(isRed)]).toEqual([
      path,
      file.status === 'failed' || file.message.includes('Test suite failed to run'),
    ]);
    expect(own.filter((result) => isRed(result) && !result.message)).toEqual([]);
  }
}

module.exports = { expectAgreement };
