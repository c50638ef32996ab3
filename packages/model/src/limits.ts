/** Every bound on what is recorded. docs/limits.md says what happens past each. */
export const LIMITS = {
  stepDepth: 50,
  nameLength: 1_000,
  valueLength: 10_000,
  messageLength: 100_000,
  valueDepth: 6,
  causeDepth: 10,
  attachmentBytes: 2 * 1024 ** 3,
  logLines: 5_000,
  requests: 2_000,
  /** In characters, for each test. */
  traceSize: 32 * 1024 ** 2,
  traceEntries: 1_000,
  traceElements: 50_000,
  traceFrames: 20,
  traceResourceBytes: 4 * 1024 ** 2,
  responseLength: 2_000,
  frameBytes: 64 * 1024 ** 2,
  /** Secrets shorter than this would match other text, so they are masked only where they are known to be meant. */
  secretLength: 6,
  /** Past this, an HTML file is more than a JavaScript string can hold. */
  mediaBudget: 300 * 1024 ** 2,
  resultFileBytes: 256 * 1024 ** 2,
  dataFileBytes: 20 * 1024 ** 2,
  dataDepth: 64,
  dataValues: 5_000_000,
  cases: 100_000,
  captureMs: 5_000,
  encodeMs: 60_000,
} as const;

export const CUT_MARK = '… [cut: ';

/** Shortens text to `limit` characters and says how much is missing. */
export function bounded(text: string, limit: number): string {
  if (text.length <= limit) return text;
  const splitsPair = /[\uD800-\uDBFF]/.test(text.charAt(limit - 1));
  const end = splitsPair ? limit - 1 : limit;
  return `${text.slice(0, end)}${CUT_MARK}${text.length - end} more characters]`;
}
