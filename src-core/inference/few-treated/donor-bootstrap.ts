import { message } from '../../contract/message.ts'
import { zeros } from '../../numerics/vectors.ts'
import type { DonorModel } from '../estimate.ts'
import { type TestAnswer, type TestRequest, type TestSettings, withNotes } from '../method.ts'
import type { Inversion } from '../resampling/intervals.ts'
import { ReferenceDistribution } from '../resampling/reference-distribution.ts'
import { invertByScanning } from '../resampling/scan.ts'
import { TailCount } from '../resampling/tail-count.ts'
import { drawDonors, estimateOfDonors, type RestrictedContrasts } from './donor-draws.ts'
import { drawInKernel } from './donor-kernel.ts'

/** Donors kept for the confidence set, which needs the same draws at every null. */
const MOST_KEPT_DONORS = 3e7
const MOST_TABULATED_GROUPS = 700

function isWorthTabulating({ contrasts }: DonorModel): boolean {
  return contrasts.length > 1 && contrasts[0].shares.length <= MOST_TABULATED_GROUPS
}

/** Step 4. `kept` receives the donors of every draw. */
function drawEstimates(
  request: TestRequest,
  model: DonorModel,
  fits: RestrictedContrasts[],
  estimate: number,
  kept?: Int32Array,
): ReferenceDistribution {
  const { draws } = request.settings
  const [nullValue] = request.nullValues
  const groups = request.estimate.clusters.count
  const reference = new ReferenceDistribution(request, estimate - nullValue, draws)
  const random = request.random()
  if (request.settings.purpose !== 'report' && drawInKernel(model, fits, random, reference)) return reference
  const estimateOf = estimateOfDonors(model.contrasts, fits, isWorthTabulating(model))
  const donors = kept ?? new Int32Array(groups)
  for (let draw = 0; draw < draws; draw++) {
    const at = kept ? draw * groups : 0
    drawDonors(model.pools, random, donors, at)
    const contrast = estimateOf(donors, at)
    if (reference.add(contrast, nullValue + contrast)) break
  }
  return reference
}

/** Repeats steps 2 to 5 at each null, with the same donors. */
function invertWithDonors(
  model: DonorModel,
  donors: Int32Array,
  { estimate, unit }: { estimate: number; unit: number },
  { draws, tail, alpha }: TestSettings,
): Inversion {
  const { contrasts } = model
  const groups = contrasts[0].shares.length
  const redrawn = zeros(draws)
  const pAt = (tau: number, mostDraws: number): number => {
    const estimateOf = estimateOfDonors(contrasts, model.fitAt(estimate - tau * unit), isWorthTabulating(model))
    const tailCount = new TailCount(tau * unit, tail)
    const used = Math.min(draws, mostDraws)
    for (let draw = 0; draw < used; draw++) redrawn[draw] = estimateOf(donors, draw * groups)
    tailCount.addAll(redrawn, 0, used)
    return tailCount.p
  }
  return invertByScanning(pAt, estimate, unit, alpha)
}

/**
 * The cluster residual bootstrap on each group's W, with the null imposed. `corrected` rescales each donor to the
 * fitted variance of the group that it stands in for.
 */
export function donorBootstrap(
  request: TestRequest,
  model: DonorModel,
  estimate: number,
  corrected: boolean,
): TestAnswer {
  const { settings } = request
  const fits = model.fitAt(request.nullValues[0])
  const { reported } = model
  if (settings.purpose !== 'report' || !reported) return drawEstimates(request, model, fits, estimate).answer(false)

  const donorCount = settings.draws * request.estimate.clusters.count
  const donors = donorCount <= MOST_KEPT_DONORS ? new Int32Array(donorCount) : undefined
  const reference = drawEstimates(request, model, fits, estimate, donors)
  return withNotes(
    {
      ...reference.answer(false),
      ...(donors && invertWithDonors(model, donors, { estimate, unit: reported.unit }, settings)),
      ...(corrected && { groups: reported.groups(fits) }),
    },
    ...reported.notes(fits),
    !donors && message`With so many groups and draws the confidence set is not computed. Use fewer draws to get it.`,
  )
}
