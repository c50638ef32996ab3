const { expectAgreement } = require('../../support/invariant');
const { Project } = require('../../support/project');

const SOURCE = `const { soft, test: ours } = require('jest-limelight');
  const isBaseline = Boolean(process.env.BASELINE);
  const shot = async (name, isRight) => {
    await page.setContent('<body style="background:' + (isBaseline || isRight ? 'green' : 'red') + '">');
    await expect(page).toMatchScreenshot(name);
  };
  const [failing, xfail] = isBaseline ? [test, {}] : [test.failing, { xfail: 'known' }];
  let tries = 0;
  test('steady', () => shot('steady', true));
  ours('flaky', { retries: 1 }, () => shot('flaky', ++tries > 1));
  failing('failing', () => shot('failing'));
  ours('xfail', xfail, () => shot('xfail'));
  ours('soft xfail', xfail, () => soft(() => shot('soft')));
  test('caught', () => shot('caught').catch(() => {}));
  ours("Jest's own", xfail, () => expect(isBaseline).toMatchSnapshot());
  ours('not reached', xfail, () => { expect(isBaseline).toBe(true); expect(1).toMatchSnapshot(); });
  ours('soft', { retries: 1 }, () => soft(() => shot('last', !process.env.RED)));`;

test.each([29, 30])('on Jest %i, snapshot counters follow the verdicts, and so does the exit code', async (jest) => {
  const project = new Project({ 'a.test.js': SOURCE }, { jest, options: { clean: true, video: 'off' } });
  expect((await project.run(['--ci=false'], { BASELINE: '1' })).json.snapshot.unmatched).toBe(0);
  const green = await project.run(['--ci']);
  expectAgreement(green);
  expect([green.code, green.json.snapshot]).toMatchObject([0, { matched: 3, unmatched: 0, unchecked: 0 }]);
  const red = await project.run(['--ci'], { RED: '1' });
  expect([red.code, red.json.snapshot]).toMatchObject([1, { matched: 2, unmatched: 1 }]);
  const baseline = () => project.read('__screenshots__/a.test.js/xfail.png');
  const before = baseline();
  await project.run(['-u', '-t', 'xfail']);
  expect(baseline()).toBe(before);
});
