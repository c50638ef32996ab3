const { resolveSettings } = require('../src');

test('the variables for a headed and a slow run win over the launch options', () => {
  const options = { browser: { launch: { headless: true, args: ['--mine'] } } };
  const { browser } = resolveSettings(options, '.', { LIMELIGHT_HEADED: '1', LIMELIGHT_SLOW_MO: '40' });
  expect(browser.launch).toEqual({ headless: false, slowMo: 40, args: ['--mine'] });
});
