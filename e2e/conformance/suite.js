const driverFor = require('./drivers/limelight');
const { perform } = require('./perform');
const tasks = require('./tasks');

/** Declares the chosen tasks as Jest tests. The test file passes the package in, since only its project has it. */
module.exports = (limelight, { url, titles }) => {
  for (const task of titles.map((wanted) => tasks.find(({ title }) => title === wanted)))
    test(task.title, async () => {
      if (task.javaScript === false) await page.setJavaScriptEnabled(false);
      await perform(task, driverFor(limelight), url);
    });
};
