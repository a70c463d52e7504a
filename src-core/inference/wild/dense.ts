import { addGroupDotsToColumn } from '../../numerics/group-sums.ts'
import { addRowProducts } from '../../numerics/matrix-product.ts'
import { dotAt, sum } from '../../numerics/vectors.ts'
import type { FormBlock, Reduction } from './linear-forms.ts'
import {
  blockWithNumerators,
  coordinatesOf,
  needsMain,
  numeratorProducts,
  scoreCoordinates,
  termsBySeries,
  type WildProblem,
} from './problem.ts'

/** Writes K out in full: one form for each cluster term. Best when clusters are few beside the rank. */
export function denseReduction(problem: WildProblem, fromCoordinates: boolean): Reduction {
  const { series, parts } = problem
  const size = series.length
  const terms = sum(parts.map(({ grouping }) => grouping.count))
  const block = blockWithNumerators(problem, size * (1 + terms))
  const columnOf = (s: number, part: number): number =>
    size + s * terms + sum(parts.slice(0, part).map(({ grouping }) => grouping.count))
  const fill = fromCoordinates ? fillFromCoordinates : fillByColumn
  fill(problem, block.factors, block.width, columnOf)
  if (isQuadraticShorter(problem, terms)) return quadraticReduction(problem, block, columnOf)
  const products = numeratorProducts(problem)
  for (let s = 0, moment = size; s < size; s++) {
    for (let t = 0; t <= s; t++, moment++) {
      parts.forEach(({ grouping, multiplier }, part) => {
        products.push({ moment, multiplier, left: columnOf(s, part), right: columnOf(t, part), length: grouping.count })
      })
    }
  }
  return { blocks: [block], products }
}

type ColumnOf = (series: number, part: number) => number

/** Two-way clustering has far more terms than weights; then K'K is the smaller matrix. */
export function isQuadraticShorter({ series, groups }: WildProblem, terms: number): boolean {
  return 4 * (series.length + 1) * groups.count < terms
}

/** Each covariance as v'(K_s'K_t v), with forms for v itself and for the product in brackets. */
function quadraticReduction(
  problem: WildProblem,
  { factors: full, width: fullWidth }: FormBlock,
  columnOf: ColumnOf,
): Reduction {
  const size = problem.series.length
  const groups = problem.groups.count
  const block = blockWithNumerators(problem, size + groups * (1 + (size * (size + 1)) / 2))
  const products = numeratorProducts(problem)
  for (let h = 0; h < groups; h++) block.factors[h * block.width + size + h] = 1
  for (let s = 0, moment = size, first = size + groups; s < size; s++) {
    for (let t = 0; t <= s; t++, moment++, first += groups) {
      products.push({ moment, multiplier: 1, left: size, right: first, length: groups })
      problem.parts.forEach(({ grouping, multiplier }, part) => {
        const left = columnOf(s, part)
        const right = columnOf(t, part)
        for (let h = 0; h < groups; h++) {
          for (let j = 0; j < groups; j++) {
            block.factors[h * block.width + first + j] +=
              multiplier * dotAt(full, j * fullWidth + left, full, h * fullWidth + right, grouping.count)
          }
        }
      })
    }
  }
  return { blocks: [block], products }
}

function fillFromCoordinates(problem: WildProblem, factors: Float64Array, width: number, columnOf: ColumnOf): void {
  const { span, series, groups, parts } = problem
  const withMain = needsMain(problem)
  const rank = span.width(withMain)
  const ofResiduals = coordinatesOf(
    span,
    series.map(({ residuals }) => residuals),
    groups,
    withMain,
  )
  parts.forEach(({ grouping }, part) => {
    const ofScores = scoreCoordinates(problem, grouping, withMain)
    series.forEach(({ score, residuals }, s) => {
      const first = columnOf(s, part)
      if (grouping === groups) {
        const diagonal = { out: factors, at: first, stride: width + 1 }
        addGroupDotsToColumn(groups.codes, score, residuals, diagonal)
      } else {
        for (let i = 0; i < score.length; i++)
          factors[groups.codes[i] * width + first + grouping.codes[i]] += score[i] * residuals[i]
      }
      addRowProducts(
        { values: ofResiduals[s], rows: groups.count, columns: rank },
        { values: ofScores[s], rows: grouping.count, columns: rank },
        -1,
        { out: factors, at: first, stride: width },
      )
    })
  })
}

/** For fixed effects too large to have coordinates: one solve for each weight group. */
function fillByColumn(problem: WildProblem, factors: Float64Array, width: number, columnOf: ColumnOf): void {
  const parts = problem.parts.length
  for (const { members, terms } of termsBySeries(problem, problem.groups.count)) {
    terms.eachColumn((h, columns) =>
      columns.forEach((column, i) =>
        factors.set(column, h * width + columnOf(members[Math.floor(i / parts)], i % parts)),
      ),
    )
  }
}
