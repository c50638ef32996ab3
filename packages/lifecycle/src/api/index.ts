import type { AllureConstants, Metric, ParameterMode, ReportingApi } from '@limelight/model';
import type { Recorder } from '../recorder';
import { createCalls } from './calls';
import { createExtras } from './extras';
import { addStepParameter, createSteps, promising } from './steps';

const CONSTANTS: (keyof AllureConstants)[] = [
  'ContentType',
  'LabelName',
  'LinkType',
  'Severity',
  'Stage',
  'Status',
  'StatusByPriority',
  'WellKnownParameters',
  'ALLURE_HTTP_EXCHANGE_CONTENT_TYPE',
  'ALLURE_HTTP_EXCHANGE_FILE_EXTENSION',
  'ALLURE_HTTP_EXCHANGE_SCHEMA_VERSION',
  'ALLURE_HTTP_REDACTED_VALUE',
];

/** They are the library's own, which is loaded only for a test that uses one. */
function withConstants<T extends object>(allure: T): T & AllureConstants {
  for (const name of CONSTANTS) {
    const get = (): unknown => (require('allure-js-commons') as AllureConstants)[name];
    Object.defineProperty(allure, name, { get, enumerable: true, configurable: true });
  }
  return allure as T & AllureConstants;
}

/** `allure`, `extras`, `attach` and `secret` for one file, and the runtime that the `allure-js-commons` facade calls. */
export function createApi(recorder: Recorder): { api: ReportingApi; facadeRuntime: object } {
  const calls = createCalls(recorder);
  const { steps, syncStep } = createSteps(recorder);
  const api: ReportingApi = {
    allure: withConstants({ ...promising(calls), ...steps, sync: { ...calls, step: syncStep } }),
    ...createExtras(recorder),
    secret(value) {
      recorder.redaction.add(value);
      return value;
    },
  };

  const runtimeCalls = {
    ...calls,
    attachmentFromPath: calls.attachmentPath,
    globalAttachmentFromPath: calls.globalAttachmentPath,
    metrics: (...metrics: Metric[]) => metrics.forEach((metric) => recorder.emit({ type: 'metric', metric })),
    stepDisplayName: (name: string) => recorder.rename(recorder.current(), name),
    stepParameter: (name: string, value: unknown, mode?: ParameterMode) =>
      addStepParameter(recorder.current(), name, value, mode),
  };
  return {
    api,
    facadeRuntime: { ...promising(runtimeCalls), step: steps.step, sync: { ...runtimeCalls, step: syncStep } },
  };
}
