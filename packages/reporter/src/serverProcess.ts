import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { delimiter, join } from 'node:path';
import { entryPath, type ServerOptions } from '@limelight/model';
import { guardTree, killTree, variableNamed } from '@limelight/system';

/** A server's process, whose whole tree ends with ours, however that ends. */
export interface ServerProcess {
  child: ChildProcessWithoutNullStreams;
  /** Asks it to stop, where the system has a way to ask. */
  interrupt(): void;
  kill(): void;
}

/** Windows takes the first of several spellings of a name, which need not be the one that was set last. */
function variablesFor(cwd: string, given: ServerOptions['env']): NodeJS.ProcessEnv {
  const own = { PATH: `${join(cwd, 'node_modules', '.bin')}${delimiter}${variableNamed('PATH')}`, ...given };
  const spelt = (name: string): string =>
    (process.platform === 'win32' &&
      Object.keys(process.env).find((key) => key.toUpperCase() === name.toUpperCase())) ||
    name;
  return { ...process.env, ...Object.fromEntries(Object.entries(own).map(([name, value]) => [spelt(name), value])) };
}

/** Its input stays open, since some development servers exit when that closes. */
export function startServerProcess({ command, env: given }: ServerOptions, cwd: string): ServerProcess {
  const [program = '', ...args] = [command].flat();
  const [shell, env] = [typeof command === 'string', variablesFor(cwd, given)];
  if (process.platform === 'win32') {
    const job = JSON.stringify({ program, args, shell, env: { NODE_OPTIONS: env.NODE_OPTIONS ?? '' } });
    const child = spawn(process.execPath, [entryPath('supervisor')], {
      cwd,
      env: { ...env, NODE_OPTIONS: '', LIMELIGHT_INTERNAL_SERVER: job },
      detached: true,
      windowsHide: true,
    });
    const stop = (): void => void child.stdin.destroy();
    return { child, interrupt: stop, kill: () => (stop(), child.unref()) };
  }
  // A process group of its own, so that all that it starts can be stopped with it.
  const child = spawn(program, args, { cwd, env, shell, detached: true });
  const dismissGuard = child.pid ? guardTree(child.pid) : undefined;
  return { child, interrupt: () => killTree(child, 'SIGTERM'), kill: () => (killTree(child), dismissGuard?.()) };
}
