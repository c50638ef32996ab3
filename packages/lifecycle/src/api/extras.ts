import { basename } from 'node:path';
import { LIMITS, isRecord, type Attach, type AttachOptions, type Extras } from '@limelight/model';
import { addAttachment, whenArrived } from '../attachments';
import type { Recorder } from '../recorder';
import { stringify, toJson } from '../stringify';

/** `attach` and pytest-html's extras. */
export function createExtras(recorder: Recorder): { attach: Attach; extras: Extras } {
  const kind =
    (defaultName: string, defaults: AttachOptions & { fallbackType?: string } = {}): Attach =>
    (given, name, options) =>
      void whenArrived(recorder, name ?? defaultName, given, (content) => {
        const path = isRecord(content) && 'path' in content ? content.path : undefined;
        const fileName = typeof path === 'string' ? basename(path) : undefined;
        const { type = defaults.type, extension } = options ?? {};
        addAttachment(recorder, content, { ...defaults, type, extension, name: name ?? fileName ?? defaultName });
      });
  const json = kind('JSON', { type: 'application/json' });

  const extras: Extras = {
    text: kind('Text', { type: 'text/plain' }),
    json: (given, name) =>
      void whenArrived(recorder, name ?? 'JSON', given, (value) => {
        recorder.redaction.note(value);
        json(typeof value === 'string' ? value : toJson(value, 2), name);
      }),
    html: kind('HTML', { type: 'text/html' }),
    url: (url, name) => recorder.meta({ links: [{ url: stringify(url), name: stringify(name ?? 'URL') }] }),
    image: kind('Image', { fallbackType: 'image/png' }),
    png: kind('Image', { type: 'image/png' }),
    jpg: kind('Image', { type: 'image/jpeg' }),
    svg: kind('Image', { type: 'image/svg+xml' }),
    video: kind('Video', { fallbackType: 'video/mp4' }),
    file: kind('File'),
    column(given, value) {
      const title = stringify(given, LIMITS.nameLength);
      const isPlain = (typeof value === 'boolean' || Number.isFinite(value)) && !recorder.redaction.isSecretName(title);
      recorder.meta({ columns: { [title]: isPlain ? value : recorder.redaction.show(value, title) } });
    },
  };
  return { attach: kind('Attachment'), extras };
}
