import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** What each package may import. docs/architecture.md says why. */
const BASE = ['model', 'system', 'session'];
const ALL = [
  ...BASE,
  'lifecycle',
  'results',
  'browser',
  'environment',
  'fixtures',
  'pages',
  'helpers',
  'report',
  'reporter',
];
const MAY_IMPORT = {
  model: [],
  system: ['model'],
  dom: ['model'],
  session: ['model', 'system'],
  lifecycle: BASE,
  results: BASE,
  browser: [...BASE, 'dom', 'lifecycle'],
  environment: [...BASE, 'lifecycle', 'results', 'browser'],
  fixtures: [...BASE, 'lifecycle'],
  pages: ['model', 'system', 'dom', 'lifecycle'],
  helpers: ['model', 'system', 'lifecycle', 'browser'],
  report: ['model', 'system', 'dom'],
  reporter: [...BASE, 'lifecycle', 'results', 'browser', 'fixtures', 'pages', 'helpers', 'report'],
  preset: ALL,
  cli: ALL,
};

const importRules = Object.entries(MAY_IMPORT).map(([name, allowed]) => ({
  files: [`packages/${name}/src/**`],
  rules: {
    '@typescript-eslint/no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^@limelight/(?!(${allowed.join('|')})$)`,
            message: `${name} may import: ${allowed.join(', ') || 'nothing'}.`,
          },
          { regex: '^\\..*/src(/|$)', message: 'Import another package by its name.' },
          {
            regex: '^puppeteer',
            allowTypeImports: true,
            message: 'Puppeteer loads on first use, through loadPuppeteer.',
          },
          ...(name === 'model' ? [{ regex: '^(node:)?(fs|net|child_process)', message: 'model does no I/O.' }] : []),
        ],
      },
    ],
  },
}));

export default defineConfig(
  { ignores: ['dist', '**/allure-results', '**/limelight-report', '**/.work'] },
  js.configs.recommended,
  {
    rules: {
      eqeqeq: 'error',
      'max-lines': ['error', 350],
      // `({}, use)` is how a fixture says that it needs no other.
      'no-empty-pattern': ['error', { allowObjectPatternsAsParameters: true }],
    },
  },
  {
    files: ['packages/*/src/**/*.{ts,tsx}'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      // Heavy libraries load on first use, and must do so synchronously.
      '@typescript-eslint/no-require-imports': 'off',
      // What a user's code threw is passed on as it is, Error or not.
      '@typescript-eslint/only-throw-error': 'off',
      '@typescript-eslint/prefer-promise-reject-errors': 'off',
      // The API's functions use no `this`, and are made to be passed around.
      '@typescript-eslint/unbound-method': 'off',
    },
  },
  importRules,
  { files: ['**/*.{js,mjs,cjs}'], languageOptions: { globals: globals.node } },
  { files: ['e2e/conformance/pages/*.jsx'], languageOptions: { parserOptions: { ecmaFeatures: { jsx: true } } } },
  {
    files: ['e2e/**', 'packages/*/test/**'],
    languageOptions: {
      globals: { ...globals.jest, ...globals.browser, page: false, browser: false, context: false, allure: false },
    },
    rules: { 'no-redeclare': ['error', { builtinGlobals: false }] },
  },
);
