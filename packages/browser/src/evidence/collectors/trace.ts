import { addAttachment } from '@limelight/lifecycle';
import { TRACE_TYPE, keeps } from '@limelight/model';
import { isOff, type CollectorFactory } from '../collector';

export const trace: CollectorFactory = ({ testFile: { recorder }, owner, captures, tracer }) => {
  const mode = recorder.settings.trace;
  const isKept = (failed: boolean): boolean => !isOff(mode, owner) && keeps(mode, failed);
  if (!isOff(mode, owner)) tracer.keepers.push(isKept);
  if (tracer.keepers.length === 0) return undefined;
  return {
    watch: (page) => tracer.watch(page),
    stepPassed: (scope) => void tracer.stepPassed(scope),
    read: ({ scope, failed }) => tracer.read(scope, failed, captures.front),
    async end(scope, failed) {
      const packed = isKept(failed) ? (await tracer.pack()).trace : undefined;
      if (packed?.entries.length)
        addAttachment(recorder, JSON.stringify(packed), {
          name: 'Trace',
          type: TRACE_TYPE,
          on: scope,
          note: { role: 'trace' },
        });
    },
  };
};
