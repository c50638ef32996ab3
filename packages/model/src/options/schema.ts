import { inspect } from 'node:util';
import type * as Valibot from 'valibot';
import { Untranslatable, portableRegex } from '../allure/portableRegex';
import { UsageError } from '../errors';
import { LIMITS } from '../limits';
import { isRecord, suggestion } from '../values';
import type { Pattern } from './patterns';
import { BUILT_IN_COLUMNS, FILTERS, REPORT_RESULTS } from './reportOptions';

type Schema = Valibot.GenericSchema;
type Issue = Valibot.BaseIssue<unknown>;
type Entries = Record<string, Schema>;

const EVIDENCE = ['on-failure', 'on', 'off'];

function show(value: unknown): string {
  return typeof value === 'string' ? JSON.stringify(value) : inspect(value, { depth: 0, breakLength: Infinity });
}

function isAddress(value: unknown, protocols: RegExp): boolean {
  return typeof value === 'string' && URL.canParse(value) && protocols.test(new URL(value).protocol);
}

function succeeds(work: () => unknown): boolean {
  try {
    return (work(), true);
  } catch {
    return false;
  }
}

function isPattern(value: unknown): value is Pattern {
  return typeof value === 'string' || (isRecord(value) && typeof value.source === 'string');
}

/** What is wrong with a category's pattern, if anything is. */
function regexProblem(value: unknown): string | undefined {
  try {
    if (isPattern(value) && new RegExp(portableRegex(value))) return undefined;
  } catch (error) {
    if (error instanceof Untranslatable)
      return `has ${error.message}: Allure 2 and Allure 3 have no common form for that. Write it another way.`;
  }
  return `must be a valid regular expression (a RegExp needs our reporter or createPreset), not ${show(value)}.`;
}

function buildEntries(v: typeof Valibot): Entries {
  const rule = (expected: string, holds: (value: unknown) => boolean): Schema =>
    v.custom(holds, (issue: Issue) => `must be ${expected}, not ${show(issue.input)}.`);
  const oneOf = (values: readonly string[], orElse = ''): Schema =>
    v.picklist(values, ({ input }: Issue) => {
      const hint = typeof input === 'string' ? suggestion(input, values) : '';
      return `must be one of ${values.map(show).join(', ')}${orElse}, not ${show(input)}.${hint}`;
    });
  const anyObject = rule('an object', isRecord);
  const object = (entries: Entries, required: string[] = []): Schema => {
    const names = Object.keys(entries);
    const shape = names.map((name) => [name, required.includes(name) ? entries[name] : v.optional(entries[name]!)]);
    const strict = v.strictObject(Object.fromEntries(shape) as Entries, ({ expected, input }: Issue) =>
      expected === 'never' ? unknownName(String(input), names) : 'is missing.',
    );
    return v.pipe(anyObject, strict);
  };
  const list = (item: Schema): Schema => v.array(item, (issue: Issue) => `must be a list, not ${show(issue.input)}.`);
  const record = (item: Schema): Schema => v.pipe(anyObject, v.record(v.string(), item) as Schema);
  const when = (test: (value: unknown) => boolean, yes: Schema, no: Schema): Schema =>
    v.lazy((value) => (test(value) ? yes : no));
  const modeOr = (modes: string[], entries: Entries): Schema =>
    when(isRecord, object({ mode: oneOf(modes), ...entries }), oneOf(modes, ', or an object'));
  const switchOr = (schema: Schema): Schema => when(isRecord, schema, rule('false or an object', isBoolean));
  const whole = (min: number, max = Number.MAX_SAFE_INTEGER): Schema =>
    rule(
      max === Number.MAX_SAFE_INTEGER ? `a whole number, ${min} or more` : `a whole number from ${min} to ${max}`,
      (value) => Number.isInteger(value) && Number(value) >= min && Number(value) <= max,
    );

  const within = (min: number, max: number): Schema =>
    rule(`a number from ${min} to ${max}`, (value) => typeof value === 'number' && value >= min && value <= max);

  const isBoolean = (value: unknown): boolean => typeof value === 'boolean';
  const isString = (value: unknown): boolean => typeof value === 'string';
  const flag = rule('true or false', isBoolean);
  const string = rule('a string', isString);
  const text = rule('a string that is not empty', (value) => isString(value) && value !== '');
  const fn = rule('a function', (value) => typeof value === 'function');
  const regex: Schema = v.custom(
    (value) => !regexProblem(value),
    ({ input }: Issue) => regexProblem(input)!,
  );
  const template = when(isString, string, fn);
  const scalar = rule('a string, number or boolean', (value) => !['object', 'function'].includes(typeof value));

  const server = object(
    {
      command: when(Array.isArray, list(string), text),
      url: rule('an address such as "http://localhost:3000"', (value) => isAddress(value, /^(https?|tcp):$/)),
      timeout: whole(1),
      reuseExisting: flag,
      cwd: text,
      env: record(scalar),
    },
    ['command'],
  );
  const category = object(
    {
      name: text,
      description: string,
      descriptionHtml: string,
      messageRegex: regex,
      traceRegex: regex,
      matchedStatuses: list(oneOf(['passed', 'failed', 'broken', 'skipped', 'unknown'])),
      flaky: flag,
    },
    ['name'],
  );
  const report = object({
    file: text,
    title: string,
    columns: list(
      when(
        isRecord,
        object({ title: text, label: text, value: fn }, ['title']),
        oneOf(BUILT_IN_COLUMNS, ', or an object'),
      ),
    ),
    summary: object({ before: string, after: string }),
    visible: list(oneOf(FILTERS)),
    sort: text,
    collapsed: list(oneOf([...REPORT_RESULTS, 'all'])),
    css: when(Array.isArray, list(text), text),
    formatDuration: fn,
    filter: fn,
    details: fn,
    live: flag,
    selfContained: flag,
    mediaBudget: whole(0, LIMITS.mediaBudget),
    history: text,
    historyLimit: whole(1, 200),
    markdown: text,
    csv: text,
    junit: text,
    annotations: flag,
    terminal: flag,
    jobSummary: flag,
  });
  return {
    browser: switchOr(
      object({
        launch: anyObject,
        connect: anyObject,
        device: text,
        storageState: when(
          isString,
          text,
          rule('a path or false', (value) => value === false),
        ),
        viewport: object(
          {
            width: whole(1),
            height: whole(1),
            deviceScaleFactor: within(0, 10),
            isMobile: flag,
            hasTouch: flag,
            isLandscape: flag,
          },
          ['width', 'height'],
        ),
        locale: rule(
          'a language tag such as "de-DE"',
          (value) => isString(value) && succeeds(() => new Intl.Locale(value as string)),
        ),
        timezone: rule(
          'a time zone such as "Europe/Berlin"',
          (value) => isString(value) && succeeds(() => new Intl.DateTimeFormat('en', { timeZone: value as string })),
        ),
        colorScheme: oneOf(['light', 'dark']),
        reducedMotion: oneOf(['reduce', 'no-preference']),
        geolocation: object({ latitude: within(-90, 90), longitude: within(-180, 180), accuracy: within(0, 1e7) }, [
          'latitude',
          'longitude',
        ]),
        permissions: list(text),
        offline: flag,
        headers: record(string),
        httpCredentials: object({ username: string, password: string }, ['username', 'password']),
        userAgent: text,
      }),
    ),
    baseURL: rule('an address such as "http://localhost:3000"', (value) => isAddress(value, /^(https?|file):$/)),
    server: when(Array.isArray, list(server), server),
    isolation: oneOf(['test', 'file']),
    screenshot: modeOr(['on-failure', 'on', 'each-step', 'off'], { fullPage: flag }),
    video: modeOr(['on-failure', 'on', 'on-retry', 'off'], {
      size: object({ width: whole(16, 4096), height: whole(16, 4096) }, ['width', 'height']),
      fps: whole(1, 60),
      maxSeconds: whole(1, 3600),
      format: oneOf(['webm', 'mp4']),
      engine: oneOf(['webcodecs', 'trace', 'puppeteer-screen-recorder']),
    }),
    trace: oneOf([...EVIDENCE, 'on-retry']),
    pageSource: oneOf(EVIDENCE),
    console: oneOf(EVIDENCE),
    network: oneOf(EVIDENCE),
    steps: object({
      auto: flag,
      language: text,
      detail: oneOf(['name', 'parent', 'full']),
      templates: record(when(isRecord, record(string), string)),
    }),
    resultsDir: text,
    clean: flag,
    links: record(object({ urlTemplate: template, nameTemplate: template })),
    categories: when(isString, text, list(category)),
    environmentInfo: record(scalar),
    globalLabels: when(
      Array.isArray,
      list(object({ name: text, value: string }, ['name', 'value'])),
      record(when(Array.isArray, list(string), string)),
    ),
    failErrors: list(text),
    redact: list(rule('a string or a RegExp (a RegExp needs our reporter or createPreset)', isPattern)),
    fullTrace: flag,
    elements: object({
      timeout: whole(0),
      testIdAttribute: rule('an attribute name', (value) => /^[\w-]+$/.test(String(value))),
    }),
    marks: string,
    retries: whole(0),
    retryDelay: whole(0),
    maxFailures: whole(0),
    runFixtures: text,
    report: switchOr(report),
  };
}

function unknownName(name: string, names: string[]): string {
  return `is not known.${suggestion(name, names) || ` The options here are ${names.join(', ')}.`}`;
}

let schemas: Entries | undefined;

function load(): { v: typeof Valibot; top: Entries } {
  const v = require('valibot') as typeof Valibot;
  return { v, top: (schemas ??= buildEntries(v)) };
}

/** The problems with one option, each worded for the user. `subject` is how they name the option. */
export function problemsWith(name: string, value: unknown, subject?: string): string[] {
  const { v, top } = load();
  return (v.safeParse(v.optional(top[name]!), value).issues ?? []).map((issue) => {
    const path = (issue.path ?? []).map(({ key }) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`));
    return `${subject ?? `option "${name}${path.join('')}"`} ${issue.message}`;
  });
}

/** Throws if these are not the settings of a page. `subject` says where they were given. */
export function checkPageSettings(settings: unknown, subject: string): void {
  if (!isRecord(settings))
    throw new UsageError(`${subject} takes an object, as in { locale: 'de-DE' }, not ${show(settings)}.`);
  const ofWorker = ['launch', 'connect'].find((name) => name in settings);
  if (ofWorker)
    throw new UsageError(`${subject} cannot set "${ofWorker}": a worker has one browser. Use a Jest project for it.`);
  const [problem] = problemsWith('browser', settings);
  if (problem) throw new UsageError(`in ${subject}, ${problem.replace('"browser.', '"')}`);
}

export function optionNames(): string[] {
  return Object.keys(load().top);
}

/** What Jest's own environments read from `testEnvironmentOptions`. */
const JEST_OPTIONS = ['customExportConditions', 'globalsCleanup', 'html', 'url', 'userAgent'];

/**
 * Throws one message with everything that is wrong in `options`. With `shared`, another environment reads the same
 * object, so a name we do not know is wrong only when it looks like a misspelling of ours.
 */
export function validateOptions(options: object, { shared = false } = {}): void {
  const problems = Object.entries(options).flatMap(([name, value]) => {
    const names = optionNames();
    if (names.includes(name)) return problemsWith(name, value);
    if (JEST_OPTIONS.includes(name) || (shared && !suggestion(name, names))) return [];
    return [`option "${name}" ${unknownName(name, names)}`];
  });
  if (problems.length > 0) throw new UsageError(problems.join('\n  and '));
}
