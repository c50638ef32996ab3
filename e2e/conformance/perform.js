// Runs a task on a driver, and gives it the checks that are the same for both tools.
const { fail, strictEqual } = require('node:assert');
const { join } = require('node:path');

// A busy machine needs more.
const TIMEOUT = Number(process.env.CONFORMANCE_TIMEOUT ?? 3000);
const REFUSAL_TIMEOUT = 500;
const TASK_TIMEOUT = 10 * TIMEOUT;
const VIEWPORT = { width: 1280, height: 720 };

/** Compares as JSON, since Jest's arrays and objects come from another realm than Puppeteer's. */
function same(actual, expected) {
  const [got, wanted] = [JSON.stringify(actual), JSON.stringify(expected)];
  strictEqual(got, wanted, `Expected ${wanted}, but got ${got}`);
}

/** `act` is given the options with a short timeout, and must fail. */
async function refuses(act) {
  try {
    await act({ timeout: REFUSAL_TIMEOUT });
  } catch (error) {
    // A slip in the task or a missing method is no refusal.
    if (['TypeError', 'ReferenceError'].includes(error.name)) throw error;
    return;
  }
  fail('It should have been refused, but it was done.');
}

async function perform(task, driver, url) {
  const { $, expect, page } = driver;
  await page.goto(url + task.path, { timeout: TASK_TIMEOUT });
  await task.run({
    ...driver,
    same,
    refuses,
    file: (name) => join(__dirname, 'files', name),
    read: (expression) => page.evaluate(expression),

    /** A widget's state. It may follow an action late, so the tool's own matcher waits for it. */
    async holds(state) {
      await expect($('#state')).toHaveAttribute('data-json', JSON.stringify(state));
      same(await page.evaluate('window.state'), state);
    },

    /** All that the page and its frames have passed to `note`, with no waiting. */
    async noted(...notes) {
      const texts = await Promise.all(page.frames().map((frame) => frame.evaluate('window.notes')));
      same(texts.join('').split('\n').slice(0, -1), notes);
    },
  });
}

module.exports = { TASK_TIMEOUT, TIMEOUT, VIEWPORT, perform };
