// Ferman and Pinto's test of a law on a panel. Under a null of zero the residuals are those of the model without the
// law, so each group's W and its fitted variance depend on the cohort alone.
import { cellsOf } from '../../linear/aggregate.ts'
import type { Law } from '../../linear/laws/law.ts'
import { netRegressor } from '../../linear/laws/net-regressor.ts'
import type { LawPanel } from '../../linear/laws/panel.ts'
import { lazy, perObject } from '../../numerics/memo.ts'
import { addScaled, copyOf } from '../../numerics/vectors.ts'
import type { DonorModel, Unavailable } from '../estimate.ts'
import type { Comparison } from '../few-treated/comparison.ts'
import type { RestrictedContrasts } from '../few-treated/donor-draws.ts'
import { donorsOf, withVariances } from '../few-treated/donor-model.ts'
import { contrastValues, type GroupContrasts } from '../few-treated/group-contrasts.ts'

const withoutLawOn = perObject(({ span: { frame }, regression }: LawPanel) => {
  const means = cellsOf(frame).means(regression.residuals)
  const known = new WeakMap<Float64Array, RestrictedContrasts>()
  return (comparison: Comparison, contrast: GroupContrasts): RestrictedContrasts => {
    const fit = known.get(contrast.noise)
    if (fit) return fit
    const fitted = withVariances(frame, contrast, contrastValues(comparison, contrast, means), true)
    known.set(contrast.noise, fitted)
    return fitted
  }
})

/** One group's W of the residuals that the law leaves. */
function valueWithLaw(law: Law, { cellWeights }: GroupContrasts, g: number): number {
  const { frame } = law.panel.span
  const { residuals } = law.panel.regression
  const { codes, weight } = cellsOf(frame)
  const net = netRegressor(law).values
  const estimate = law.coordinate / law.length
  let value = 0
  for (let i = frame.starts[g]; i < frame.starts[g + 1]; i++)
    value += (cellWeights[codes[i]] / weight[codes[i]]) * frame.rootWeights[i] * (residuals[i] - estimate * net[i])
  return value
}

/** Undefined unless one group shows that the fit is not exact. */
export function donorsOfLaw(
  law: Law,
  comparison: Comparison,
  corrected: boolean,
  estimateFloor: number,
): DonorModel | Unavailable | undefined {
  const donors = donorsOf(comparison)
  if ('unavailable' in donors) return donors
  const { contrasts, pools } = donors
  const { frame } = law.panel.span
  const [first] = contrasts
  const witness = comparison.controls.find((g) => first.shares[g] !== 0) ?? 0
  const leastUnit = Math.abs(first.shares[witness] * valueWithLaw(law, first, witness)) / Math.sqrt(pools.length)
  if (!(leastUnit > estimateFloor)) return undefined
  const withoutLaw = withoutLawOn(law.panel)
  const slopes = lazy(() => {
    const means = cellsOf(frame).means(netRegressor(law).values)
    return contrasts.map((contrast) => contrastValues(comparison, contrast, means))
  })
  const fitAt = (nullValue: number): RestrictedContrasts[] =>
    contrasts.map((contrast, c) => {
      const fit = withoutLaw(comparison, contrast)
      if (nullValue === 0) return corrected ? fit : withVariances(frame, contrast, fit.values, false)
      return withVariances(frame, contrast, addScaled(copyOf(fit.values), -nullValue, slopes()[c]), corrected)
    })
  return { contrasts, pools, fitAt }
}
