/** @feature Sign-in */
const { loadCases } = require('jest-limelight');
const { test } = require('./fixtures');
const { SignInPage } = require('./pages');

test('a member gets to their tasks', { tags: ['smoke'], severity: 'blocker' }, async ({ page, account }) => {
  const signIn = await new SignInPage().open();
  await signIn.signInAs(account);
  await expect(page).toHaveURL('/tasks');
});

test('a guest is sent to sign in', async ({ page }) => {
  await page.goto('/tasks');
  await expect(page).toHaveURL('/');
});

test.for(loadCases('./refusals.csv'))('refuses $case', async (row) => {
  const signIn = await new SignInPage().open();
  await signIn.signInAs(row);
  await expect(signIn.problem).toHaveText(row.problem);
});

test('an outage is explained', async ({ network, account }) => {
  await network.route('/api/session', { status: 503, json: { error: 'Back in five minutes.' } });
  const signIn = await new SignInPage().open();
  await signIn.signInAs(account);
  await expect(signIn.problem).toHaveText('Back in five minutes.');
});

test.todo('a forgotten password can be reset');
