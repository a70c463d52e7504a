import type { AnalysisResult } from '../../contract/result.ts'
import { CONTROL_KINDS } from '../../contract/results/two-way.ts'
import type { Plot } from '../model.ts'
import { ALREADY_TREATED, COMPARISON_NAMES } from '../two-way.ts'
import { filled, sentences } from './shared.ts'

/** Cool for the sound comparisons, warm for those with treated controls. */
const COLOURS = { neverTreated: 0, laterAsControl: 2, earlierAsControl: 1, alwaysTreated: 3 }
/** Short of one by more than rounding. */
const ALL_THE_WEIGHT = 1 - 1e-9

/** Goodman-Bacon's plot: each two-by-two comparison against its weight in the two-way estimate. */
export function decompositionPlot({ diagnostics, estimate, outcome }: AnalysisResult): Plot | undefined {
  const pairs = diagnostics.staggered?.pairs
  if (!pairs?.length || estimate === undefined) return undefined
  const drawn = pairs.reduce((total, { weight }) => total + weight, 0)
  return {
    id: 'decomposition',
    title: 'The comparisons behind the two-way estimate',
    caption: sentences(
      'Each point compares the units of one start with one other group, and the estimate is their weighted mean (Goodman-Bacon 2021).',
      ALREADY_TREATED,
      drawn < ALL_THE_WEIGHT && `The ${pairs.length} heaviest are drawn.`,
    ),
    x: { title: 'Weight', min: 0, percent: true },
    y: { title: `Effect on ${outcome}` },
    series: filled(
      CONTROL_KINDS.map((kind) => ({
        label: COMPARISON_NAMES[kind],
        mark: 'points',
        colour: COLOURS[kind],
        points: pairs
          .filter((pair) => pair.kind === kind)
          .map(({ weight, estimate: y, treated, control }) => ({
            x: weight,
            y,
            label: `Start in ${treated}, ${control ? `against ${control}` : COMPARISON_NAMES[kind].toLowerCase()}`,
          })),
      })),
    ),
    rules: [{ axis: 'y', at: estimate, label: 'Two-way estimate' }],
  }
}
