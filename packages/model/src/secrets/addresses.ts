/** A part of a text, from its first character to the one after its last. */
export type Span = [start: number, end: number];

/** The longest credential that is found in an address. */
export const LONGEST_CREDENTIAL = 16_384;

/** Names of headers and query parameters that are masked whatever `redact` says. */
const CREDENTIAL =
  /authorization|cookie2?$|(api|access|app|private|subscription|licen[cs]e)[-_]?key|[cx]srf|(auth|access|id|refresh)[-_]?token|^token$|secret$|passw(or)?d$|pwd$|signature$|credential|sess(ion)?[-_]?id$|^jwt$/i;
/** These hold a credential on one site and a page's name on the next, so the value decides. */
const DOUBTFUL = /^(key|auth|code|sig|sid|session|ticket|pass|otp)$/i;

const USER = /:\/\/([^\s/?#"<>\\]{1,2048})@/g;
/** As written, in JSON, and inside another address. */
const PARAMETERS: [name: RegExp, value: RegExp][] = [
  [/(?:[?&#;]|\\u0026)([\w.[\]-]{1,64})=/g, new RegExp(`[^\\s&#"'\`<>\\\\)]{1,${LONGEST_CREDENTIAL}}`, 'y')],
  [/%(?:3F|26|23)([\w.-]{1,64})%3D/gi, new RegExp(`(?:(?!%26)[^\\s&#"'\`<>\\\\)]){1,${LONGEST_CREDENTIAL}}`, 'y')],
];
const PLACEHOLDER = /^(\$?\{|%s$|\*{6})/;

const looksLikeKey = (value: string): boolean => value.length >= 10 && /\d|[a-z][A-Z]/.test(value);

export function isCredentialName(name: string): boolean {
  return CREDENTIAL.test(name);
}

/** A quick test, which most text fails. */
export function mayHoldAddress(text: string): boolean {
  return /[\w\]]=|:\/\/|%3D/i.test(text);
}

/** Where the addresses in any text hold a password or a key. */
export function credentialsIn(text: string, isSecretName: (name: string) => boolean): Span[] {
  const ranges: Span[] = [];
  const add = (start: number, value: string): void => {
    if (value && !PLACEHOLDER.test(value)) ranges.push([start, start + value.length]);
  };
  for (const { 1: user = '', index } of text.matchAll(USER)) {
    const afterColon = user.indexOf(':') + 1;
    const password = user.slice(afterColon);
    // Some services take the key in place of the user's name.
    if (afterColon > 0 && password) add(index + 3 + afterColon, password);
    else if (looksLikeKey(user)) add(index + 3, user.replace(/:$/, ''));
  }
  for (const [names, values] of PARAMETERS) {
    for (const { 0: lead, 1: name = '', index } of text.matchAll(names)) {
      const isSure = isCredentialName(name) || isSecretName(name);
      if (!isSure && !DOUBTFUL.test(name)) continue;
      const start = (values.lastIndex = index + lead.length);
      const [value = ''] = values.exec(text) ?? [];
      if (isSure || looksLikeKey(value)) add(start, value);
    }
  }
  return ranges;
}
