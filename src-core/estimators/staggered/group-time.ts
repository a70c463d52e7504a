import { UserError } from '../../contract/errors.ts'
import { counted, type Message, message, plural, sizeFigure } from '../../contract/message.ts'
import { Projection } from '../../linear/projection.ts'
import { regress } from '../../linear/regression.ts'
import { NEVER } from '../../model/adoption.ts'
import { perObject } from '../../numerics/memo.ts'
import { zeros } from '../../numerics/vectors.ts'
import type { Cell } from './cell.ts'
import { groupTimeCells } from './group-time-cells.ts'
import { GROUP_TIME } from './options.ts'
import type { Panel, PanelData } from './panel.ts'
import type { Rules } from './rules.ts'

const REFERENCE = -1

const CAUSES = {
  noBase: message`the period just before the start is missing for their unit or cohort`,
  noComparison: message`no comparison unit is seen both in their period and just before their start`,
  notUnique: message`the comparison units are too few, or too unlike them in the controls, to predict them`,
}

/** The treated rows that enter no comparison, in the order of CAUSES. */
function countUncompared({ data, starts, repeats }: Panel, cells: readonly Cell[], used: readonly Cell[]) {
  const { period, counts } = data.frame
  const keyOf = (start: number, at: number): number => start * period.count + at
  const keysOf = (some: readonly Cell[]) => new Set(some.map((cell) => keyOf(cell.start, cell.period)))
  const built = keysOf(cells)
  const averaged = keysOf(used)
  const followed = repeats ? starts : data.fixedEffects[0].codes
  const hasBase = new Set(followed.filter((_, row) => period.codes[row] - starts[row] === REFERENCE))
  const lost = zeros(3)
  period.codes.forEach((at, row) => {
    if (at < starts[row]) return
    const key = keyOf(starts[row], at)
    const cause = [hasBase.has(followed[row]), built.has(key), averaged.has(key)].indexOf(false)
    if (cause >= 0) lost[cause] += counts[row]
  })
  return lost
}

function uncompared(panel: Panel, cells: readonly Cell[], used: readonly Cell[]): Message[] {
  const lost = countUncompared(panel, cells, used)
  return Object.values(CAUSES).flatMap((cause, j) =>
    lost[j] > 0
      ? message`${sizeFigure(counted(lost[j], 'treated row'))} ${plural(lost[j], 'enters', 'enter')} no comparison, because ${cause}.`
      : [],
  )
}

function refusal(panel: Panel, cells: readonly Cell[]): UserError {
  if (cells.length > 0) {
    return new UserError(
      'No cohort can be predicted from its comparison units: they are fewer than the controls, or never have the values that the treated have.',
      'Use fewer controls, and none that marks a unit or the treatment.',
    )
  }
  if (panel.comparison === 'never' && !panel.starts.includes(NEVER)) {
    return new UserError(
      'Every unit is treated at some time, so there are no never-treated units to compare with.',
      'Compare with the units not yet treated.',
    )
  }
  return new UserError(
    'No cohort has comparison units that are seen with it both after its start and in the period just before.',
    'Use the imputation estimator, which draws on every untreated period.',
  )
}

const periodEffects = perObject(({ frame, fixedEffects }: PanelData) => Projection.ofEffects(frame, [fixedEffects[1]]))
const bothEffects = perObject(({ frame, fixedEffects }: PanelData) => Projection.ofEffects(frame, fixedEffects))

export const groupTimeRules: Rules = {
  info: GROUP_TIME,
  takesOtherEffects: false,
  covariates(data) {
    // A trait of units counts here, as each period has its own slope. What the periods explain does not.
    const { kept } = regress({ ...data, fixedEffects: [data.fixedEffects[1]] }, 'full')
    return regress({ ...data, fixedEffects: [], intercept: true }, 'full', kept)
  },
  nuisance: ({ data, repeats }) => (repeats ? periodEffects(data) : bothEffects(data)),
  treatedCells: (panel) => groupTimeCells(panel, (eventTime) => eventTime >= 0),
  leads(panel) {
    const cells = groupTimeCells(panel, (eventTime) => eventTime < REFERENCE)
    const notes = [message`Each effect is measured from the period before the start.`]
    return { cells, pooled: cells, reference: { at: REFERENCE }, notes }
  },
  refusal,
  uncompared,
}
