import { formatCount } from '../../src-core/contract/count.ts'
import type { ExperimentPanel, ExperimentResult } from '../../src-core/contract/result.ts'
import { DEFAULT_SEED } from '../../src-core/contract/spec.ts'
import { EXPERIMENTS, runExperiment } from '../../src-core/simulation/experiments.ts'
import { withRunner } from '../../src-main/engine/pool.ts'
import { markdownTable } from './markdown.ts'
import type { Part } from './part.ts'

const REPS = 20_000

function rowsOf({ title, series }: ExperimentPanel, xs: number[], named: boolean): string[][] {
  return series.map(({ label, points }) => [
    named ? `${title}, ${label}` : label,
    ...xs.map((x) => {
      const point = points.find((one) => one.x === x)
      return point ? `${point.y.toFixed(3)} (${point.printed?.toFixed(3)})` : ''
    }),
  ])
}

function gapsOf({ panels }: ExperimentResult): number[] {
  const points = panels.flatMap(({ series }) => series.flatMap((one) => one.points))
  return points.map(({ y, printed = y }) => Math.abs(y - printed)).sort((a, b) => a - b)
}

function section(result: ExperimentResult): string {
  const { paper, exhibit, title, notes, panels } = result
  const xs = [...new Set(panels.flatMap(({ series }) => series.flatMap(({ points }) => points.map(({ x }) => x))))]
  const gaps = gapsOf(result)
  return [
    `### ${paper}, ${exhibit}: ${title}`,
    `Over ${gaps.length} cells the median gap to the printed figure is ${gaps[gaps.length >> 1].toFixed(4)} and the largest ${gaps[gaps.length - 1].toFixed(4)}. ${notes.join(' ')}`,
    markdownTable(
      [panels[0].xLabel, ...xs.map(String)],
      panels.flatMap((panel) => rowsOf(panel, xs, panels.length > 1)),
    ),
  ].join('\n\n')
}

export const papers: Part = {
  heading: "The papers' tables",
  async write() {
    const results: ExperimentResult[] = []
    for (const { id } of EXPERIMENTS.filter(({ exhibit }) => exhibit.startsWith('Table'))) {
      console.error(id)
      const spec = { id, reps: REPS, seed: DEFAULT_SEED }
      results.push(await withRunner<ExperimentResult>(undefined, (runner) => runExperiment(spec, runner)))
    }
    const medians = results.map(gapsOf).map((gaps) => gaps[gaps.length >> 1])
    const method = `Each cell gives our rejection rate from ${formatCount(REPS)} replications, then the printed one in brackets. Our simulation error is 0.0015 at a rate of 0.05. The papers' figures are presets in the Lab; \`wildly presets\` lists them.`
    return {
      conclusion: `In each of ${results.length} tables, the median gap between our rejection rate and the printed one is at most ${Math.max(...medians).toFixed(4)}. The larger gaps are explained beside their tables.`,
      body: [method, ...results.map(section)].join('\n\n'),
    }
  },
}
