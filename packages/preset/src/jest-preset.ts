import { entryPath } from '@limelight/model';

const preset: Record<string, unknown> = {
  testEnvironment: entryPath('environment'),
  globalSetup: entryPath('global-setup'),
  globalTeardown: entryPath('global-teardown'),
  // Keeps Jest from crawling our output, and from running again for it in watch mode. Jest adds a user's list to it.
  modulePathIgnorePatterns: ['/allure-results/', '/limelight-report/'],
  reporters: ['default', entryPath('reporter')],
};

export default preset;
