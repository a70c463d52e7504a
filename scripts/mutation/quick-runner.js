// A test runner for Stryker that loads the tests once. Its Vitest runner loads them again for every mutant, which takes
// seconds where the test that kills the mutant takes milliseconds.
import { declareClassPlugin, PluginKind } from '@stryker-mutator/api/plugin'
import { DryRunStatus, MutantRunStatus, TestStatus } from '@stryker-mutator/api/test-runner'
import { globSync, readFileSync, writeFileSync } from 'node:fs'
import { registerHooks } from 'node:module'
import { createContext, runInContext } from 'node:vm'
import { collectTests } from './collect-tests.js'
import { QUICK_TESTS, SLOW_TITLES } from './scope.js'

/** A mutant counts as surviving once it has passed tests for this much CPU time, so the score errs low. */
const MILLISECONDS_PER_MUTANT = Number(process.env.MUTATE_PATIENCE ?? 500)
/** A mutant that is reached this many times more often than the original is in an endless loop. */
const HIT_FACTOR = 50
/** So is one that keeps a test busy this long. That finds the loops that do not pass through the mutant. */
const LONGEST_TEST_MS = 15_000
/** A test that takes longer than this in the first run is left out. */
const LONGEST_QUICK_TEST_MS = 3000
/** What the first run measured. It is a file because Stryker starts a new process after a timeout. */
const PROFILE = 'test-profile.json'

globalThis.__stryker__ ??= {}
const stryker = globalThis.__stryker__

// Instrumented code goes on counting coverage while a mutant is active, which slows the numerical loops tenfold.
registerHooks({
  load(url, context, next) {
    const loaded = next(url, context)
    if (!url.includes('/src-core/')) return loaded
    const source = String(loaded.source).replace('function cover() {', '$& if (ns.activeMutant !== undefined) return;')
    return { ...loaded, source }
  },
})

function cpuMilliseconds() {
  const { user, system } = process.cpuUsage()
  return (user + system) / 1000
}

const interruptible = createContext()

async function attempt({ run }, timeout) {
  const start = cpuMilliseconds()
  try {
    interruptible.run = run
    await runInContext('run()', interruptible, { timeout })
    return { timeSpentMs: cpuMilliseconds() - start }
  } catch (error) {
    const timedOut = error?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT'
    return { timeSpentMs: cpuMilliseconds() - start, failureMessage: String(error).slice(0, 300), timedOut }
  }
}

class QuickRunner {
  #tests = []
  #profile
  /** For each source file, the line of the mutant that each test last killed there. */
  #kills = new Map()

  /** Static mutants are left out, so nothing needs reloading. Saying so would have Stryker start a process for each. */
  capabilities() {
    return { reloadEnvironment: true }
  }

  async init() {
    const tests = await collectTests(globSync(QUICK_TESTS).sort())
    this.#tests = tests
      .filter(({ name }) => !SLOW_TITLES.test(name))
      .map((test, place) => ({ ...test, id: String(place) }))
  }

  async dryRun() {
    const tests = []
    for (const test of this.#tests) {
      stryker.currentTestId = test.id
      const { timedOut, ...outcome } = await attempt(test, LONGEST_QUICK_TEST_MS)
      // With no coverage, a test is never asked for again.
      if (timedOut && stryker.mutantCoverage) delete stryker.mutantCoverage.perTest[test.id]
      const status = timedOut ? TestStatus.Skipped : outcome.failureMessage ? TestStatus.Failed : TestStatus.Success
      tests.push({ id: test.id, name: test.name, status, ...outcome })
    }
    stryker.currentTestId = undefined
    const { mutantCoverage } = stryker
    const profile = tests.map(({ id, timeSpentMs }) => ({ cost: timeSpentMs, hits: mutantCoverage.perTest[id] }))
    writeFileSync(PROFILE, JSON.stringify(profile))
    return { status: DryRunStatus.Complete, tests, mutantCoverage }
  }

  /** First the tests that killed a mutant nearby, then each test file's cheapest, so that no one file uses up the time. */
  #inOrder(ids, { fileName, location }) {
    const kills = this.#kills.get(fileName) ?? new Map()
    const spentByFile = new Map()
    const ranked = ids
      .toSorted((a, b) => this.#profile[a].cost - this.#profile[b].cost)
      .map((id) => {
        const { file } = this.#tests[id]
        const { cost } = this.#profile[id]
        spentByFile.set(file, (spentByFile.get(file) ?? 0) + cost)
        const rank = kills.has(id) ? -1 / (1 + Math.abs(kills.get(id) - location.start.line)) : spentByFile.get(file)
        return { id, rank }
      })
    return ranked.sort((a, b) => a.rank - b.rank).map(({ id }) => id)
  }

  async mutantRun({ activeMutant, testFilter }) {
    this.#profile ??= JSON.parse(readFileSync(PROFILE, 'utf8'))
    const { fileName, location } = activeMutant
    const deadline = cpuMilliseconds() + MILLISECONDS_PER_MUTANT
    stryker.activeMutant = activeMutant.id
    let nrOfTests = 0
    for (const id of this.#inOrder(testFilter, activeMutant)) {
      const { cost, hits } = this.#profile[id]
      // The cost was measured while counting coverage, which about doubles it.
      if (nrOfTests > 0 && cpuMilliseconds() + cost / 2 > deadline) continue
      stryker.hitCount = 0
      stryker.hitLimit = HIT_FACTOR * (hits[activeMutant.id] + 1000)
      const { failureMessage, timedOut } = await attempt(this.#tests[id], LONGEST_TEST_MS + Math.round(5 * cost))
      nrOfTests++
      if (timedOut || stryker.hitCount > stryker.hitLimit)
        return { status: MutantRunStatus.Timeout, reason: 'An endless loop' }
      if (failureMessage && (await this.#passesUnmutated(id))) {
        this.#kills.set(fileName, (this.#kills.get(fileName) ?? new Map()).set(id, location.start.line))
        return { status: MutantRunStatus.Killed, failureMessage, killedBy: [id], nrOfTests }
      }
      // An earlier mutant has spoilt something that tests share. Stryker restarts a runner that throws, and tries again.
      if (failureMessage) throw new Error(`"${this.#tests[id].name}" fails without the mutant.`)
    }
    return { status: MutantRunStatus.Survived, nrOfTests }
  }

  async #passesUnmutated(id) {
    stryker.activeMutant = 'none'
    return !(await attempt(this.#tests[id])).failureMessage
  }
}

export const strykerPlugins = [declareClassPlugin(PluginKind.TestRunner, 'quick', QuickRunner)]
