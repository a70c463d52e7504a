import { describe, expect, test } from 'vitest'
import { labSpecSchema, parseSpec } from '../../../src-core/contract/spec.ts'
import { checkSpecSchema, placeboSpecSchema } from '../../../src-core/spec/specs.ts'
import { parseFormula } from '../../../src-core/model/formula.ts'
import { checkDesign } from '../../../src-core/simulation/design-check.ts'
import { EXPERIMENTS, runExperiment } from '../../../src-core/simulation/experiments.ts'
import { planLab, simulate } from '../../../src-core/simulation/lab.ts'
import { placeboLaws } from '../../../src-core/simulation/placebo.ts'
import { parseSizes } from '../../../src-core/simulation/scenarios/cluster-sizes.ts'
import { generatedScenario } from '../../../src-core/simulation/scenarios/generated.ts'
import { runTask } from '../../../src-core/simulation/tasks.ts'
import { worded } from '../../../src-core/contract/message.ts'
import { runTest } from '../../../src-core/inference/method.ts'
import { methodById } from '../../../src-core/inference/methods.ts'
import { Random } from '../../../src-core/numerics/random.ts'
import { expectClose } from '../support/checks.ts'
import { total } from '../support/literal.ts'
import { panelRows } from '../support/panels.ts'
import { inline, microRows, run, specFor, tableFrom, upTo } from '../support/samples.ts'

const lab = (input) => parseSpec(labSpecSchema, input)
const expectRate = ({ rate }, expected, reps) =>
  expect(Math.abs(rate - expected), `${rate} against ${expected}`).toBeLessThan(
    4 * Math.sqrt((expected * (1 - expected)) / reps),
  )

describe('the Lab', () => {
  test.each(['continuous', 'treatment', 'did', 'staggered', 'two-period'])(
    '%s: sums drawn directly behave like rows drawn one by one',
    (design) => {
      const scenario = generatedScenario({
        spec: lab({ design, clusters: 6, sizes: 'list=2,3,7,12,22,40', rhoE: 0.2, treat: 'largest' }),
        treated: 2,
      })
      const [random, settings] = [new Random(design), { alpha: 0.05, tail: 'symmetric', purpose: 'decision' }]
      const methods = ['classical', 'cv1', ...(['continuous', 'staggered'].includes(design) ? [] : ['hc1'])]
      const [direct, byRow] = ['draw', 'drawOnRows'].map((how) =>
        upTo(2000).map((i) => scenario(i, random)[how](random)),
      )
      for (const id of methods) {
        const [left, right] = [direct, byRow].map(
          (fits) =>
            fits.filter(({ estimate }) => runTest(methodById(id), { estimate, nullValues: [0], settings }).p <= 0.3)
              .length / 2000,
        )
        expectRate({ rate: left }, right, 1000)
      }
    },
  )

  test('the classical test is exact with independent errors', async () => {
    const { runs } = await simulate(
      lab({ design: 'continuous', clusters: 4, rows: 14, rhoE: 0, methods: ['classical'], reps: 20_000 }),
      inline,
    )
    expectRate(runs[0].rates.classical, 0.05, 20_000)
  })

  test('stopping early decides as all the draws would', () => {
    // One replication a stream, since stopping changes which draws later replications get.
    for (const seed of upTo(60)) {
      const spec = lab({
        design: 'did',
        clusters: 30,
        effect: 0.15,
        reps: 1,
        seed,
        methods: ['wcr', 'wcu-s', 'pairs', 'residual', 'ri-t'],
      })
      const [stoppedEarly, full] = ['decision', 'p-value'].map(
        (purpose) => runTask(planLab(spec, purpose)[0].tasks[0]).methods,
      )
      for (const id of spec.methods) expect(stoppedEarly[id].p[0] <= 0.05).toBe(full[id].p[0] <= 0.05)
    }
  })

  test('results do not depend on the threads, the order of finishing or the other methods', async () => {
    const spec = lab({
      design: 'staggered',
      clusters: 8,
      sizes: 'uniform=20:60',
      treated: [2, 5],
      methods: ['wcr', 'wr', 'recommended'],
      reps: 100,
    })
    const disorderly = {
      threads: 5,
      run: (task) => new Promise((resolve) => setTimeout(() => resolve(runTask(task)), 9 - (task.first % 9))),
    }
    const result = await simulate(spec, inline)
    expect(await simulate(spec, disorderly)).toEqual(result)
    expect((await simulate({ ...spec, methods: ['wr'] }, inline)).runs[1].rates.wr).toEqual(result.runs[1].rates.wr)
  })

  test('reports partial results, and stops handing out work when cancelled', async () => {
    const [spec, seen] = [lab({ design: 'treatment', clusters: 10, methods: ['cv1'], reps: 640 }), []]
    let started = 0
    const runner = {
      threads: 1,
      onProgress: (progress) => seen.push(progress),
      run: async (task) => (++started > 3 ? Promise.reject(new Error('cancelled')) : runTask(task)),
    }
    await expect(simulate(spec, runner)).rejects.toThrow('cancelled')
    expect([started < 6, seen[0].partial.runs[0].reps]).toEqual([true, 20])
  })

  test('sizes follow the papers', () => {
    const ends = (input) =>
      (({ fixed }) => [fixed[0], fixed.at(-1), total(fixed)])(parseSizes(lab({ design: 'did', ...input })))
    expect(ends({ clusters: 50, sizes: 'states' })).toEqual([4, 242, 2000])
    expect(ends({ clusters: 100, rows: 2000, sizes: 'states' })).toEqual([2, 121, 2000])
    expect(ends({ clusters: 20, rows: 1000, sizes: 'gamma=3' })).toEqual([8, 155, 1000])
    expect(() => ends({ clusters: 20, rows: 40, sizes: 'gamma=8' })).toThrow(/would be empty/)
    expect(() => ends({ clusters: 20, sizes: 'uniform=9' })).toThrow(/not understood/)
  })

  test.each(EXPERIMENTS.map(({ id }) => id))('the preset %s fills every series', async (id) => {
    const { panels } = await runExperiment(
      { id, reps: id.startsWith('fp') ? 8 : 2, seed: 1 },
      { threads: 1, run: async (task) => runTask(task) },
    )
    expect(
      panels
        .flatMap(({ series }) => series)
        .filter(({ points }) => points.length === 0 || !points.every(({ y }) => Number.isFinite(y))),
    ).toEqual([])
  })
})

describe('placebo laws', () => {
  const rows = microRows(1, 5, 4)
  const placebo = (options) =>
    placeboLaws(
      tableFrom(rows),
      parseSpec(placeboSpecSchema, {
        ...parseFormula('y ~ x | g + t'),
        cluster: ['g'],
        time: 't',
        start: [1, 2],
        treated: [2],
        ...options,
      }),
      inline,
    )

  test.each([{}, { commonStart: true }, { aggregate: true }, { effect: 1.5, weights: 'w' }])(
    'enumerated laws equal an analysis of each, with %o',
    async ({ commonStart, effect = 0, ...shared }) => {
      const methods = ['hc1', 'cv1', 'cv1-gstar', 'cv2', 'cv3', 'wcr', 'wcr-s', 'conley-taber']
      const options = { ...shared, methods, level: 0.6, wildWeights: 'rademacher' }
      const timings = commonStart
        ? [
            [1, 1],
            [2, 2],
          ]
        : [
            [1, 1],
            [1, 2],
            [2, 1],
            [2, 2],
          ]
      const laws = upTo(5).flatMap((a) =>
        upTo(a).flatMap((b) => timings.map(([first, second]) => ({ [a]: first, [b]: second }))),
      )
      const analyses = laws.map((law) => {
        const data = rows.map((row) => ({
          ...row,
          d: +(row.t >= law[row.g]),
          y: row.y + effect * (row.t >= law[row.g]),
        }))
        return run(data, 'y ~ d + x | g + t', { ...options, time: 't' }).tests
      })
      const [{ reps, enumerated, rates }] = (await placebo({ ...options, commonStart, effect })).runs
      expect([reps, enumerated]).toEqual([laws.length, true])
      for (const id of methods)
        expect(rates[id].rate, id).toBe(analyses.filter((tests) => tests[id].p <= 0.4).length / laws.length)
    },
  )

  test('the really treated rows are left out', async () => {
    const result = await placebo({ regressors: ['d', 'x'], realTreatment: 'd', methods: ['cv1'] })
    expect(result.runs).toEqual((await placebo({ where: 'd == 0', methods: ['cv1'] })).runs)
    expect(worded(result).notes.join()).toContain(`${rows.filter(({ d }) => d).length} really treated rows`)
  })

  test("rejection is also given by the treated cluster's size", async () => {
    const [{ bySize }] = (await placebo({ treated: [1], methods: ['cv1'] })).runs
    expect(bySize.map(({ size, reps }) => [size, reps])).toEqual([9, 15, 21, 27, 33].map((size) => [size, 2]))
  })

  test('impossible laws are refused', async () => {
    await expect(placebo({ start: [7, 9] })).rejects.toThrow(/runs from 0 to 3/)
    await expect(placebo({ treated: [6] })).rejects.toThrow(/at most 5/)
    await expect(placebo({ time: undefined, start: undefined, fixedEffects: ['g'] })).rejects.toThrow(
      /No placebo law was identified/,
    )
  })
})

describe('the design check', () => {
  const check = (rows, formula, analysis, options) =>
    checkDesign(
      tableFrom(rows),
      parseSpec(checkSpecSchema, { analysis: specFor(formula, analysis), ...options }),
      inline,
    )

  test('rejects as often as analyses of outcomes drawn row by row', async () => {
    const [rows, random, methods] = [microRows(1), new Random('check'), ['classical', 'hc1', 'cv1']]
    const analyses = upTo(700).map(() => {
      const shared = upTo(6).map(() => Math.sqrt(0.3) * random.normal())
      return run(
        rows.map((row) => ({ ...row, y: shared[row.g] + Math.sqrt(0.7) * random.normal() })),
        'y ~ x + c | t',
        { methods },
      ).tests
    })
    const { runs, errors } = await check(rows, 'y ~ x + c | t', { methods }, { rhoE: 0.3, reps: 4000 })
    expect(errors.rhoE).toBe(0.3)
    for (const id of methods)
      expectRate(runs[0].rates[id], analyses.filter((tests) => tests[id].p <= 0.05).length / 700, 600)
  })

  test('recovers persistent shocks from the data, which then mislead the unclustered test', async () => {
    const rows = panelRows(1, { groups: 200, periods: 10, serial: 0.7, startOf: (g) => (g % 2 ? 5 : 99) })
    const random = new Random('rows')
    const micro = rows.flatMap((row) => upTo(4).map(() => ({ ...row, y: row.y + 2 * random.normal() })))
    const { errors, runs } = await check(
      micro,
      'y ~ d | g + t',
      { time: 't', methods: ['classical', 'cv1'] },
      { reps: 600 },
    )
    expectClose([errors.rhoE, errors.serial, errors.sd], [0.2, 0.7, Math.sqrt(5)], 0.2)
    expect(runs[0].rates.classical.rate).toBeGreaterThan(0.15)
    expectRate(runs[0].rates.cv1, 0.05, 600)
  })

  test('draws the same errors for row methods whether time is given or read from the fixed effects', async () => {
    const [given, inferred] = await Promise.all(
      [{ time: 't' }, {}].map((time) =>
        check(microRows(1), 'y ~ d | g + t', { ...time, methods: ['hc1'] }, { reps: 200 }),
      ),
    )
    expect(inferred.runs).toEqual(given.runs)
  })

  test('finds the smallest detectable effect near 2.8 standard errors', async () => {
    const rows = panelRows(2, { groups: 60, periods: 2, startOf: (g) => (g % 2 ? 1 : 9) })
    const { power, errors } = await check(
      rows,
      'y ~ d | g + t',
      { methods: ['cv1', 'recommended'] },
      { power: true, reps: 1000 },
    )
    expectClose(power.detectable.cv1, 2.85 * errors.sd * Math.sqrt(4 / 30), 0.08)
    expect(power.points.at(-1).rates.recommended.rate).toBeGreaterThan(0.99)
  })
})
