import { stripAnsi } from '@limelight/model';

/** What browsers and systems say when a launch fails, and the fix for each. The first that matches is given. */
const CAUSES: [RegExp, (found: RegExpExecArray) => string][] = [
  [
    /error while loading shared libraries: ([^\s:]+)|Library not loaded: (\S+)/,
    ([, linux, mac]) =>
      `The library ${linux ?? mac} is missing. Install Chromium with your system's package manager, which brings all that it needs.`,
  ],
  [
    /Exec format error|ENOEXEC|Bad CPU type|Unknown system error -86|cannot execute binary|Syntax error: .*(unexpected|quoted)|ELF.*not found|rosetta error|Could not open '[^']*ld-linux/i,
    () =>
      `It was built for another processor or system than this one, ${process.platform} on ${process.arch}. Install Chromium with your system's package manager.`,
  ],
  [
    /Missing X server|\$DISPLAY|no DISPLAY|cannot open display|platform failed to initialize/i,
    () => 'A headed browser needs a display: run headless, or under xvfb-run.',
  ],
  [
    /No usable sandbox|SUID sandbox|without --no-sandbox|Failed to move to new namespace/i,
    () =>
      'This machine does not let Chrome make its sandbox, as Ubuntu 23.10 and later and many containers do not. Install Google Chrome from its package, which is allowed to; or, for pages that you trust, add "--no-sandbox" to "browser.launch.args".',
  ],
  [
    /already running for|ProcessSingleton|profile appears to be in use/i,
    () => 'A profile serves one browser at a time. Close the other, and run Jest with --runInBand.',
  ],
  [
    /\bENOENT\b/,
    () => 'The file is there, so its loader is not: it was built for another system, as for glibc on Alpine.',
  ],
];

export function fixFor(message: string): string | undefined {
  for (const [pattern, fix] of CAUSES) {
    const found = pattern.exec(message);
    if (found) return fix(found);
  }
  return undefined;
}

/** The browser's own words, without its stack and registers, or Puppeteer's pointer to its own docs. */
export function wordsOf(message: string): string {
  return stripAnsi(message)
    .split('\n')
    .filter((line) => !/^\s*($|stderr:$|TROUBLESHOOTING|#\d+ |\w\w\w?: [\da-f]{16}|\[end of stack)/.test(line))
    .slice(0, 12)
    .join('\n');
}
