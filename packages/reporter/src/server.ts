import { connect } from 'node:net';
import { UsageError, fromRoot, messageOf, type ServerOptions } from '@limelight/model';
import { fs, sleep, warn, withinTime } from '@limelight/system';
import { startServerProcess, type ServerProcess } from './serverProcess';

const OUTPUT_CHARACTERS = 8_000;
const PROBE_MS = 5_000;
const GRACE_MS = 2_000;

/** Whether something answers at the address: a connection for `tcp:`, or a status below 500. */
function answers(address: string, timeout: number): Promise<boolean> {
  const url = new URL(address);
  return new Promise((resolve) => {
    const end = (isUp: boolean): void => {
      probe.destroy();
      resolve(isUp);
    };
    // A development server's certificate is rarely a trusted one, and nothing is read from the answer.
    const options = { agent: false, rejectUnauthorized: false, autoSelectFamily: true, timeout };
    const client = require(url.protocol === 'https:' ? 'node:https' : 'node:http') as typeof import('node:http');
    const probe =
      url.protocol === 'tcp:'
        ? connect({ host: url.hostname.replace(/^\[|\]$/g, ''), port: Number(url.port), ...options }, () => end(true))
        : client.get(url, options, ({ statusCode = 500 }) => end(statusCode < 500));
    (probe as NodeJS.EventEmitter).on('error', () => end(false)).on('timeout', () => end(false));
  });
}

/** The app under test, for the length of one run. */
class Server {
  #process: ServerProcess | undefined;
  #output = '';
  /** How it ended, once it has. */
  #ending: string | undefined;

  constructor(
    private readonly options: ServerOptions,
    private readonly rootDir: string,
  ) {}

  async start(): Promise<void> {
    const { url, timeout = 60_000, reuseExisting = !process.env.CI } = this.options;
    if (url && (await answers(url, PROBE_MS))) {
      if (reuseExisting) return;
      throw new UsageError(
        `something already answers at ${url}. Stop it, or set "server.reuseExisting: true" to test against it.`,
      );
    }
    this.#spawn();
    const deadline = Date.now() + timeout;
    await new Promise((resolve) => this.#process?.child.once('spawn', resolve).once('error', resolve));
    while (this.#ending !== undefined || (url && !(await answers(url, Math.min(PROBE_MS, timeout))))) {
      if (this.#ending === undefined && Date.now() < deadline) await sleep(50);
      else {
        this.kill();
        const what =
          this.#ending ?? `gave no answer at ${url} in ${timeout} ms. Check "server.url", or raise "server.timeout"`;
        throw new UsageError(this.#describe(what));
      }
    }
  }

  /** Says so if the server died while tests were running. */
  get trouble(): string | undefined {
    return this.#process && this.#ending !== undefined ? this.#describe(`${this.#ending} during the run`) : undefined;
  }

  /** Asks the whole process tree to stop, and then makes it. */
  async stop(): Promise<void> {
    const child = this.#process?.child;
    if (child?.pid && this.#ending === undefined) {
      const closed = new Promise((resolve) => child.once('close', resolve));
      this.#process?.interrupt();
      await withinTime(GRACE_MS, closed).catch(() => undefined);
    }
    this.kill();
  }

  kill(): void {
    const running = this.#process;
    this.#process = undefined;
    running?.kill();
    for (const stream of running?.child.stdio ?? []) stream?.destroy();
  }

  #describe(what: string): string {
    const output = this.#output.trim();
    return `the server "${[this.options.command].flat().join(' ')}" ${what}.${output ? ` Its output:\n${output}` : ' It printed nothing.'}`;
  }

  #spawn(): void {
    const cwd = fromRoot(this.rootDir, this.options.cwd ?? '.');
    if (!fs.existsSync(cwd)) throw new UsageError(`option "server.cwd" names ${cwd}, which does not exist.`);
    const { child } = (this.#process = startServerProcess(this.options, cwd));
    for (const stream of [child.stdout, child.stderr]) {
      stream
        .setEncoding('utf8')
        .on('data', (text: string) => (this.#output = (this.#output + text).slice(-OUTPUT_CHARACTERS)));
    }
    child.on('error', (error) => (this.#ending = `could not be started: ${messageOf(error)}`));
    // A command that starts its server in the background exits with 0, and that is no failure.
    child.on(
      'close',
      (code, signal) =>
        code !== 0 && (this.#ending ??= signal ? `was killed by ${signal}` : `exited with code ${code}`),
    );
  }
}

/** The servers of all projects. One that several of them name is started once. */
export class Servers {
  readonly #all = new Map<string, { server: Server; started: Promise<void> }>();

  start(options: ServerOptions, rootDir: string): Promise<void> {
    const key = options.url ?? JSON.stringify([options, rootDir]);
    if (!this.#all.has(key)) {
      const server = new Server(options, rootDir);
      this.#all.set(key, { server, started: server.start() });
    }
    return this.#all.get(key)!.started;
  }

  async stop(): Promise<void> {
    for (const { server } of this.#all.values()) if (server.trouble) warn(server.trouble);
    await Promise.all([...this.#all.values()].map(({ server }) => server.stop()));
  }

  kill(): void {
    for (const { server } of this.#all.values()) server.kill();
  }
}
