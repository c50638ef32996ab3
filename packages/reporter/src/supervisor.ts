// A program of its own, which runs a server on Windows. There, a killed Jest takes its children along but not theirs,
// and a tree can be stopped only while its root lives. So this outlives Jest, holds the root, and stops the tree when
// its own input ends.
import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import spawn from 'cross-spawn';
import { ignore, killTree } from '@limelight/system';

const { program, args, shell, env } = JSON.parse(process.env.LIMELIGHT_INTERNAL_SERVER!) as {
  program: string;
  args: string[];
  shell: boolean;
  env: Record<string, string>;
};
delete process.env.LIMELIGHT_INTERNAL_SERVER;

const child = spawn(program, args, {
  shell,
  env: { ...process.env, ...env },
  windowsHide: true,
}) as ChildProcessWithoutNullStreams;
for (const name of ['stdout', 'stderr'] as const) child[name].pipe(process[name].on('error', ignore));
child.on('error', (error) => process.stderr.write(`${error.message}\n`, () => process.exit(1)));
child.on('close', (code) => process.stdout.write('', () => process.exit(code ?? 1)));
process.stdin.resume().on('close', () => {
  killTree(child);
  process.exit();
});
