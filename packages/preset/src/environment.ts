import { extendEnvironment, type EnvironmentClass } from '@limelight/environment';
import { fixturesPlugin } from '@limelight/fixtures';
import { helpersPlugin } from '@limelight/helpers';
import { pagesPlugin } from '@limelight/pages';
import { requireFromJest } from '@limelight/session';

/** Any Jest environment class. */
export type Environment = new (
  config: unknown,
  context: unknown,
) => { setup(): Promise<void>; teardown(): Promise<void>; global: typeof globalThis };

/** Adds the browser, the Allure API and all the rest to an environment class, such as jsdom's or your own. */
export function withLimelight<Base extends new (...args: never[]) => object>(Base: Base): Base {
  return extendEnvironment(Base as unknown as EnvironmentClass, [
    fixturesPlugin,
    pagesPlugin,
    helpersPlugin,
  ]) as unknown as Base;
}

/** jest-environment-node with everything of ours. */
export const TestEnvironment: Environment = withLimelight(
  requireFromJest<{ TestEnvironment: Environment }>('jest-environment-node').TestEnvironment,
);

export default TestEnvironment;
