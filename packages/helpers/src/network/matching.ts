import { types } from 'node:util';
import { UsageError, escapeRegExp, type UrlMatch } from '@limelight/model';

/** `*` stops at a slash, `**` does not, and `{a,b}` is either. `?` is itself. */
function globToRegExp(glob: string): RegExp {
  const source = glob.replace(/\/\*\*\/|\*\*|\*|\{[^{}]*,[^{}]*\}|[^*{/]+|[^]/g, (part) => {
    if (part === '/**/') return '/(?:.*/)?';
    if (part.startsWith('*')) return part === '*' ? '[^/]*' : '.*';
    return /^\{.+\}$/.test(part)
      ? `(?:${part.slice(1, -1).split(',').map(escapeRegExp).join('|')})`
      : escapeRegExp(part);
  });
  return new RegExp(`^${source}$`);
}

/** A glob with no `?` leaves the query out of account, and one that begins with a slash is from `baseURL`. */
export function matcherOf<Subject extends { url(): string }>(
  match: UrlMatch<Subject>,
  baseURL: string | undefined,
): (subject: Subject) => boolean | Promise<boolean> {
  if (typeof match === 'function') {
    // Playwright hands such a function a URL. Left alone, one that expects that would never match.
    const guard: ProxyHandler<Subject> = {
      get(subject, name): unknown {
        if (typeof name === 'string' && /^(href|origin|host|hostname|pathname|search|searchParams)$/.test(name))
          throw new UsageError(
            `a function that matches an address gets a request or response, which has no "${name}". Use new URL(it.url()).${name}.`,
          );
        const value: unknown = Reflect.get(subject, name);
        return typeof value === 'function' ? value.bind(subject) : value;
      },
    };
    return (subject) => match(new Proxy(subject, guard));
  }
  if (types.isRegExp(match)) return (subject) => subject.url().search(match) >= 0;
  if (typeof match !== 'string' || !/^([*/]|[a-z*{][\w*,{}-]*:)/i.test(match))
    throw new UsageError(
      `an address is matched by a glob such as '**/api/tasks' or '/api/*', a RegExp or a function, but got ${JSON.stringify(match)}.`,
    );
  const pattern = globToRegExp(match.startsWith('/') ? (baseURL ? new URL(baseURL).origin : '*://*') + match : match);
  return (subject) => {
    const url = subject.url().split('#')[0]!;
    return [url, decodeSafely(url)].some((form) => pattern.test(form) || pattern.test(form.split('?')[0]!));
  };
}

function decodeSafely(url: string): string {
  try {
    return decodeURI(url);
  } catch {
    return url;
  }
}
