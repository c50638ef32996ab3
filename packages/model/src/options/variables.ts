import { UsageError } from '../errors';
import { isRecord } from '../values';
import type { LimelightOptions } from './options';
import { mergePortable } from './patterns';
import { problemsWith } from './schema';

export type Variables = Record<string, string | undefined>;

const SWITCHES: Record<string, boolean> = { 1: true, true: true, on: true, 0: false, false: false, off: false };

const asText = (text: string): unknown => text;
const asNumber = (text: string): unknown => (/^\d+$/.test(text) ? Number(text) : text);
const asFlag = (text: string): unknown => SWITCHES[text.toLowerCase()] ?? text;

/** The variables that replace one option each. */
const OVERRIDES: Record<string, [keyof LimelightOptions, (text: string) => unknown]> = {
  LIMELIGHT_BASE_URL: ['baseURL', asText],
  LIMELIGHT_SCREENSHOT: ['screenshot', asText],
  LIMELIGHT_VIDEO: ['video', asText],
  LIMELIGHT_TRACE: ['trace', asText],
  LIMELIGHT_PAGE_SOURCE: ['pageSource', asText],
  LIMELIGHT_CONSOLE: ['console', asText],
  LIMELIGHT_NETWORK: ['network', asText],
  LIMELIGHT_RESULTS_DIR: ['resultsDir', asText],
  LIMELIGHT_CLEAN: ['clean', asFlag],
  LIMELIGHT_MARKS: ['marks', asText],
  LIMELIGHT_RETRIES: ['retries', asNumber],
  LIMELIGHT_RETRY_DELAY: ['retryDelay', asNumber],
  LIMELIGHT_MAX_FAILURES: ['maxFailures', asNumber],
};

function launchOverrides({ LIMELIGHT_HEADED: headed, LIMELIGHT_SLOW_MO: slowMo }: Variables): object {
  if (headed && typeof asFlag(headed) !== 'boolean') {
    throw new UsageError(`LIMELIGHT_HEADED must be 1 or 0, not "${headed}".`);
  }
  if (slowMo && !/^\d+$/.test(slowMo)) {
    throw new UsageError(`LIMELIGHT_SLOW_MO must be a number of milliseconds, not "${slowMo}".`);
  }
  return { ...(headed && { headless: !asFlag(headed) }), ...(slowMo && { slowMo: Number(slowMo) }) };
}

/** The options with the `LIMELIGHT_*` variables laid over them. */
export function applyVariables(options: LimelightOptions, variables: Variables): LimelightOptions {
  const result = mergePortable<Record<string, unknown>>(options as Record<string, unknown>);
  for (const [variable, [name, parse]] of Object.entries(OVERRIDES)) {
    const text = variables[variable]?.trim();
    if (!text) continue;
    const [problem] = problemsWith(name, parse(text), variable);
    if (problem) throw new UsageError(problem.replace(', or an object', ''));
    const current = result[name];
    result[name] = isRecord(current) ? { ...current, mode: text } : parse(text);
  }
  if (options.browser !== false) {
    const browser = typeof options.browser === 'object' ? options.browser : {};
    result.browser = { ...browser, launch: { ...browser.launch, ...launchOverrides(variables) } };
  }
  return result;
}
