import { gzipSync } from 'node:zlib';
import { TRACE_VERSION, isRecord, md5, parseJsonFile, type Trace } from '@limelight/model';
import type { MediaData } from '../data';

export function readTrace(bytes: Buffer): Trace {
  const trace = parseJsonFile(bytes, 'The trace');
  if (isRecord(trace) && Number(trace.version) > TRACE_VERSION)
    throw new Error('It was written by a newer jest-limelight. Upgrade to see it.');
  const isWhole =
    isRecord(trace) && [trace.entries, trace.documents, trace.assets].every(Array.isArray) && isRecord(trace.resources);
  if (!isWhole) throw new Error('It is not a trace.');
  return trace as unknown as Trace;
}

/** The style sheets, images and fonts of a report's traces, each there once. */
export class TraceAssets {
  readonly items: string[] = [];
  readonly #indexes = new Map<string, number>();

  /** Puts a trace into `item`, if `hasRoom` allows what that adds to the report. */
  embed(trace: Trace, item: MediaData, hasRoom: (size: number) => boolean): boolean {
    const assets = trace.assets.map((asset) => ({ text: String(asset), key: md5(String(asset)) }));
    const added = new Map(
      assets.filter(({ key }) => !this.#indexes.has(key)).map(({ key, text }) => [key, gzipSync(text)]),
    );
    const own = gzipSync(JSON.stringify({ ...trace, assets: [], outline: undefined }));
    if (!hasRoom([...added.values()].reduce((sum, { length }) => sum + length, own.length))) return false;
    for (const [key, bytes] of added) this.#indexes.set(key, this.items.push(bytes.toString('base64')) - 1);
    Object.assign(item, { base64: own.toString('base64'), assets: assets.map(({ key }) => this.#indexes.get(key)) });
    return true;
  }
}
