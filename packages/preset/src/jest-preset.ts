import { entryPath } from './paths';

export const testEnvironment: string = entryPath('environment');
export const globalSetup: string = entryPath('global-setup');
export const globalTeardown: string = entryPath('global-teardown');
export const reporters: string[] = ['default', entryPath('reporter')];
