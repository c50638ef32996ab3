const { Project } = require('../../support/project');
const { attachment } = require('../../support/results');

const source = (colour, options = '{}') => `test('looks', async () => {
    await page.setViewport({ width: 200, height: 100 });
    await page.setContent('<div style="background:${colour};width:20px;height:20px"></div><p id="clock" style="width:150px;overflow:hidden">' + Math.random() + '</p><input autofocus>');
    await expect(page).toMatchScreenshot('../home', { mask: ['#clock'], ...${options} });
    await expect(await page.$('div')).toMatchScreenshot('box', ${options});
  });`;

test("toMatchScreenshot follows Jest's rules for snapshots", async () => {
  const project = new Project({ 'a.test.js': source('red') }, { options: { clean: true } });
  const onCi = await project.run(['--ci']);
  expect([onCi.result('looks').message, project.has('__screenshots__')]).toEqual([
    expect.stringContaining('--ci writes none'),
    false,
  ]);
  expect((await project.run(['--ci=false'])).output).toContain('2 snapshots written');
  expect(project.has('__screenshots__/a.test.js/box.png')).toBe(true);
  expect((await project.run(['--ci'])).code).toBe(0);

  const changed = await project.write({ 'a.test.js': source('blue') }).run(['--ci=false']);
  expect(changed.result('looks')).toMatchObject({
    status: 'failed',
    message: expect.stringContaining('400 of 20000 pixels differ'),
  });
  const diff = attachment(changed.result('looks'), '../home');
  expect([diff.type, Object.keys(JSON.parse(changed.textOf(diff)))]).toEqual([
    'application/vnd.allure.image.diff',
    ['expected', 'actual', 'diff'],
  ]);

  expect((await project.write({ 'a.test.js': source('blue', '{ maxDiffPixels: 400 }') }).run(['--ci'])).code).toBe(0);
  expect((await project.write({ 'a.test.js': source('blue') }).run(['-u'])).output).toContain('2 snapshots updated');
  expect((await project.run(['--ci'])).code).toBe(0);
});
