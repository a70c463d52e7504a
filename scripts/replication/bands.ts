import type { Grade } from '../../src-core/contract/result.ts'
import type { CoreSimulationRun } from '../../src-core/contract/results/simulation.ts'
import { BANDS } from '../../src-core/diagnostics/grades.ts'
import { markdownTable, percent } from './markdown.ts'

const ALPHA = 0.05
const GRADES: Grade[] = ['reliable', 'caution', 'unreliable']

/** One design, with the grade that the rules gave it before any simulation. */
export interface Measured {
  readonly design: string
  readonly grade: Grade
  readonly method: string
  readonly rate: number
  readonly usualRate: number
}

export function measuredIn(design: string, { rates, verdict, designGrade }: CoreSimulationRun): Measured {
  const [rate, usualRate] = [rates.recommended, rates.cv1].map((result) => ('rate' in result ? result.rate : NaN))
  return { design, grade: designGrade ?? verdict.grade, method: verdict.label, rate, usualRate }
}

function bandOf(grade: Grade): [low: number, high: number] {
  return grade === 'unreliable' || grade === 'ungraded' ? [0, 1] : [BANDS[grade].low * ALPHA, BANDS[grade].high * ALPHA]
}

export const isAbove = ({ grade, rate }: Measured): boolean => rate > bandOf(grade)[1] + 1e-9
const isBelow = ({ grade, rate }: Measured): boolean => rate < bandOf(grade)[0] - 1e-9

/** "Of 48 settings, 6 are graded unreliable. Of the other 42, ..." */
export function tally(measured: Measured[], noun: string): string {
  const graded = measured.filter(({ grade }) => grade !== 'unreliable').length
  return `Of ${measured.length} ${noun}, the verdict calls ${measured.length - graded} unreliable. Of the other ${graded}, the recommended test rejects more often than its grade promises in ${measured.filter(isAbove).length}, and less often in ${measured.filter(isBelow).length}.`
}

function row(label: string, group: Measured[]): string[] {
  const span = (values: number[]): string => `${percent(Math.min(...values))} to ${percent(Math.max(...values))}`
  const promises = group[0].grade !== 'unreliable'
  return [
    label,
    String(group.length),
    promises ? span(bandOf(group[0].grade)) : 'none',
    promises ? String(group.filter((one) => !isAbove(one) && !isBelow(one)).length) : '',
    span(group.map(({ rate }) => rate).filter(Number.isFinite)),
    span(group.map(({ usualRate }) => usualRate).filter(Number.isFinite)),
  ]
}

/** A table by grade and test, and the designs that break their promise. */
export function byGrade(measured: Measured[]): string {
  const rows = GRADES.flatMap((grade) => {
    const graded = measured.filter((one) => one.grade === grade)
    const methods = [...new Set(graded.map(({ method }) => method))].sort()
    const withMethod = (method: string) =>
      row(
        `with ${method}`,
        graded.filter((one) => one.method === method),
      )
    if (graded.length === 0) return []
    return [row(`**${grade}**`, graded), ...(grade === 'caution' && methods.length > 1 ? methods.map(withMethod) : [])]
  })
  const missed = measured
    .filter((one) => isAbove(one) || isBelow(one))
    .map(({ design, grade, method, rate }) => `- ${design}: graded ${grade}; ${method} rejects ${percent(rate)}.`)
  const header = [
    'Grade',
    'Designs',
    'Promised rate',
    'Within it',
    'Recommended test rejects',
    'Usual clustered t rejects',
  ]
  return [
    markdownTable(header, rows),
    missed.length > 0
      ? `Outside the promised range:\n\n${missed.join('\n')}`
      : 'None falls outside its promised range.',
  ].join('\n\n')
}
