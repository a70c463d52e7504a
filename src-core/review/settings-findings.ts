import { column, count, message, percent } from '../contract/message.ts'
import { namesSize } from '../data/column-names.ts'
import { quoteName } from '../data/table.ts'
import type { DesignFacts } from '../diagnostics/facts.ts'
import { BANDS } from '../diagnostics/grades.ts'
import { ENOUGH_CLUSTERS, worthOf } from '../diagnostics/verdict-rules.ts'
import { alphaOf } from '../inference/method.ts'
import type { AnalysisSpec } from '../spec/specs.ts'
import type { Finding } from './finding.ts'
import type { Study } from './study.ts'

/** With fewer draws than this beyond the critical value, the seed decides too many answers. */
const FEWEST_IN_TAIL = 5
const LARGEST_EXCESS = 1.1
const USUAL_DRAWS = 9999
/** Skewed or unbounded weights distort a test by a term that falls with the number of clusters. */
const ENOUGH_FOR_ANY_WEIGHTS = 100
const FEW_FOR_ODD_WEIGHTS = 30

export function fewDraws({ draws, level, tail }: AnalysisSpec): Finding[] {
  const alpha = alphaOf(level)
  const tails = tail === 'equal-tail' ? 2 : 1
  // The observed statistic is equally likely to take any of draws + 1 ranks.
  const size = (tails * (Math.floor((alpha / tails) * draws + 1e-9) + 1)) / (draws + 1)
  const isTooLarge = size > LARGEST_EXCESS * alpha
  if (!isTooLarge && alpha * (draws + 1) >= FEWEST_IN_TAIL) return []
  const enough = Math.max(USUAL_DRAWS, 10 ** Math.ceil(Math.log10(100 / alpha)) - 1)
  const harm = isTooLarge
    ? message`even an exact test rejects ${percent(size, 1)} of true nulls at the ${percent(alpha, alpha < 0.01 ? 1 : 0)} level`
    : message`the p-value changes a lot with the seed`
  return [
    {
      id: 'few-draws',
      ceiling: size > BANDS.caution.high * alpha ? 'unreliable' : 'caution',
      message: message`With only ${count(draws)} draws, ${harm}. Use ${count(enough)}.`,
      fix: { label: message`Use ${count(enough)} draws`, changes: { draws: enough } },
    },
  ]
}

export function oddWeights({ wildWeights }: AnalysisSpec, facts: DesignFacts): Finding[] {
  const { clusters } = facts
  const finding = {
    id: 'wild-weights',
    fix: { label: message`Use the automatic weights`, changes: { wildWeights: 'auto' } },
  } as const
  if (wildWeights === 'mammen' || wildWeights === 'normal') {
    if (worthOf(facts) >= ENOUGH_FOR_ANY_WEIGHTS) return []
    const name = wildWeights === 'mammen' ? "Mammen's" : 'Normal'
    const text = message`${name} bootstrap weights make the test inaccurate unless clusters number in the hundreds, and there are ${count(clusters)}. The grade holds for the automatic weights.`
    return [{ ...finding, message: text, ceiling: clusters < FEW_FOR_ODD_WEIGHTS ? 'unreliable' : 'caution' }]
  }
  // A weight and its opposite give the same |t|. Twelve Rademacher weights give 2^11 values, which is enough.
  const points = { rademacher: 2, 'four-point': 4, webb: Infinity, auto: Infinity }[wildWeights]
  const patterns = points ** clusters / 2
  if (patterns >= 2 ** (ENOUGH_CLUSTERS - 2)) return []
  const text = message`With ${clusters} clusters these bootstrap weights give only ${count(patterns)} different samples, too few for an accurate p-value. The automatic weights have six points.`
  return [{ ...finding, message: text, ceiling: patterns < 100 ? 'unreliable' : 'caution' }]
}

export function drawnByOtherGroups({ sample }: Study): Finding[] {
  const { drawBy, cluster, secondCluster } = sample
  if (!drawBy || drawBy.count === cluster.count || drawBy.count === secondCluster?.count) return []
  return [
    {
      id: 'draw-by',
      ceiling: 'caution',
      message: message`The bootstrap weights are drawn for ${count(drawBy.count)} groups instead of the clusters of "${column(cluster.name)}". The grade holds for weights drawn by cluster.`,
      fix: { label: message`Draw the weights by cluster`, changes: { drawBy: null } },
    },
  ]
}

/** Ferman and Pinto's correction has nothing to go on where rows are means of unknown size. */
export function missingSizes({ sample, columns }: Study): Finding[] {
  const size = columns.find(
    (other) => other.kind === 'number' && namesSize(other.name) && sample.rows.every((row) => other.values[row] > 0),
  )
  const example = size ? message`, such as "${column(size.name)}"` : message``
  return [
    {
      id: 'cell-size',
      ceiling: 'caution',
      leavesTestSound: true,
      message: message`Ferman-Pinto allows for small groups being noisier, but with one row for each "${column(sample.cluster.name)}"${sample.period ? ' and period' : ''} it cannot see their sizes. If the rows are averages, give a column with the number of people behind each${example}. Without it, a small treated group can show a false effect several times too often.`,
      fix: size
        ? { label: message`Use ${column(size.name)} as the size`, changes: { cellSize: quoteName(size.name) } }
        : { label: message`Size column`, choose: 'cellSize' },
    },
  ]
}
