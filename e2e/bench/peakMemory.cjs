// Workers inherit this too; only the process that the benchmark started answers.
if (process.ppid === Number(process.env.BENCH_PARENT)) {
  process.on('exit', () => require('node:fs').writeSync(2, `\nPEAK ${process.resourceUsage().maxRSS}\n`));
}
