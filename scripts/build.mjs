// Bundles the workspaces into dist/, with types. Third-party dependencies stay outside, except those that a browser runs.
import { existsSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = resolve(dirname(fileURLToPath(import.meta.url)), '..');
const dist = join(root, 'dist');
const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const ENTRIES = [
  'index',
  'config',
  'environment',
  'reporter',
  'sequencer',
  'lifecycle',
  'globals',
  'jest-preset',
  'global-setup',
  'global-teardown',
];
/** The libraries that are bundled, since a browser runs them, and their licence files. */
const BUNDLED = {
  preact: 'LICENSE',
  anser: 'LICENSE',
  ivya: 'LICENCE',
  '@sinonjs/fake-timers': 'LICENSE',
  '@sinonjs/commons': 'LICENSE',
  'type-detect': 'LICENSE',
};

/** Node's modules are named by the parts of `model` that code for a browser does not use, and that are left out. */
const withoutNode = {
  name: 'without Node',
  setup: (plugin) =>
    plugin.onResolve({ filter: /^(node:|(timers|timers\/promises|perf_hooks|util)$)/ }, ({ path }) => ({
      path,
      external: true,
      sideEffects: false,
    })),
};

/** `import text from './module?source'` gives a module's bundled code, for a browser to run. */
const asSource = {
  name: 'source',
  setup(plugin) {
    plugin.onResolve({ filter: /\?source$/ }, ({ path, resolveDir }) => {
      const base = resolve(resolveDir, path.replace('?source', ''));
      return {
        path: relative(root, ['', '.ts', '.tsx'].map((extension) => base + extension).find(existsSync)),
        namespace: 'source',
      };
    });
    plugin.onLoad({ filter: /./, namespace: 'source' }, async ({ path }) => {
      const isFunction = path.endsWith('.page.ts');
      const { outputFiles } = await build({
        absWorkingDir: root,
        entryPoints: [path],
        bundle: true,
        minify: true,
        write: false,
        target: 'esnext',
        legalComments: 'none',
        external: Object.keys(manifest.dependencies),
        plugins: [withoutNode],
        format: isFunction ? 'esm' : 'iife',
      });
      const code = outputFiles[0].text.trim();
      if (/["']node:\w+["']/.test(code)) throw new Error(`${path} runs in a browser, but uses a module of Node's.`);
      return {
        contents: isFunction ? `(()=>{${code.replace(/export\{([\w$]+) as default\};$/, 'return $1')}})()` : code,
        loader: 'text',
      };
    });
  },
};

/** The entries of Jest's main process share one copy of their code, and so of its state. */
const mainProcess = {
  name: 'main process',
  setup: (plugin) =>
    plugin.onResolve({ filter: /^@limelight\/reporter$/ }, () => ({ path: './main.cjs', external: true })),
};

async function bundle() {
  // `.cjs`, because Jest's default transform passes over it even in a linked install.
  const common = {
    absWorkingDir: root,
    bundle: true,
    platform: 'node',
    target: 'node20',
    outdir: dist,
    outExtension: { '.js': '.cjs' },
    external: Object.keys(manifest.dependencies),
    alias: Object.fromEntries(
      readdirSync(join(root, 'packages')).map((name) => [`@limelight/${name}`, `./packages/${name}/src/index.ts`]),
    ),
    plugins: [asSource],
  };
  // Lets `require()` and `import` give the class itself, as well as its `default`.
  const footer = {
    js: 'if (module.exports.default) module.exports = Object.entries(module.exports).reduce((main, [name, value]) => Object.defineProperty(main, name, { value, writable: true }), module.exports.default);',
  };
  await Promise.all([
    build({
      ...common,
      entryPoints: { main: 'packages/reporter/src/index.ts', supervisor: 'packages/reporter/src/supervisor.ts' },
    }),
    build({
      ...common,
      footer,
      plugins: [asSource, mainProcess],
      entryPoints: ENTRIES.map((name) => `packages/preset/src/${name}.ts`),
    }),
    build({ ...common, entryPoints: { cli: 'packages/cli/src/main.ts' }, banner: { js: '#!/usr/bin/env node' } }),
  ]);
}

async function writeTypes() {
  const { default: ts } = await import('typescript');
  const { options } = ts.getParsedCommandLineOfConfigFile(join(root, 'tsconfig.json'), {}, ts.sys);
  const [packages, types] = [join(root, 'packages'), join(dist, 'types')];
  const paths = { '@limelight/*': [join(packages, '*/src/index.ts')] };
  const entries = ENTRIES.map((name) => join(packages, `preset/src/${name}.ts`));
  const program = ts.createProgram(entries, {
    ...options,
    paths,
    noEmit: false,
    noCheck: true,
    declaration: true,
    emitDeclarationOnly: true,
    rootDir: packages,
    outDir: types,
  });
  const texts = new Map();
  program.emit(undefined, (path, text) => texts.set(resolve(path), text));
  // Only what the entries lead to, with the workspaces' names made relative paths.
  const pending = new Set(ENTRIES.map((name) => join(types, `preset/src/${name}.d.ts`)));
  for (const path of pending) {
    const text = texts.get(path).replace(/(?<=from |import\()['"](@limelight\/\w+|\.[\w./-]*)['"]/g, (_, name) => {
      const base = name.startsWith('.') ? resolve(dirname(path), name) : join(types, name.split('/')[1], 'src');
      const target = [`${base}.d.ts`, join(base, 'index.d.ts')].find((candidate) => texts.has(candidate));
      pending.add(target);
      return `'./${relative(dirname(path), target)
        .split(sep)
        .join('/')
        .replace(/\.d\.ts$/, '.js')}'`;
    });
    mkdirSync(dirname(path), { recursive: true });
    // Puppeteer 26 is an ES module, whose types a CommonJS file may import only if it says so.
    const mode = "{ 'resolution-mode': 'import' }";
    writeFileSync(
      path,
      text
        .replace(/from 'puppeteer-core'/g, `$& with ${mode}`)
        .replace(/(import\(["']puppeteer-core["'])\)/g, `$1, { with: ${mode} })`),
    );
  }
}

function writeLicences() {
  const texts = Object.entries(BUNDLED).map(
    ([name, file]) => `${name}\n\n${readFileSync(join(root, 'node_modules', name, file), 'utf8')}`,
  );
  // ivya is made from Playwright's code, whose licence it does not carry. TypeScript's is the same text.
  const apache = readFileSync(join(root, 'node_modules/typescript/LICENSE.txt'), 'utf8');
  texts.push(`Parts of ivya are from Playwright, copyright Microsoft Corporation, under this licence.\n\n${apache}`);
  writeFileSync(
    join(dist, 'licenses.txt'),
    `The code that runs in browsers includes these libraries.\n\n${texts.join('\n\n')}`,
  );
}

rmSync(dist, { recursive: true, force: true });
await bundle();
writeLicences();
if (!process.argv.includes('--no-types')) await writeTypes();
