// Lists the built package's public API in api/. With --check, fails instead if the listing is out of date.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { root } from './setup.mjs';

const require = createRequire(import.meta.url);
const read = (...parts) => readFileSync(join(root, ...parts), 'utf8').replaceAll('\r\n', '\n');
const entries = Object.entries(JSON.parse(read('package.json')).exports).filter(([, { types }]) => types);
const fenced = (language, text) => `\`\`\`${language}\n${text.trim()}\n\`\`\``;

/** API Extractor's report of each entry point, with the types that its exports lead to. */
function typeReports() {
  const scratch = mkdtempSync(join(tmpdir(), 'limelight-api-'));
  const configs = entries.map(([subpath, { types }]) =>
    ExtractorConfig.prepare({
      packageJsonFullPath: join(root, 'package.json'),
      configObject: {
        projectFolder: root,
        mainEntryPointFilePath: join(root, types),
        newlineKind: 'lf',
        compiler: { overrideTsconfig: { compilerOptions: { module: 'node16', target: 'es2022', skipLibCheck: true } } },
        apiReport: {
          enabled: true,
          includeForgottenExports: true,
          reportFileName: subpath.slice(2) || 'index',
          reportFolder: scratch,
          reportTempFolder: join(scratch, 'temp'),
        },
      },
    }),
  );
  const additionalEntryPoints = configs.map(({ mainEntryPointFilePath }) => mainEntryPointFilePath);
  const compilerState = CompilerState.create(configs[0], { additionalEntryPoints });
  for (const config of configs)
    Extractor.invoke(config, {
      compilerState,
      localBuild: true,
      messageCallback: (message) => (message.handled = true),
    });
  const reports = readdirSync(scratch)
    .filter((name) => name.endsWith('.md'))
    // A doc comment that comes or goes is no change to the API.
    .map((name) => [
      name,
      readFileSync(join(scratch, name), 'utf8').replace(/^ *\/\/ (@public.*|\(undocumented\))\n/gm, ''),
    ]);
  rmSync(scratch, { recursive: true });
  return reports;
}

/** The schema lists its names when it meets one that is like none of them. */
function optionNames() {
  const { createPreset } = require(join(root, 'dist/config.cjs'));
  const namesAt = (path) => {
    try {
      createPreset(path.reduceRight((inner, name) => ({ [name]: inner }), { zzzzzzzzzzzzzzzz: 1 }));
    } catch ({ message }) {
      return new RegExp(`"${[...path, 'z+'].join('\\.')}" .*The options here are (.*)\\.`)
        .exec(message)?.[1]
        .split(', ');
    }
  };
  const under = (path) =>
    (namesAt(path) ?? []).flatMap((name) => [[...path, name].join('.'), ...under([...path, name])]);
  return under([]);
}

/** What types do not show. */
function otherSurfaces() {
  const exported = entries.map(([subpath, entry]) => {
    const names = Object.getOwnPropertyNames(require(join(root, entry.default)));
    const own = names.filter((name) => !['__esModule', 'length', 'name', 'prototype'].includes(name));
    return `${subpath}: ${own.sort().join(', ')}`.trim();
  });
  const bundles = readdirSync(join(root, 'dist')).filter((name) => name.endsWith('.cjs'));
  const variables = bundles.flatMap(
    (name) => read('dist', name).match(/\b(LIMELIGHT|ALLURE|JEST_PUPPETEER|PUPPETEER)_[A-Z_]+/g) ?? [],
  );
  const globals = read('dist/types/preset/src/globals.d.ts');
  const sections = {
    'Exports at run time': fenced('text', exported.join('\n')),
    Globals: fenced('ts', globals.slice(globals.indexOf('declare global')).replace(/^ *\/\*\*.*\n/gm, '')),
    Options: fenced('text', optionNames().sort().join('\n')),
    Variables: fenced(
      'text',
      [...new Set(variables)]
        .filter((name) => !/_INTERNAL_|^ALLURE_ID$/.test(name))
        .sort()
        .join('\n'),
    ),
    'Commands and flags': fenced(
      'text',
      execFileSync(process.execPath, [join(root, 'dist/cli.cjs'), '--help']).toString(),
    ),
  };
  const text = Object.entries(sections).map(([title, body]) => `## ${title}\n\n${body}\n`);
  return ['runtime.api.md', text.join('\n')];
}

const listing = new Map([...typeReports(), otherSurfaces()]);
const folder = join(root, 'api');
const kept = existsSync(folder) ? readdirSync(folder) : [];
if (process.argv.includes('--check')) {
  const changed = [...new Set([...kept, ...listing.keys()])].filter(
    (name) => !kept.includes(name) || read('api', name) !== listing.get(name),
  );
  if (changed.length > 0) {
    console.error(
      `The public API differs from api/${changed.join(', api/')}. If that is meant, run "npm run api" and commit it.`,
    );
    process.exitCode = 1;
  }
} else {
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of listing) writeFileSync(join(folder, name), text);
}
