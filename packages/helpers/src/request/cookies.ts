import type { CookieData } from 'puppeteer-core';

const toughCookie = (): typeof import('tough-cookie') => require('tough-cookie') as typeof import('tough-cookie');

const isLive = ({ expires = -1 }: CookieData): boolean => expires === -1 || expires * 1000 > Date.now();
const keyOf = ({ name, domain, path }: CookieData): string => JSON.stringify([name, domain, path]);

/** As in a browser, a domain with a dot in front also covers those under it. */
export function headerFor(url: URL, cookies: CookieData[]): string {
  if (cookies.length === 0) return '';
  const { domainMatch, pathMatch } = toughCookie();
  const isSecure = url.protocol === 'https:' || /^(localhost|127\.[\d.]+|\[::1\])$|\.localhost$/.test(url.hostname);
  return cookies
    .filter(({ domain }) =>
      domain.startsWith('.') ? domainMatch(url.hostname, domain.slice(1)) : domain === url.hostname,
    )
    .filter((cookie) => pathMatch(url.pathname, cookie.path ?? '/') && (isSecure || !cookie.secure) && isLive(cookie))
    .sort((one, other) => (other.path ?? '').length - (one.path ?? '').length)
    .map(({ name, value }) => `${name}=${value}`)
    .join('; ');
}

/** The cookies that an answer sets, but for those that a browser would refuse. */
export function cookiesOf(response: Response, url: URL): CookieData[] {
  return response.headers.getSetCookie().flatMap((line) => {
    const { Cookie, defaultPath, domainMatch } = toughCookie();
    const cookie = Cookie.parse(line, { loose: true });
    if (!cookie || (cookie.domain && !domainMatch(url.hostname, cookie.domain))) return [];
    const expiry = cookie.expiryTime() ?? Infinity;
    const sameSite = ({ strict: 'Strict', lax: 'Lax', none: cookie.secure ? 'None' : undefined } as const)[
      cookie.sameSite as 'lax'
    ];
    return {
      name: cookie.key,
      value: cookie.value,
      domain: cookie.domain && /[a-z]\.\D/i.test(cookie.domain) ? `.${cookie.domain}` : url.hostname,
      path: cookie.path ?? defaultPath(url.pathname),
      secure: cookie.secure,
      httpOnly: cookie.httpOnly,
      sameSite,
      expires: expiry === Infinity ? undefined : Math.max(1, expiry / 1000),
    };
  });
}

export function merged(cookies: CookieData[], added: CookieData[]): CookieData[] {
  return [...new Map([...cookies, ...added].map((cookie) => [keyOf(cookie), cookie])).values()].filter(isLive);
}
