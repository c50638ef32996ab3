import type { EnvironmentContext, JestEnvironment, JestEnvironmentConfig } from '@jest/environment';
import { checkWording, type Plugin } from '@limelight/lifecycle';
import { isThenable, optionNames } from '@limelight/model';
import { settingsOf } from '@limelight/session';
import { SYNC_EVENTS, type Event, type State } from './circus';
import { TestFile } from './testFile';

export type EnvironmentClass = new (config: JestEnvironmentConfig, context: EnvironmentContext) => JestEnvironment;
type Handler = (event: Event, state: State) => unknown;

const noHandler = (): undefined => undefined;

/** jest-environment-node copies its options onto the global object, where `console: 'on'` would do harm. */
function withoutOurOptions({ globalConfig, projectConfig }: JestEnvironmentConfig): JestEnvironmentConfig {
  const ours = optionNames();
  const rest = Object.entries(projectConfig.testEnvironmentOptions).filter(([name]) => !ours.includes(name));
  return { globalConfig, projectConfig: { ...projectConfig, testEnvironmentOptions: Object.fromEntries(rest) } };
}

/** Adds everything of ours to an environment class. */
export function extendEnvironment(Base: EnvironmentClass, plugins: Plugin[]): EnvironmentClass {
  class LimelightEnvironment extends Base {
    readonly #file: TestFile;

    constructor(config: JestEnvironmentConfig, context: EnvironmentContext) {
      const settings = settingsOf(config.projectConfig, context.docblockPragmas);
      checkWording(settings.steps);
      super(withoutOurOptions(config), context);
      this.#file = new TestFile(config, context, settings, this.global, plugins);
    }

    override async setup(): Promise<void> {
      await super.setup();
      const file = this.#file;
      // Done here, so that we hear every event even where a subclass has a handler that does not call `super`.
      const theirs = (this.handleTestEvent as Handler | undefined)?.bind(this);
      const isOwn = theirs !== undefined && this.handleTestEvent !== noHandler;
      const handler: Handler = (event, state) => {
        const work = isOwn && file.runEnvironmentCode(() => theirs(event, state), !SYNC_EVENTS.has(event.name));
        if (!isThenable(work) || SYNC_EVENTS.has(event.name)) return file.handle(event, state);
        return work.then(() => file.handle(event, state));
      };
      this.handleTestEvent = handler as JestEnvironment['handleTestEvent'];
      if (this.teardown !== LimelightEnvironment.prototype.teardown) {
        const teardown = this.teardown.bind(this);
        // If theirs throws before it calls ours, the browser would keep Jest from ever exiting.
        const run = async (): Promise<void> => file.runEnvironmentCode(teardown, true);
        this.teardown = () => run().finally(() => file.teardown());
      }
      await file.setup();
    }

    override async teardown(): Promise<void> {
      await this.#file.teardown();
      await super.teardown();
    }
  }
  // A subclass may call `super.handleTestEvent`, which jest-environment-node does not have.
  if (!('handleTestEvent' in Base.prototype))
    Object.assign(LimelightEnvironment.prototype, { handleTestEvent: noHandler });
  return LimelightEnvironment;
}
