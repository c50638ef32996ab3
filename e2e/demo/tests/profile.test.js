/** @feature Profile */
const { allure, extras, soft } = require('jest-limelight');
const { test: base } = require('./fixtures');
const { ProfilePage } = require('./pages');

const test = base.extend({
  profile: [async ({}, use) => use(await new ProfilePage().open()), { use: ['list'] }],
  language: [async ({ param }, use) => use(param), { params: ['Deutsch', 'Español'] }],
});

test('the language is kept', async ({ profile, language }) => {
  await profile.language.select(language);
  await profile.save.click();
  await expect(profile.status).toHaveText('Saved');
  await profile.$.reload();
  await expect(profile.language).toHaveValue(language);
});

/** Fails on purpose: the app forgets the city. The check is soft, so the one after it still runs. */
test('the profile shows what was saved', async ({ profile }) => {
  const details = { name: 'Tester Two', city: 'Lisbon' };
  extras.json(details, 'Details');

  await allure.step('Change the details', async () => {
    await profile.name.fill(details.name);
    await profile.city.fill(details.city);
    await profile.digest.check();
    await profile.save.click();
    await expect(profile.status).toHaveText('Saved');
  });
  await profile.$.reload();

  await soft(() => expect(profile).toMatchData(details, { timeout: 1_000 }));
  await expect(profile.digest).toBeChecked();
});
