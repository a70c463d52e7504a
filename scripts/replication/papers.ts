import { formatCount } from '../../src-core/contract/count.ts'
import type { ExperimentPanel, ExperimentResult } from '../../src-core/contract/result.ts'
import { DEFAULT_SEED } from '../../src-core/contract/spec.ts'
import { EXPERIMENTS, runExperiment } from '../../src-core/simulation/experiments.ts'
import { withRunner } from '../../src-main/engine/pool.ts'
import { markdownTable } from './markdown.ts'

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

function section({ paper, exhibit, title, notes, panels }: ExperimentResult): string {
  const points = panels.flatMap(({ series }) => series.flatMap((one) => one.points))
  const xs = [...new Set(points.map(({ x }) => x))]
  const gaps = points.map(({ y, printed = y }) => Math.abs(y - printed)).sort((a, b) => a - b)
  return [
    `### ${paper}, ${exhibit}: ${title}`,
    `Over ${gaps.length} cells the median gap to the printed figure is ${gaps[gaps.length >> 1].toFixed(4)} and the largest ${gaps[gaps.length - 1].toFixed(4)}. ${notes.join(' ')}`,
    markdownTable(
      [panels[0].xLabel, ...xs.map(String)],
      panels.flatMap((panel) => rowsOf(panel, xs, panels.length > 1)),
    ),
  ].join('\n\n')
}

export async function paperSections(): Promise<string[]> {
  const sections = [
    "## The papers' tables",
    `Each cell gives our rejection rate from ${formatCount(REPS)} replications, then the printed one in brackets. Our simulation error is 0.0015 at a rate of 0.05. The papers' figures are presets in the Lab; \`wildly presets\` lists them.`,
  ]
  for (const { id } of EXPERIMENTS.filter(({ exhibit }) => exhibit.startsWith('Table'))) {
    console.error(id)
    sections.push(
      section(
        await withRunner<ExperimentResult>(undefined, (runner) =>
          runExperiment({ id, reps: REPS, seed: DEFAULT_SEED }, runner),
        ),
      ),
    )
  }
  return sections
}
