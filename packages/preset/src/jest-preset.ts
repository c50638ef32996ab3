import { entryPath } from './paths';

const preset: Record<string, unknown> = {
  testEnvironment: entryPath('environment'),
  globalSetup: entryPath('global-setup'),
  globalTeardown: entryPath('global-teardown'),
  reporters: ['default', entryPath('reporter')],
};

export default preset;
