import type { Metric, ParameterMode, ReportingApi } from '@limelight/model';
import type { Recorder } from '../recorder';
import { createCalls } from './calls';
import { createExtras } from './extras';
import { addStepParameter, createSteps, promising } from './steps';

/** `allure`, `extras`, `attach` and `secret` for one file, and the runtime that the `allure-js-commons` facade calls. */
export function createApi(recorder: Recorder): { api: ReportingApi; facadeRuntime: object } {
  const calls = createCalls(recorder);
  const { steps, syncStep } = createSteps(recorder);
  const api: ReportingApi = {
    allure: { ...promising(calls), ...steps, sync: { ...calls, step: syncStep } },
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
