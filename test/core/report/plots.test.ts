import { describe, expect, it } from 'vitest'
import { analysisPlots, bootstrapPlot, simulationPlots } from '../../../src-core/report/plots/index.ts'
import { plotToSvg } from '../../../src-core/report/writers/svg.ts'
import { analysed, awkwardAnalysis, simulated, STATES, withResult } from './fixtures.ts'
import { HOSTILE } from './tables.ts'

const item = analysed({ methods: ['cv1', 'wcr', 'ferman-pinto'] })
const plotOf = ({ result }, id) => analysisPlots(result).find((plot) => plot.id === id)
const pointsOf = (plot, label = undefined) =>
  plot.series.flatMap((series) => (!label || series.label === label ? series.points : []))

function expectDrawable(plot) {
  expect(plot.x.title && plot.y.title && plot.caption).toBeTruthy()
  // JSON turns NaN and the infinities into null.
  expect(JSON.stringify(plot)).not.toMatch(/:null/)
  expect(plotToSvg(plot)).not.toMatch(/NaN|Infinity|undefined/)
}

describe('the plots of an analysis', () => {
  it('are all there for a panel with few treated states', () => {
    const plots = analysisPlots(item.result)
    expect(plots.map(({ id }) => id).join(' ')).toBe(
      'intervals bootstrap p-curve cluster-sizes influence treatment-timing group-means group-contrasts',
    )
    plots.forEach(expectDrawable)
  })

  it('leave out what shows nothing: sizes that are alike, a flat G*, and a treatment with no timing', () => {
    const idsOf = ({ result }) => analysisPlots(result).map(({ id }) => id)
    const clusters = item.result.diagnostics.clusters.map((cluster, i) => ({ ...cluster, size: 39 + (i % 2) }))
    const alike = withResult(item, { diagnostics: { ...item.result.diagnostics, clusters } })
    expect(idsOf(alike)).not.toContain('cluster-sizes')
    expect(plotOf(alike, 'influence').x.title).toBe('state (each of size 39 to 40)')
    const always = analysed({ define: ['law = code > 7111'], fixedEffects: [], methods: ['cv1'] })
    expect(idsOf(always)).toEqual(['intervals', 'cluster-sizes', 'influence', 'g-star', 'group-means'])
    expectDrawable(plotOf(always, 'g-star'))
  })

  it('mark the treated clusters', () => {
    expect(pointsOf(plotOf(item, 'cluster-sizes'), 'Treated').map(({ y }) => y)).toEqual([144, 138])
    expect(pointsOf(plotOf(item, 'group-contrasts'), 'Treated').map(({ label }) => label)).toEqual(STATES.slice(22))
  })

  it('show who is treated from when', () => {
    const plot = plotOf(item, 'treatment-timing')
    expect(plot.y.categories).toEqual(['2 clusters', '22 clusters'])
    expect(pointsOf(plot, 'Treated').map(({ x }) => plot.x.categories[x])).toEqual(['2003', '2004', '2005'])
    expect(plotOf(item, 'group-means').rules[0].at).toBe(2.5)
  })

  it("pool a person panel's many histories by their start, and name no one", () => {
    const clusters = Array.from({ length: 256 }, (_, id) => ({ id, size: 8 }))
    const paths = clusters.map(({ id }) => id.toString(2).padStart(8, '0'))
    const treatment = { ...item.result.diagnostics.treatment, periods: [...'abcdefgh'], paths }
    const plot = plotOf(withResult(item, { clusters: 256, diagnostics: { clusters, treatment } }), 'treatment-timing')
    expect(plot.y.categories.map((name) => Number.parseInt(name))).toEqual([128, 64, 32, 16, 8, 4, 2, 1, 1])
    expect(pointsOf(plot, 'Treated').map(({ x, y }) => x - y)).toEqual(Array(8).fill(0))
    expect(pointsOf(plot, 'Partly treated')).toHaveLength(28)
  })

  it('set clusters of equal size side by side', () => {
    const plot = plotOf(analysed({ aggregate: true, methods: ['cv3'] }), 'influence')
    expect(plot.x.categories).toHaveLength(24)
    expect(new Set(pointsOf(plot).map(({ x }) => x)).size).toBe(24)
  })

  it('show the draws of the method asked for, with its observed statistic', () => {
    const { statistic, draws, histogram } = item.result.tests.wcr
    const plot = bootstrapPlot(item.result, 'wcr')
    expect(plot.rules[0].at).toBe(statistic)
    expect(pointsOf(plot).reduce((sum, { y }) => sum + y, histogram.outside)).toBe(draws)
    expect(bootstrapPlot(item.result, 'cv1')).toBeUndefined()
  })

  it('place an event study at its event times, with a gap for the omitted period', () => {
    const names = ['law_lead3', 'law_lead2', 'law_lag0', 'law_lag1']
    const define = names.map((name, i) => `${name} = code >= 7112 & year == ${[2000, 2001, 2003, 2004][i]}`)
    const study = analysed({ define, regressors: names, param: names, testing: 'each', methods: ['cv1'] })
    const points = pointsOf(plotOf(study, 'event-study'))
    expect(points.map(({ x }) => x)).toEqual([-3, -2, 0, 1])
    expect(points.map(({ y, low, high }) => [y, low, high])).toEqual(
      study.result.each.map(({ estimate, tests }) => [estimate, ...tests.cv1.ci[0]]),
    )
  })

  it('place levels by their values, whatever their names look like', () => {
    const axisOf = (term, define = []) => {
      const study = analysed({ define, regressors: [term], param: [term], testing: 'each', methods: ['cv1'] })
      const plot = plotOf(study, 'event-study')
      return plot.x.categories ? [plot.x.title, ...plot.x.categories] : pointsOf(plot).map(({ x }) => x)
    }
    const since = 'since = ifelse(code >= 7112, max(year - 2003, -3), -1)'
    expect(axisOf('factor(since, ref = -1)', [since])).toEqual([-3, -2, 0, 1, 2])
    expect(axisOf('x:factor(half, ref = NA)', ['half = ifelse(year < 2003, "a=-1", "b:2")'])).toEqual([
      'half',
      'a=-1',
      'b:2',
    ])
  })

  it('stay small with 100,000 clusters, and keep the outlier and the one treated cluster', () => {
    const clusters = Array.from({ length: 100_000 }, (_, id) => ({
      id,
      size: 1 + (id % 97),
      treated: id === 5,
      estimateWithout: id === 54_321 ? 9 : 0.4 + Math.sin(id) / 1000,
    }))
    const paths = clusters.map(({ id }) => (id % 64).toString(2).padStart(6, '0'))
    const { diagnostics } = item.result
    const large = withResult(item, {
      clusters: 100_000,
      diagnostics: { ...diagnostics, clusters, treatment: { ...diagnostics.treatment, paths } },
    })
    const plots = analysisPlots(large.result)
    plots.forEach(expectDrawable)
    expect(Math.max(...plots.map((plot) => pointsOf(plot).length))).toBeLessThanOrEqual(2000)
    expect(pointsOf(plotOf(large, 'influence')).map(({ label }) => label)).toEqual(
      expect.arrayContaining(['54321', '5']),
    )
  })
})

describe('the plot of intervals', () => {
  const plot = plotOf(awkwardAnalysis(), 'intervals')
  const piecesOf = (label) => pointsOf(plot).filter(({ y }) => plot.y.categories[y] === label)

  it('is not squashed by one very wide interval', () => {
    expect(plot.x.max - plot.x.min).toBeLessThan(2)
    expect(piecesOf('Ties')).toMatchObject([{ x: 0.4, low: 0.1, high: 0.7 }])
  })

  it('runs wide and unbounded intervals off the axis, and draws each piece', () => {
    for (const [{ low, high }] of [piecesOf('Wide'), piecesOf('Unbounded')])
      expect([low < plot.x.min, high > plot.x.max]).toEqual([true, true])
    expect(piecesOf('Pieces').map(({ high }) => high)).toEqual([-0.1, 0.8])
    expectDrawable(plot)
  })

  it('still has an axis when the only interval is the whole line', () => {
    expectDrawable(
      plotOf(withResult(item, { tests: { wcr: { label: 'WCR', p: 1, ci: [[null, null]] } } }), 'intervals'),
    )
  })
})

describe('the plots of a simulation', () => {
  const { result } = simulated()

  it('have Monte Carlo bands that stay above zero', () => {
    const plots = simulationPlots(result)
    expect(plots.map(({ id }) => id)).toEqual(['rejection-treated', 'rejection-size', 'power'])
    expect(pointsOf(plots[0])[1]).toEqual({ x: 5, y: 0.003, low: 0, high: 0.003 + 1.96 * 0.004 })
    plots.forEach(expectDrawable)
  })

  it('leave out rates by size where the sizes are alike', () => {
    const [run] = result.runs
    const bySize = run.bySize.map((bin, i) => ({ ...bin, size: 39 + i }))
    const plots = simulationPlots({ ...result, runs: [{ ...run, bySize }] })
    expect(plots.map(({ id }) => id)).toEqual(['rejection-methods', 'power'])
  })

  it('take a result that is still filling in', () => {
    const waiting = { ...result.runs[1], reps: 0, rates: { cv1: { label: 'CV1', rate: NaN, se: NaN } } }
    const plotsOf = (runs) => simulationPlots({ ...result, runs, power: undefined })
    expect([plotsOf([]), plotsOf([waiting])]).toEqual([[], []])
    expect(pointsOf(plotsOf([result.runs[0], waiting])[0])).toHaveLength(1)
    expectDrawable(plotsOf([result.runs[1]])[0])
  })
})

it('SVG keeps names as text', () => {
  const svg = plotToSvg(plotOf(withResult(item, { param: HOSTILE }), 'intervals'))
  expect(svg).toContain('Effect of =cap_% &amp; &lt;b&gt;#1 on y')
  expect(svg).not.toContain('<b>')
})
