import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { experimentSpecSchema, labSpecSchema } from '../../../src-core/contract/spec.ts'
import { analysisSpecSchema, checkSpecSchema, placeboSpecSchema } from '../../../src-core/spec/specs.ts'
import { importOptionsSchema } from '../../../src-core/data/import/options.ts'
import { commandArguments, commandFor, commandLines } from '../../../src-core/report/command.ts'
import { loadSolver } from '../../../src-main/cli/compute.ts'
import { createService } from '../../../src-main/engine/service.ts'
import { analysed } from '../../core/report/fixtures.ts'
import { HOSTILE } from '../../core/report/tables.ts'
import { FOLDER, PANEL_FILE, wildly, wildlyJson } from './harness.ts'

vi.mock('../../../src-main/cli/compute.ts', { spy: true })

const onWindows = process.platform === 'win32'

const argumentsOf = (request) => (onWindows ? commandArguments(request) : shellArguments(commandFor(request)))

/** The arguments that a real shell makes of a command. */
function shellArguments(command) {
  return execFileSync('sh', ['-c', `wildly() { printf '%s\\0' "$@"; }; ${command}`], { encoding: 'utf8' })
    .split('\0')
    .slice(0, -1)
}

describe('the command that the window shows', () => {
  const odd = `\`${HOSTILE}\``
  const model = {
    estimator: 'least-squares',
    repairTwoWay: true,
    outcome: 'log(y + 9)',
    regressors: [odd, 'factor(year, ref = 2002)', 'law:x'],
    intercept: false,
    fixedEffects: ['state:year'],
    cluster: ['state', '`a, b`'],
    weights: 'w',
    instrument: `${odd} = z + log(q)`,
    time: 'year',
    cellSize: '-n',
    define: ['q = state == "it\'s $HOME, `x` \\\\"', 'r = 1'],
    where: 'year >= -1 & !law',
    by: 'cohort',
    leads: 3,
    lags: 0,
    unit: odd,
    comparison: 'never',
    feDof: 'full',
    aggregate: true,
  }
  const tests = { methods: ['cv1', 'recommended'], level: 0.9, wildWeights: 'mammen', tail: 'lower', seed: -3 }
  const analysis = {
    ...model,
    ...tests,
    param: [odd, 'factor(year, ref = 2002)'],
    testing: 'combination',
    combination: [-1, 1e-7],
    null: [-0.5, 2],
    draws: 99,
    drawBy: ['state', 'year'],
    rho: 0,
    finerCluster: odd,
    gStarDf: 'itself',
    varianceCovariates: ['x'],
    accept: ['draw-by', 'few-draws'],
    verify: true,
  }
  const simulation = { effect: -0.25, reps: 7, draws: 19 }

  it.each([
    ['test', analysisSpecSchema, { ...analysis, splitBy: 'x > 0' }],
    [
      'check',
      checkSpecSchema,
      { analysis: { ...analysis, draws: 9999 }, reps: 7, draws: 19, rhoE: 0, serial: -0.5, power: true },
    ],
    [
      'placebo',
      placeboSpecSchema,
      {
        ...model,
        ...tests,
        ...simulation,
        treated: [3],
        start: [-2, '2020-01-01 10:30'],
        commonStart: true,
        realTreatment: 'law',
        keepTreated: true,
      },
    ],
    [
      'simulate',
      labSpecSchema,
      {
        ...tests,
        ...simulation,
        design: 'did',
        clusters: 3,
        rows: 60,
        sizes: 'list=10,20,30',
        rhoX: 0,
        rhoE: 0.5,
        treated: [1, 2],
        treat: 'largest',
        afterShare: 0.25,
        periods: 4,
        aggregate: true,
      },
    ],
    ['experiment', experimentSpecSchema, { id: 'any', reps: 7, seed: 2 }],
  ])('sets every field of a %s', async (kind, schema, input) => {
    expect(Object.keys(input).sort()).toEqual(Object.keys(schema.shape).sort())
    const importOptions = {
      sheet: 'Sheet 1',
      delimiter: ',',
      encoding: 'utf-8',
      headerRow: 0,
      skipEnd: 2,
      padRows: true,
      decimal: 'point',
      dateOrder: 'dmy',
      missing: ['-99', 'a,b'],
      notMissing: ['NA'],
      kinds: { [HOSTILE]: 'text', x: 'number' },
      keepRows: [3, 9],
      dropRows: [4],
      totals: 'keep',
      mergeNames: ['a,b', 'x'],
    }
    expect(Object.keys(importOptions).sort()).toEqual(Object.keys(importOptionsSchema.shape).sort())
    const data = ['simulate', 'experiment'].includes(kind) ? {} : { data: { file: 'my data.csv', importOptions } }
    const request = { kind, spec: schema.parse(input), ...data }

    vi.mocked(loadSolver).mockRejectedValueOnce(new Error('parsed'))
    expect((await wildly(...argumentsOf(request))).stderr).toContain('parsed')
    expect(loadSolver).toHaveBeenLastCalledWith(request)
  })

  it.skipIf(onWindows)('is the same command when the report breaks it into lines', () => {
    const request = { kind: 'test', spec: analysisSpecSchema.parse(analysis), data: { file: 'a.csv' } }
    expect(commandLines(request).length).toBeGreaterThan(3)
    expect(shellArguments(commandLines(request).join('\n'))).toEqual(commandArguments(request))
  })

  it('leaves out the defaults', () => {
    expect(commandFor(analysed({ draws: 9999 }))).toBe(
      "wildly test panel.csv --model 'y ~ law + x | state + year' --cluster state --param law --time year",
    )
  })

  it("is quoted for Windows' Command Prompt on request", () => {
    expect(commandFor(analysed({ where: 'state != "5% a"' }), 'windows')).toContain('--where "state != ""5"^%" a"""')
  })

  it("gives the window's results from a project that is open, with its steps", async () => {
    const service = createService(join(FOLDER, 'home'))
    onTestFinished(() => service.close())
    const { api } = service
    await api.importData(service.choose(PANEL_FILE).handle, {})
    const steps = [
      { type: 'compute', name: 'x squared', expression: 'x^2' },
      { type: 'filter', expression: 'code != 7105' },
    ]
    await api.setSteps(steps, 'Prepare')
    const draft = {
      outcome: 'y',
      regressors: ['law', '`x squared`'],
      param: ['law'],
      fixedEffects: ['state', 'year'],
      cluster: ['state'],
      time: 'year',
      draws: 199,
    }
    const id = await api.addAnalysis(draft)
    const project = join(FOLDER, 'kept.wildly')
    await service.saveAs(project)

    const runs = { test: {}, check: { reps: 40, draws: 19 }, placebo: { treated: [2], reps: 40, draws: 19 } }
    for (const [kind, options] of Object.entries(runs)) {
      await api.run(`${kind}:${id}`, options)
      const { item } = await vi.waitUntil(() => api.saved(`${kind}:${id}`), { timeout: 100_000 })
      const args = argumentsOf({ ...item, data: { ...item.data, file: join(FOLDER, item.data.file) } })
      expect(await wildlyJson(...args)).toEqual(JSON.parse(JSON.stringify(item.result)))
    }
  })
})
