import { fileURLToPath } from 'node:url'
import { SOURCES } from './scope.js'

export default {
  mutate: SOURCES,
  // Wording is not what the tests are for, and an emptied block or object seldom teaches anything.
  mutator: { excludedMutations: ['StringLiteral', 'BlockStatement', 'ObjectLiteral'] },
  ignoreStatic: true,
  plugins: ['quick-runner.js', 'sample.js'].map((name) => fileURLToPath(new URL(name, import.meta.url))),
  ignorers: ['sample'],
  testRunner: 'quick',
  coverageAnalysis: 'perTest',
  // The runner stops endless loops and slow survivors itself. This is the last resort.
  timeoutMS: 60_000,
  timeoutFactor: 0,
  dryRunTimeoutMinutes: 20,
  disableTypeChecks: false,
  ignorePatterns: ['/*', '!/package.json', '!/src-core', '!/src-main', '!/test'],
  tempDirName: 'test-results/stryker',
  reporters: ['progress', 'clear-text', 'html', 'json'],
  clearTextReporter: { reportMutants: false, reportTests: false },
  htmlReporter: { fileName: 'test-results/mutation.html' },
  jsonReporter: { fileName: 'test-results/mutation.json' },
}
