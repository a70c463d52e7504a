// A placebo law on a two-way panel, as the tests and the verdict take it, without a fit of its own.
import type { DesignFacts } from '../../diagnostics/facts.ts'
import { readTreatment, timingOf, type Uptake } from '../../diagnostics/treatment.ts'
import { ENOUGH_FOR_USUAL_TEST } from '../../diagnostics/verdict-rules.ts'
import { differenceInDifferences } from '../../inference/few-treated/comparison.ts'
import { estimateOfLaw, examineLaw, type InFull } from '../../inference/laws/estimate.ts'
import { type Law, lawOn } from '../../linear/laws/law.ts'
import type { LawPanel } from '../../linear/laws/panel.ts'
import { lazy, perObject } from '../../numerics/memo.ts'
import { wholeZeros, zeros } from '../../numerics/vectors.ts'
import type { Assessed } from '../estimator.ts'
import { factsFrom, minorityOf, spreadOf } from './design-facts.ts'

/** For each period, what becomes of every cluster that is treated from then on. It may have no rows on one side. */
const uptakesOn = perObject(({ span, starts }: LawPanel) =>
  starts.map((sums) => lazy(() => readTreatment(span.frame, sums().column))),
)

function uptakeOf({ panel, starts, treated }: Law): Uptake {
  const start = wholeZeros(starts.length).fill(-1)
  const switches = wholeZeros(starts.length)
  const exposure = zeros(starts.length)
  for (const g of treated) {
    const ofAll = uptakesOn(panel)[starts[g]]()
    if (!ofAll) throw new Error('A law is not read as a treatment.')
    start[g] = ofAll.start[g]
    switches[g] = ofAll.switches[g]
    exposure[g] = ofAll.exposure[g]
  }
  const { kind, treatedClusters, alwaysTreated } = timingOf({ start, switches })
  return { coding: 'zero-one', step: 1, kind, start, switches, exposure, treatedClusters, alwaysTreated, reversals: 0 }
}

/** Undefined for a law that needs its full fit, which `fitInFull` gives. */
export function assessOnPanel(
  panel: LawPanel,
  starts: Int32Array,
  fitInFull: () => Assessed | undefined,
): Assessed | undefined {
  const law = lawOn(panel, starts)
  if (!law) return undefined
  const { frame } = panel.span
  const inFull = lazy(() => {
    const assessed = fitInFull()
    if (!assessed) throw new Error('A law is identified by its sums, but not by its fit.')
    return assessed
  })
  const examined = examineLaw(law)
  const uptake = lazy(() => uptakeOf(law))
  const comparison = lazy(() => differenceInDifferences(frame, uptake()))
  const facts = (): DesignFacts => {
    const { gStar, dominant } = spreadOf({ independent: law.squares })
    const compared = comparison()
    const known = {
      gStar,
      dominant,
      treatedClusters: uptake().treatedClusters,
      minority: minorityOf(frame, uptake()),
      restrictions: 1,
      noComparison: 'unavailable' in compared ? compared.unavailable : undefined,
    }
    // Only the full design tells whether its bootstrap would be slow.
    if (gStar.independent >= ENOUGH_FOR_USUAL_TEST) return inFull().facts()
    const hasPivotalCluster = (): boolean => examined.pivotal().length > 0
    return factsFrom(frame, known, { leavesOut: true, hasPivotalCluster, traces: examined.traces })
  }
  const capabilities = (() => inFull().estimate.offers) as InFull
  return { estimate: estimateOfLaw(examined, comparison, capabilities), facts: lazy(facts) }
}
