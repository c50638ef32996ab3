import { closeSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { getHeapStatistics } from 'node:v8';
import { LIMITS, declaredEncoding, decodeText, localName, parseXml, type XmlElement } from '@limelight/model';
import { patiently } from '@limelight/system';

const START_BYTES = 16 * 1024;
const SMALL_BYTES = 1024 ** 2;
/** What a byte and a step come to in memory, from the file to the finished report. */
const [HEAP_PER_BYTE, HEAP_PER_OBJECT] = [4, 500];

/** The formats of results, by their root elements. Only the first is read. */
const FORMATS: Record<string, string> = {
  testsuites: 'JUnit',
  testsuite: 'JUnit',
  'test-suite': 'Allure 1',
  'test-run': 'NUnit',
  'test-results': 'NUnit',
  assemblies: 'xUnit.net',
  TestRun: 'Visual Studio',
  'testng-results': 'TestNG',
  robot: 'Robot Framework',
};

export function readStart(path: string): Buffer {
  const [buffer, descriptor] = [Buffer.alloc(START_BYTES), openSync(path, 'r')];
  try {
    return buffer.subarray(0, readSync(descriptor, buffer));
  } finally {
    closeSync(descriptor);
  }
}

/** Refuses a file that would end the process, and with it the report of all the others. */
function checkRoom(bytes: Buffer): void {
  const sign = bytes.toString('latin1', 0, 100).includes('{') ? '{' : '<';
  const room = getHeapStatistics().total_available_size * 0.8;
  let need = bytes.length * HEAP_PER_BYTE;
  for (let at = -1; need <= room && (at = bytes.indexOf(sign, at + 1)) >= 0;) need += HEAP_PER_OBJECT;
  if (need > room)
    throw new Error(
      'it is too large for the memory that Node has. Raise that, as with NODE_OPTIONS=--max-old-space-size=4096',
    );
}

export function readBytes(path: string): Buffer {
  const stats = statSync(path);
  if (!stats.isFile()) throw new Error('it is not a file');
  if (stats.size > LIMITS.resultFileBytes) throw new Error('it is over the limit of 256 MiB');
  const bytes = patiently(() => readFileSync(path));
  if (bytes.length > SMALL_BYTES) checkRoom(bytes);
  return bytes;
}

/** Tools write what a test printed into XML as it is, control characters and all. */
export function readXml(bytes: Buffer, take?: Parameters<typeof parseXml>[1]): XmlElement {
  const text = decodeText(bytes, declaredEncoding(bytes) ?? 'windows-1252');
  const forbidden =
    // eslint-disable-next-line no-control-regex -- those that XML forbids
    /(?:\x1b|&#27;|&#x1b;)\[[\d;]*m|[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]|&#0*(?:[0-8]|1[124-9]|2\d|3[01]);|&#x0*(?:[0-8bcef]|1[\da-f]);/gi;
  return parseXml(text.replace(forbidden, ''), take);
}

export function mayHoldResults(name: string): boolean {
  return /\.(xml|trx)$|-testsuite\.json$/i.test(name) && !/^\._|-attachment\b|^environment\.xml$/.test(name);
}

/** The format of the results in a file, if it has any. Throws for one that is named like results and is no XML. */
export function formatOf(path: string): string | undefined {
  if (path.endsWith('-testsuite.json')) return 'Allure 1';
  if (!statSync(path).isFile()) return undefined;
  const start = decodeText(readStart(path), 'windows-1252').replace(/<!--[^]*?-->/g, '');
  const root = /^\s*(?:<[?!][^>]*>\s*)*<([\w:.-]+)/.exec(start)?.[1];
  if (!root && /^TEST-|junit|result|report|test/i.test(basename(path)) && /\.xml$/i.test(path))
    throw new Error('it is empty, or is no XML');
  return root && Object.hasOwn(FORMATS, localName(root)) ? FORMATS[localName(root)] : undefined;
}
