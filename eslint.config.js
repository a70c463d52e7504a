import js from '@eslint/js'
import svelte from 'eslint-plugin-svelte'
import { defineConfig, globalIgnores } from 'eslint/config'
import globals from 'globals'
import { builtinModules } from 'node:module'
import ts from 'typescript-eslint'
import { plainReading } from './scripts/plain-reading-rules.js'
import svelteConfig from './svelte.config.js'

/** The core's layers, lowest first. Each may import its own row and those before it. */
const LAYERS = [
  ['contract', 'numerics'],
  ['data'],
  ['model'],
  ['linear'],
  ['diagnostics', 'inference'],
  ['estimators'],
  ['spec'],
  ['review'],
  ['analysis'],
  ['simulation', 'report'],
  ['port'],
]

const folders = (names) => `(^|/)(${names.join('|')})/`
const NO_NODE = { regex: `^(node:|(${builtinModules.join('|')})$)`, message: 'This code also runs without Node.' }
const NO_ELECTRON = { regex: '^electron($|/)', message: 'Only src-main/electron knows of Electron.' }
const NO_MAIN = { regex: folders(['src-main']), message: 'Imports point towards the core.' }
const NO_RENDERER = { regex: folders(['src-renderer']), message: 'Imports point towards the core.' }
const NO_HOSTS = { regex: '^[./]+/(browser|electron|cli)/', message: 'The engine knows nothing of its hosts.' }
const NO_STATISTICS = {
  regex: `src-core/(numerics|linear|diagnostics|inference|estimators|review|analysis|simulation)/`,
  message: 'Statistics belong in the engine: ask through the port.',
}
const NO_COMPRESSION = {
  regex: '^[./]+/linear/',
  message: 'Frames are private to the linear estimators and their tests.',
}
const OFFLINE = 'Wildly never uses the network. Only src-main/browser listens, on loopback.'
const NO_NETWORK = { regex: '^(node:)?(https?|http2|net|tls|dgram|dns|inspector|ws|undici)($|/)', message: OFFLINE }
const NO_PROGRAMS = { regex: '^(node:)?(child_process|cluster|vm)$', message: 'The engine starts no programs.' }
const NETWORK_GLOBALS = ['fetch', 'WebSocket', 'EventSource', 'XMLHttpRequest', 'RTCPeerConnection', 'WebTransport']

const UNAWAITED_PROPERTY = {
  selector: 'ExpressionStatement > CallExpression[callee.object.name="fc"][callee.property.name="assert"]',
  message: 'Await this, or its failure is not pinned on the test.',
}

/** Refuses these modules in `import` statements and in `import()` alike. */
function forbid(files, patterns) {
  const dynamic = patterns.map(({ regex, message }) => ({
    selector: `ImportExpression[source.value=/${regex.replaceAll('/', '\\x2F')}/]`,
    message,
  }))
  return {
    files,
    rules: { 'no-restricted-imports': ['error', { patterns }], 'no-restricted-syntax': ['error', ...dynamic] },
  }
}

const PURE = [NO_NODE, NO_ELECTRON, NO_MAIN, NO_RENDERER, NO_NETWORK]
const layerRules = LAYERS.slice(0, -1).flatMap((names, row) => {
  const above = {
    regex: `^[./]+/(${LAYERS.slice(row + 1)
      .flat()
      .join('|')})/`,
    message: 'Layers import downward only.',
  }
  return names.map((name) => {
    const compression = name === 'analysis' || name === 'report' ? [NO_COMPRESSION] : []
    return forbid([`src-core/${name}/**`], [...PURE, above, ...compression])
  })
})

export default defineConfig(
  globalIgnores(['out', 'dist', 'test-results', 'playwright-report', '**/*.generated.ts']),
  js.configs.recommended,
  ts.configs.recommended,
  svelte.configs.recommended,
  {
    files: ['src-{core,main,renderer}/**/*.ts'],
    ignores: ['src-core/numerics/assembly/**', '**/*.svelte.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
  },
  {
    rules: {
      eqeqeq: 'error',
      'no-eval': 'error',
      'no-new-func': 'error',
      // Interfaces here declare plain functions with method syntax.
      '@typescript-eslint/unbound-method': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  { ignores: ['src-{core,renderer}/**'], languageOptions: { globals: globals.node } },
  // AssemblyScript has one kind of equality.
  { files: ['src-core/numerics/assembly/**'], rules: { eqeqeq: 'off' } },
  { files: ['src-renderer/**'], languageOptions: { globals: globals.browser } },
  {
    files: ['**/*.svelte', '**/*.svelte.ts'],
    languageOptions: { parserOptions: { parser: ts.parser, svelteConfig } },
    // The type checker knows the names, generics among them.
    rules: { 'no-undef': 'off' },
  },

  plainReading,
  {
    files: ['src-core/**', 'src-main/files/**', 'src-main/library*.ts'],
    rules: {
      'no-restricted-properties': [
        'error',
        ...['groupBy', 'withResolvers'].map((property) => ({ property, message: 'The library must run on Node 20.' })),
      ],
    },
  },
  { files: ['test/**'], rules: { 'no-restricted-syntax': ['error', UNAWAITED_PROPERTY] } },

  forbid(['src-core/**'], PURE),
  layerRules,
  forbid(['src-renderer/**'], [NO_NODE, NO_ELECTRON, NO_MAIN, NO_STATISTICS]),
  forbid(['src-main/**'], [NO_ELECTRON, NO_RENDERER, NO_NETWORK]),
  forbid(['src-main/{engine,files}/**'], [NO_ELECTRON, NO_RENDERER, NO_NETWORK, NO_PROGRAMS, NO_HOSTS]),
  forbid(['src-main/electron/**'], [NO_RENDERER, NO_NETWORK]),
  forbid(['src-main/browser/**'], [NO_ELECTRON, NO_RENDERER]),
  {
    files: ['src-{core,main,renderer}/**'],
    ignores: ['src-renderer/host/browser-host.ts'],
    rules: {
      'no-restricted-globals': [
        'error',
        { globals: NETWORK_GLOBALS.map((name) => ({ name, message: OFFLINE })), checkGlobalObject: true },
      ],
    },
  },
)
